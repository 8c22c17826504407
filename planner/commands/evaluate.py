"""Score a schedule."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from planner.files.config import ConfigLike
from planner.files.tables import TableLike
from planner.model.control import Deadline, Progress, no_progress
from planner.model.demand import Orders
from planner.model.errors import InputError
from planner.model.evaluation import Evaluation
from planner.model.problem import Problem, Zone
from planner.model.schedule import Schedule
from planner.model.search import Outcome
from planner.parallel.cluster import open_workers
from planner.problems.case import Case, load_case
from planner.runs import figures
from planner.runs.earlier import schedule_source
from planner.runs.given_schedule import read_given
from planner.runs.result import Run
from planner.runs.run import PathLike, check_effort, start_run
from planner.runs.schedule_report import report_page, solving_deadline
from planner.schedule.recourse import evaluation


def evaluate_schedule(
    config: ConfigLike,
    schedule: TableLike | Run,
    *,
    replay: bool = False,
    cluster: str | None = None,
    write: bool = True,
    out: PathLike | None = None,
    overwrite: bool = False,
    seed: int = 0,
    jobs: int | None = None,
    time_limit: float | None = None,
    overrides: Mapping[str, object] | None = None,
    progress: Progress = no_progress,
) -> Run:
    """Score any schedule on fresh scenarios, or with `replay` on the weeks after `demand.until`."""
    check_effort(jobs, time_limit)
    deadline = Deadline(time_limit)
    with start_run(
        "evaluate",
        out,
        write=write,
        writes=["report.html"],
        seed=seed,
        overwrite=overwrite,
        deadline=deadline,
        progress=progress,
    ) as run:
        case = load_case(config, overrides)
        run.record_inputs(*case.inputs)
        given = read_given(schedule_source(schedule), case, run, "It is scored as it stands")
        later = _later_weeks(case) if replay else None
        deadline = solving_deadline(case, deadline)
        with open_workers(jobs, cluster, deadline) as workers:
            shared = {"seed": seed, "workers": workers, "deadline": deadline, "progress": progress}
            if later is None:
                result, unscheduled = _on_samples(case, given, shared)
            else:
                result, unscheduled = _on_real_weeks(case, given, later, shared)
        figures.warn_of_doubts(result)
        page = report_page(run, case, Outcome(given, result), replayed=replay)
        summary = {
            "replay": replay,
            "config": case.yaml,
            **figures.weekly_figures(result),
            "unscheduled": {"orders": sum(unscheduled.values()), "zones": unscheduled},
            "time_limited": deadline.limited,
            **figures.case_facts(case),
        }
        return run.finish({"report.html": page}, summary)


def _on_samples(
    case: Case, schedule: Schedule, shared: Mapping[str, Any]
) -> tuple[Evaluation, dict[str, float]]:
    """Orders in zones with no window are unserved here, or leaving a zone out would score well."""
    [result] = evaluation.evaluate([(case.problem, schedule)], case.settings, **shared)
    weekly = zip(case.problem.zones, result.zone_orders, strict=True)
    return result, {z.name: float(count) for z, count in weekly if z.name not in schedule.windows}


def _on_real_weeks(
    case: Case, schedule: Schedule, orders: Orders, shared: Mapping[str, Any]
) -> tuple[Evaluation, dict[str, float]]:
    """Orders in zones with no window are counted apart: no plan could have foreseen them."""
    problem = _with_later_zones(case)
    names = [*(zone.name for zone in case.problem.zones), *case.later_zones]
    scored = np.array([name in schedule.windows for name in names])
    scored[len(problem.zones) :] = False
    keep = scored[orders.zone]
    columns = ("week", "zone", "point", "size", "service")
    kept = replace(orders, **{name: getattr(orders, name)[keep] for name in columns})
    result = evaluation.replay(problem, schedule, kept, case.settings, **shared)
    zones = len(case.problem.zones)
    result = replace(
        result, zone_orders=result.zone_orders[:zones], zone_unserved=result.zone_unserved[:zones]
    )
    weekly = np.bincount(orders.zone[~keep], minlength=len(names)) / orders.weeks
    return result, {name: float(n) for name, n in zip(names, weekly, strict=True) if n}


def _later_weeks(case: Case) -> Orders:
    path, until = case.config.path, case.config.demand.until
    if case.history is None:
        raise InputError(f"{path}: --replay needs real orders, and demand.grid generates them.")
    if until is None:
        raise InputError(
            f"{path}: --replay scores the weeks after demand.until, which is not set. Set it to "
            "the last day that the schedule was learnt from."
        )
    if case.history.later_all is None:
        raise InputError(
            f"{path}: demand.until is {until}, and no whole week of orders follows it. "
            "Set it earlier, or add later orders."
        )
    return case.history.later_all


def _with_later_zones(case: Case) -> Problem:
    """Add the zones that first appear in the later weeks, unless roads are known only by zone."""
    problem, sites = case.problem, case.problem.travel.sites
    if sites is not None and sites.of_zone is not None:
        return problem
    return replace(problem, zones=(*problem.zones, *(Zone(z, (), ()) for z in case.later_zones)))

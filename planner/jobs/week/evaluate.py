"""Score a schedule."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from planner.io.config.load import ConfigLike
from planner.io.runs.earlier import schedule_source
from planner.io.runs.result import PathLike, Run
from planner.io.runs.run import check_effort, start_run
from planner.io.schedules.caps_file import read_caps
from planner.io.tables import TableLike
from planner.jobs.week import summary as figures
from planner.jobs.week.given import caps_to_score, read_given
from planner.jobs.week.problem.case import load_case
from planner.jobs.week.report import report_files, solving_deadline
from planner.jobs.week.scoring import later_weeks, score_given
from planner.model.control import Deadline, Progress, no_progress
from planner.model.errors import InputError
from planner.solvers.engine.parallel.cluster import open_workers


def evaluate_schedule(
    config: ConfigLike,
    schedule: TableLike | Run,
    *,
    replay: bool = False,
    caps: TableLike | Run | None = None,
    live: bool = False,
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
    """Score any schedule on fresh scenarios, or with `replay` on the weeks after `demand.until`.

    Every order is accepted, or those within `caps`, or with `live` those that the routes can take.
    """
    check_effort(jobs, time_limit)
    if live and caps is not None:
        raise InputError("--live checks the routes in place of caps. Leave out it or --caps.")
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
        case = load_case(config, overrides, schedule)
        run.record_inputs(*case.inputs)
        given = read_given(schedule_source(schedule), case, run, "It is scored as it stands")
        case = replace(case, problem=case.problem.over(given.weeks))
        if not live and (source := caps_to_score(caps, schedule, case)):
            given = replace(given, caps=read_caps(source, given))
            run.record_inputs(source)
        later = later_weeks(case) if replay else None
        solving = solving_deadline(case, deadline)
        with open_workers(jobs, cluster, solving) as workers:
            shared: dict[str, Any] = {
                "seed": seed,
                "workers": workers,
                "deadline": solving,
                "progress": progress,
            }
            outcome, unscheduled = score_given(case, given, later, live, **shared)
        result = outcome.evaluation
        figures.warn_of_doubts(result)
        files = report_files(run, case, outcome, deadline, replayed=replay)
        summary = {
            "replay": replay,
            "live": live,
            "config": case.yaml,
            **figures.weekly_figures(result),
            **figures.cap_figures(outcome),
            "unscheduled": {"orders": sum(unscheduled.values()), "zones": unscheduled},
            "time_limited": deadline.limited,
            **figures.case_facts(case),
        }
        return run.finish(files, summary)

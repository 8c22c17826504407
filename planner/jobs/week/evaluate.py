"""Score a schedule."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from planner.io.config.load import ConfigLike
from planner.io.runs.result import PathLike, Run
from planner.io.runs.run import check_effort, start_run
from planner.io.schedules import roster_file
from planner.io.schedules.caps_file import read_caps
from planner.io.tables import TableLike
from planner.io.tables.writer import csv_text
from planner.jobs.week import summary as figures
from planner.jobs.week.against import caveats, own_outcome, read_others, score_against
from planner.jobs.week.comparison import comparison_rows, comparison_table
from planner.jobs.week.given import caps_to_score, read_given
from planner.jobs.week.problem.case import load_case
from planner.jobs.week.report import report_files, solving_deadline
from planner.jobs.week.roster import roster_rows
from planner.jobs.week.scoring import later_weeks, score_given, with_fitted_roster
from planner.model.control import Deadline, Progress, no_progress
from planner.model.errors import InputError
from planner.solvers.engine.parallel.cluster import open_workers

_ROSTER_SHARE = 0.2
"""A roster that has to be chosen gets this share of the time."""


def evaluate_schedule(
    config: ConfigLike,
    schedule: TableLike | Run,
    *,
    against: TableLike | Run | Sequence[TableLike | Run] | None = None,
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
    `against` names other schedules, or is `history`. All are then scored on the same weeks, and
    comparison.csv has their paired differences.
    """
    check_effort(jobs, time_limit)
    if live and caps is not None:
        raise InputError("--live checks the routes in place of caps. Leave out it or --caps.")
    listed = (
        list(against) if isinstance(against, list | tuple) else [against] * (against is not None)
    )
    if live and listed:
        raise InputError("--live scores one schedule. Leave out it or --against.")
    deadline = Deadline(time_limit)
    with start_run(
        "evaluate",
        out,
        write=write,
        writes=["report.html", roster_file.NAME, *["comparison.csv"] * bool(listed)],
        seed=seed,
        overwrite=overwrite,
        deadline=deadline,
        progress=progress,
    ) as run:
        case = load_case(config, overrides, schedule)
        run.record_inputs(*case.inputs)
        given = read_given(schedule, case, run, "It is scored as it stands")
        case = replace(case, problem=case.problem.over(given.weeks))
        if not live and (source := caps_to_score(caps, schedule, case)):
            given = replace(given, caps=read_caps(source, given))
            run.record_inputs(source)
        others, compared = read_others(listed, case, run), None
        later = later_weeks(case) if replay else None
        solving = solving_deadline(case, deadline)
        with open_workers(jobs, cluster, solving) as workers:
            shared: dict[str, Any] = {
                "seed": seed,
                "workers": workers,
                "deadline": solving,
                "progress": progress,
            }
            given = with_fitted_roster(case, given, seed, workers, solving.share(_ROSTER_SHARE))
            if others:
                compared = score_against(case, given, others, replay, **shared)
                outcome, unscheduled = own_outcome(compared, given, case, workers, solving)
                case, replay = (
                    replace(case, problem=compared.trial.problem),
                    bool(compared.trial.orders),
                )
            else:
                outcome, unscheduled = score_given(case, given, later, live, **shared)
        case = case.with_roster(given.roster)
        result = outcome.evaluation
        figures.warn_of_doubts(result)
        files = report_files(run, case, outcome, deadline, replayed=replay, compared=compared)
        roster = [row.cells for row in roster_rows(case.problem, outcome)]
        files[roster_file.NAME] = roster_file.roster_csv(roster)
        rows = comparison_rows(compared.entries, compared.results) if compared else []
        if rows:
            files["comparison.csv"] = csv_text(comparison_table(rows))
        summary = {
            "replay": replay,
            "live": live,
            "config": case.yaml,
            **figures.weekly_figures(result),
            **figures.cap_figures(outcome),
            "roster": roster,
            "against": [each.facts for each in compared.savings] if compared else [],
            "caveats": caveats(compared, case) if compared else [],
            "variants": rows,
            "unscheduled": {"orders": sum(unscheduled.values()), "zones": unscheduled},
            "time_limited": deadline.limited,
            **figures.case_facts(case),
        }
        return run.finish(files, summary)

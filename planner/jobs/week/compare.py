"""Plan variants of a config, and score them all on the same weeks."""

import itertools
import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from planner.io.config.load import ConfigLike
from planner.io.config.server_address import public_value
from planner.io.runs.result import PathLike, Run
from planner.io.runs.run import check_effort, start_run
from planner.io.schedules import roster_file
from planner.io.schedules.caps_file import caps_csv
from planner.io.schedules.schedule_file import schedule_csv
from planner.io.schedules.zone_files import beside, zone_files
from planner.io.tables import csv_text
from planner.jobs.week.comparison import (
    Entry,
    comparison_rows,
    comparison_table,
    reference_entries,
    score,
)
from planner.jobs.week.page.comparison_page import comparison_page
from planner.jobs.week.page.doubts import plain_doubts
from planner.jobs.week.problem.case import Case, load_case
from planner.jobs.week.roster import roster_rows
from planner.jobs.week.summary import warn_of_doubts, with_enough_limit
from planner.jobs.week.zone_count import best_zone_count
from planner.model.control import Deadline, Progress, no_progress, part_of
from planner.model.errors import InputError
from planner.model.limits import MAX_VARIANTS, check_limit
from planner.model.schedule import Schedule
from planner.model.search import Outcome
from planner.solvers.engine.parallel.cluster import open_workers
from planner.solvers.engine.parallel.fair_shares import run_searches
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule import saa
from planner.solvers.schedule.recourse.effort import scoring_seconds
from planner.solvers.schedule.references import average_week_plan
from planner.solvers.schedule.search.pacing import measure_start

_SEARCH_SHARE = 0.7
_SCORING_SHARE = 0.8
"""Scoring takes at most this share. It is more than in `plan`, as the figures are the answer."""
_WRITING_SECONDS = 0.8


def compare_variants(
    config: ConfigLike,
    *,
    vary: Mapping[str, Sequence[object]] | None = None,
    references: bool = True,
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
    """Plan every combination of the values in `vary`, and write comparison.csv and a report.

    Differences are from the first variant, which is also the one that the reference rows share
    their fleet and demand with.
    """
    check_effort(jobs, time_limit)
    whole = deadline = Deadline(time_limit).less(_WRITING_SECONDS).share(0.99)
    choices = combinations(vary or {})
    names = [f"schedule-{number}.csv" for number in range(1, len(choices) + 1)]
    writes = ("comparison.csv", "report.html", *names)
    with start_run(
        "compare",
        out,
        write=write,
        writes=writes,
        seed=seed,
        overwrite=overwrite,
        deadline=deadline,
        progress=progress,
    ) as run:
        cases = [load_variant(config, overrides or {}, choice) for choice in choices]
        run.record_inputs(*dict.fromkeys(path for case in cases for path in case.inputs))
        each = deadline.share(1 / len(cases)).remaining if deadline.limited else None
        cases = [best_zone_count(c, seed, Workers(jobs), Deadline(each), progress) for c in cases]
        first = cases[0]
        searches = [partial(_plan, case, seed) for case in cases]
        if references:
            searches.append(partial(_plan_average_week, first, seed))
        with open_workers(jobs, cluster, deadline) as workers:
            measure_start(first.problem, first.settings, seed, workers, deadline)
            deadline = deadline.afresh()
            searching, planning = deadline, part_of(progress, 0, _SEARCH_SHARE)
            if deadline.limited:
                scored = [case.problem for case in cases] + [first.problem] * 2 * references
                kept = scoring_seconds(
                    scored, first.settings, workers, deadline.remaining, _SCORING_SHARE
                )
                searching = deadline.less(max(kept, (1 - _SEARCH_SHARE) * deadline.remaining))
            schedules = run_searches(searches, workers, searching, planning)
            entries = [
                Entry(variant_label(choice), case.problem, schedule, shown_values(choice), name)
                for choice, case, schedule, name in zip(
                    choices, cases, schedules, names, strict=False
                )
            ]
            if references:
                entries += reference_entries(
                    first.problem.with_roster(schedules[0].roster), schedules[-1]
                )
            scoring = part_of(progress, _SEARCH_SHARE, 1)
            results = score(entries, first.settings, seed, workers, deadline, scoring)
        results[0] = with_enough_limit(results[0], 1 - _SEARCH_SHARE, whole)
        warn_of_doubts(results[0])
        rows = comparison_rows(entries, results)
        table, geographic = comparison_table(rows), first.problem.travel.geographic
        notes = list(dict.fromkeys((*first.notes, *run.warnings)))
        files = {
            "comparison.csv": csv_text(table),
            "report.html": comparison_page(
                table,
                geographic=geographic,
                notes=notes,
                doubts=plain_doubts(results[0]),
                vague=results[0].vague,
                look=first.config.look,
            ),
            **{entry.file: schedule_csv(entry.schedule) for entry in entries if entry.file},
        }
        for case, name, schedule, result in zip(cases, names, schedules, results, strict=False):
            if schedule.roster:
                crew = [row.cells for row in roster_rows(case.problem, Outcome(schedule, result))]
                files[beside(name, roster_file.NAME)] = roster_file.roster_csv(crew)
            if schedule.caps:
                files[beside(name, "caps.csv")] = caps_csv(schedule.caps)
            files |= {beside(name, file): text for file, text in zone_files(case.areas).items()}
        summary = {
            "variants": rows,
            "evaluation": rows[0]["evaluation"],
            "time_limited": deadline.limited,
            "geographic": geographic,
            "config": first.yaml,
            "notes": first.notes,
        }
        return run.finish(files, summary)


def _plan(case: Case, seed: int, **shared: Any) -> Schedule:
    return saa.unscored_plan(case.problem, case.settings, seed=seed, **shared)


def _plan_average_week(case: Case, seed: int, *, progress: Progress, **shared: Any) -> Schedule:
    return average_week_plan(case.problem, case.settings, seed=seed, **shared)


def combinations(vary: Mapping[str, Sequence[object]]) -> list[dict[str, object]]:
    for key, values in vary.items():
        if isinstance(values, str) or not len(values):
            raise InputError(f"--vary {key}: give a list of one value or more.")
        if len(set(map(str, values))) < len(values):
            raise InputError(f"--vary {key}: a value is given twice. Remove one.")
        if key.startswith("search.final_"):
            raise InputError(
                f"--vary {key}: every variant is scored alike. Use --set for this key."
            )
    count = math.prod(map(len, vary.values()))
    check_limit("--vary", "variants", count, MAX_VARIANTS, "Vary fewer keys or values at a time.")
    return [dict(zip(vary, values, strict=True)) for values in itertools.product(*vary.values())]


def shown_values(choice: Mapping[str, object]) -> dict[str, object]:
    return {key: public_value(value) for key, value in choice.items()}


def variant_label(choice: Mapping[str, object]) -> str:
    return (
        ", ".join(f"{key}={value}" for key, value in shown_values(choice).items())
        or "as configured"
    )


def load_variant(
    config: ConfigLike, overrides: Mapping[str, object], choice: Mapping[str, object]
) -> Case:
    try:
        return load_case(config, {**overrides, **choice})
    except InputError as error:
        if not choice:
            raise
        raise InputError(f"In the variant {variant_label(choice)}: {error}") from error

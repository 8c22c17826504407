"""Make the rows of a comparison, score them on the same weeks, and lay them out as a table."""

import logging
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from planner.jobs.week.summary import FLEET, MEASURES, paired_difference, weekly_figures
from planner.model.control import Deadline, Progress
from planner.model.cut_short import warn_cut_short
from planner.model.evaluation import Evaluation
from planner.model.limits import MAX_POOLED_ORDERS
from planner.model.problem import Problem
from planner.model.schedule import Schedule
from planner.model.search import SearchSettings
from planner.solvers.engine.draws import stream
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.effort import needs_two_levels
from planner.solvers.schedule.recourse.evaluation import evaluate
from planner.solvers.schedule.recourse.levels import LEVELS, brief_rounds, level_work
from planner.solvers.schedule.recourse.pace import work_a_second
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.recourse.two_levels import TwoLevels
from planner.solvers.schedule.recourse.weeks import Trial
from planner.solvers.schedule.references import every_day_all_day, no_windows

log = logging.getLogger("planner")

_SUFFIXES = {"mean": "", "low": "_low", "high": "_high"}
_REFERENCE_WEIGHT = 0.2
"""Where weeks are scarce, a reference row gets this share of the time that a variant gets."""
_REFERENCE_SHARE = 0.35
"""Rows that would need more of the time than this are left out."""


@dataclass(frozen=True)
class Entry:
    """A variant has config values and a schedule's file, and a reference row has neither."""

    label: str
    problem: Problem
    schedule: Schedule
    values: Mapping[str, object] | None = None
    file: str | None = None
    pooled: bool = False
    """A pooled problem has the whole week as one day."""
    unchosen: bool = False
    """Its customers are offered no choice, so their waits and first choices mean nothing."""


def reference_entries(problem: Problem, average_week: Schedule) -> list[Entry]:
    entries = [
        Entry("every day, all day", problem, every_day_all_day(problem)),
        Entry("planned for an average week", problem, average_week),
    ]
    busy = prepared(problem.over(1)).week.weekly_high
    if busy > MAX_POOLED_ORDERS:
        log.warning(
            "The row for no windows was left out. It routes a whole week at once, and a busy week "
            f"has {busy:,.0f} orders, which is over the limit of {MAX_POOLED_ORDERS:,}."
        )
        return entries
    return [*entries, Entry("no windows", *no_windows(problem), pooled=True)]


def score(
    entries: Sequence[Entry],
    settings: SearchSettings,
    seed: int,
    workers: Workers,
    deadline: Deadline,
    progress: Progress,
) -> list[Evaluation]:
    """Score all on the same weeks. A pooled week comes last, and gets all its days' rounds."""
    cases = [(entry.problem, entry.schedule) for entry in entries]
    shared: dict[str, Any] = {"seed": seed, "workers": workers}
    if entries[-1].values is not None:
        return evaluate(cases, settings, deadline=deadline, progress=progress, **shared)
    days, apart = (
        len(entries[0].problem.days.over(1).open_days),
        sum(not entry.pooled for entry in entries),
    )
    # A round of the pooled week takes about as long as a round of each of its days.
    first = deadline.share(apart / (apart + days * entries[-1].pooled))
    problems = [problem for problem, _ in cases[:apart]]
    if needs_two_levels(problems, settings, workers, first.remaining):
        return _in_two_levels(entries, seed, workers, deadline, progress)
    results = evaluate(cases[:apart], settings, deadline=first, progress=progress, **shared)
    if results[0].effort.withheld or not entries[-1].pooled:
        return results
    weeks, rounds = len(results[0].cost), days * results[0].effort.rounds
    alike = replace(settings, final_scenarios=weeks, final_rounds=rounds)
    pooled = None
    if not (results[0].cut_short or results[0].effort.brief_rounds):
        [pooled] = evaluate(cases[-1:], alike, deadline=deadline, **shared)
    if pooled is None or pooled.effort.withheld:
        _warn_left_out(entries[-1:])
        return results
    if not pooled.effort.settled and results[0].effort.settled:
        log.warning("The row for no windows has not settled: more rounds would lower its figures.")
    if len(pooled.cost) < weeks:
        log.warning(
            f"In the time left, the row for no windows was scored on only the first "
            f"{len(pooled.cost)} of the {weeks} weeks. Its changes are paired on those."
        )
    return [*results, replace(pooled, sampling=results[0].sampling)]


def _in_two_levels(
    entries: Sequence[Entry], seed: int, workers: Workers, deadline: Deadline, progress: Progress
) -> list[Evaluation]:
    """Score the variants first, and the reference rows on as many of their weeks as still fit."""
    trials = [Trial.of(e.problem, e.schedule, stream(seed, "evaluation")) for e in entries]
    apart = sum(not entry.pooled for entry in entries)
    main = sum(entry.values is not None for entry in entries)
    if main == 1 or not deadline.limited:  # The reference rows are then what is compared.
        main = apart
    days, first = len(entries[0].problem.days.over(1).open_days), deadline
    groups: list[tuple[list[Trial], int, float]] = []
    for group, times in ((trials[main:apart], 1), (trials[apart:], days)):
        least = _least_seconds(group, workers)
        if sum(kept for _, _, kept in groups) + least > _REFERENCE_SHARE * deadline.remaining:
            break
        fair = _REFERENCE_WEIGHT * len(group) / (main + _REFERENCE_WEIGHT * (len(trials) - main))
        kept = max(least, fair * deadline.remaining) if deadline.limited else 0.0
        groups.append((group, times, kept))
        first = first.less(kept)
    results = TwoLevels(trials[:main], workers, first, progress).run()
    like = results[0]
    if like.effort.withheld:
        return results
    for number, (group, times, _) in enumerate(groups, 1):
        if group:
            until = deadline.less(sum(kept for _, _, kept in groups[number:]))
            scoring = TwoLevels(group, workers, until)
            found = scoring.run_like(like, len(like.cost), like.effort.careful_days, times)
            if found[0].effort.withheld:
                break
            results += found
    if len(results) < len(entries):
        _warn_left_out(entries[len(results) :])
    return results


def _least_seconds(trials: Sequence[Trial], workers: Workers) -> float:
    if not trials:
        return 0.0
    problems = [trial.problem for trial in trials]
    brief = brief_rounds(problems)
    sizes = LEVELS.enough_weeks, brief, LEVELS.fewest_days, LEVELS.least_rise * brief
    return level_work(problems, *sizes) / work_a_second(workers)


def _warn_left_out(entries: Sequence[Entry]) -> None:
    rows = f"row{'s' * (len(entries) > 1)} for {'; '.join(entry.label for entry in entries)}"
    warn_cut_short("references", f"The time limit left out the {rows}. Raise --time-limit.")


def comparison_rows(
    entries: Sequence[Entry], results: Sequence[Evaluation]
) -> list[dict[str, Any]]:
    return [
        {
            "variant": entry.label,
            "reference": entry.values is None,
            "values": entry.values or {},
            "schedule": entry.file,
            **weekly_figures(result),
            **(
                dict.fromkeys(("first_choice_share", "wait_days", "left"))
                if entry.pooled or entry.unchosen
                else {}
            ),
            "change": paired_difference(result, results[0]),
        }
        for entry, result in zip(entries, results, strict=False)
    ]


def comparison_table(rows: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    keys = rows[0]["values"]
    table = pd.DataFrame(
        {
            "variant": row["variant"],
            "reference": row["reference"],
            **{key: str(row["values"].get(key, "")) for key in keys},
            **_columns(row, ""),
            "first_choice": row["first_choice_share"],
            **_columns(row["change"] or {}, "_change"),
            "schedule": row["schedule"] or "",
            **_lateness(row),
            **{
                name: row[name]["mean"] if row[name] else math.nan
                for name in ("wait_days", "left", "turned_away")
            },
            **_columns(row, "", ["lost"]),
            **_columns(row["change"] or {}, "_change", ["lost"]),
            **_columns(row, "", FLEET),
            **_columns(row["change"] or {}, "_change", FLEET),
        }
        for row in rows
    )
    return table.astype({"first_choice": float}).round(4)


def _lateness(row: Mapping[str, Any]) -> dict[str, float]:
    late = row["late"]
    return {"late": late["mean"], "overrun_share": row["overrun_share"]} if late else {}


def _columns(
    estimates: Mapping[str, Any], infix: str, measures: Sequence[str] = MEASURES
) -> dict[str, float]:
    return {
        f"{measure}{infix}{suffix}": estimates[measure][key] if estimates.get(measure) else math.nan
        for measure in measures
        for key, suffix in _SUFFIXES.items()
    }

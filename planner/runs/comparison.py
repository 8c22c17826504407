"""The rows of a comparison: what they are, how they are scored, and how they are written."""

import logging
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from planner.demand.profile import profile
from planner.model.control import Deadline, Progress
from planner.model.cut_short import warn_cut_short
from planner.model.evaluation import Evaluation
from planner.model.limits import MAX_POOLED_ORDERS
from planner.model.problem import Problem
from planner.model.schedule import Schedule
from planner.model.search import SearchSettings
from planner.parallel.workers import Workers
from planner.runs.figures import MEASURES, paired_difference, weekly_figures
from planner.schedule.recourse.evaluation import evaluate
from planner.schedule.references import every_day_all_day, no_windows

log = logging.getLogger("planner")

_SUFFIXES = {"mean": "", "low": "_low", "high": "_high"}


@dataclass(frozen=True)
class Entry:
    """A variant, with its config values and its schedule's file, or else a reference row."""

    label: str
    problem: Problem
    schedule: Schedule
    values: Mapping[str, object] | None = None
    file: str | None = None
    pooled: bool = False
    """Whether its problem has the whole week as one day."""


def reference_entries(problem: Problem, average_week: Schedule) -> list[Entry]:
    entries = [
        Entry("every day, all day", problem, every_day_all_day(problem)),
        Entry("planned for an average week", problem, average_week),
    ]
    busy = profile(problem.demand, len(problem.zones), problem.travel.geographic).weekly_high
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
    if not entries[-1].pooled:
        return evaluate(cases, settings, deadline=deadline, progress=progress, **shared)
    days = sum(bool(day.vehicles) for day in entries[0].problem.days)
    # A round of the pooled week takes about as long as a round of each of its days.
    first = deadline.share((len(cases) - 1) / (len(cases) - 1 + days))
    results = evaluate(cases[:-1], settings, deadline=first, progress=progress, **shared)
    if results[0].effort.withheld:
        return results
    weeks, rounds = len(results[0].cost), days * results[0].effort.rounds
    alike = replace(settings, final_scenarios=weeks, final_rounds=rounds)
    pooled = None
    if not results[0].cut_short:
        [pooled] = evaluate(cases[-1:], alike, deadline=deadline, **shared)
    if pooled is None or pooled.effort.withheld:
        warn_cut_short(
            "references", "The time limit left out the row for no windows. Raise --time-limit."
        )
        return results
    if not pooled.effort.settled and results[0].effort.settled:
        log.warning("The row for no windows has not settled: more rounds would lower its figures.")
    if len(pooled.cost) < weeks:
        log.warning(
            f"In the time left, the row for no windows was scored on only the first "
            f"{len(pooled.cost)} of the {weeks} weeks. Its changes are paired on those."
        )
    return [*results, pooled]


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
            **(dict.fromkeys(("first_choice_share", "wait_days", "left")) if entry.pooled else {}),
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

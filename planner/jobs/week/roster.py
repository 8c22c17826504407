"""Lay out each day's vehicles, how many of them drive, and what one more or fewer would change."""

import math
from dataclasses import dataclass
from typing import Any

from planner.io.schedules.roster_file import UNTYPED
from planner.model.evaluation import Evaluation, Margin
from planner.model.problem import Problem
from planner.model.search import Outcome


@dataclass(frozen=True)
class RosterRow:
    day: str
    kind: str
    vehicles: int
    used: float | None
    busy: int | None
    """Nine weeks in ten use at most this many."""
    fewer: Margin | None
    more: Margin | None

    @property
    def cells(self) -> dict[str, Any]:
        sides = {"one_fewer": self.fewer, "one_more": self.more}
        return {
            "day": self.day,
            "type": self.kind or UNTYPED,
            "vehicles": self.vehicles,
            "used": None if self.used is None else round(self.used, 2),
            "used_busy": self.busy,
            **{
                f"{side}_{name}": margin and round(getattr(margin, name).mean, 2)
                for side, margin in sides.items()
                for name in ("cost", "unserved")
            },
        }


def roster_rows(problem: Problem, outcome: Outcome) -> list[RosterRow]:
    problem, scored = problem.with_roster(outcome.schedule.roster), outcome.evaluation
    margins, rows = {(each.day, each.kind, each.step): each for each in outcome.margins}, []
    for at, day in enumerate(problem.days.over(1)):
        for number, kind in enumerate(problem.vehicle_types):
            count, used, busy = day.count(kind), None, None
            if scored and not scored.effort.withheld and scored.day_used.size:
                turns = slice(at, None, problem.days.week_days)
                used, busy = _used(scored, turns, number, count)
            sides = margins.get((day.name, kind, -1)), margins.get((day.name, kind, 1))
            rows.append(RosterRow(day.name, kind, count, used, busy, *sides))
    return rows


def _used(scored: Evaluation, days: slice, kind: int, most: int) -> tuple[float, int]:
    """Days that were routed briefly use more vehicles, so they are corrected as their tours are."""
    counts, sampling = scored.day_used[:, days, kind].T, scored.sampling
    routed = sampling.mean(scored.day_used.sum(axis=(1, 2)))
    factor = sampling.mean(scored.day_tours.sum(axis=1)) / routed if routed else 1.0
    mean = min(factor * sampling.mean(counts.mean(axis=0)), most)
    busy = factor * max(sampling.quantile(each, 0.9) for each in counts)
    return mean, min(max(round(busy), math.ceil(mean - 0.005)), most)

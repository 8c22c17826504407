"""The phases of a search, and the share of the work that each gets."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from planner.model.problem import Problem
from planner.model.search import SearchSettings
from planner.schedule.recourse.prepared import prepared
from planner.schedule.search.budget import pass_work, sweep_work
from planner.schedule.search.parameters import SEARCH
from planner.schedule.search.replanning import ChangeLimit
from planner.schedule.search.sectors import is_large, sector_count

Kind = Literal["replications", "perturbation", "sectors", "times"]
"""Times are sectors in which no zone changes its days."""


@dataclass(frozen=True)
class Phase:
    """Steps of `stride` from `start` to `end`, which are shares of the search."""

    kind: Kind
    start: float
    end: float
    stride: float
    tasks: int


@dataclass(frozen=True)
class Phases:
    phases: tuple[Phase, ...]
    first_confidence: float
    last_confidence: float

    @property
    def replications(self) -> int:
        return self.phases[0].tasks

    def confidence(self, done: float) -> float:
        return float(self.first_confidence * (self.last_confidence / self.first_confidence) ** done)


def lay_out(
    problem: Problem, settings: SearchSettings, work: float, limit: ChangeLimit | None
) -> Phases:
    """A deeper search affords more replications, and more confidence in each move."""
    ready, depth = prepared(problem), max(work / sweep_work(problem, 200), 1.0)
    count = settings.replications or 2 ** int(
        np.clip(round(math.log2(depth / SEARCH.depth_a_replication)), 1, 4)
    )
    sector_tasks = sector_count(ready, max(2, (settings.replications or 0) // 2))
    fixed, large = settings.scenarios is not None, is_large(ready)

    # Each phase's kind, tasks, weight and fewest steps.
    parts: list[tuple[Kind, int, float, int]] = [("replications", count, 1, 3)]
    # A stated number of replications is there to keep that many workers busy, so it is not halved.
    while parts[-1][1] > 2 and not (fixed or large or settings.replications):
        parts.append(("replications", parts[-1][1] // 2, 1, 2))
    apart = len(parts)
    if count > 1 and not (fixed or large):
        parts.append(("perturbation", parts[-1][1], 0.15 * apart, 1))
    # Sectors cannot share a limit on changes, or a fixed sample.
    limited = limit is not None and limit.max_changes < len(problem.zones)
    if sector_tasks > 1 and not (fixed or limited):
        if large:
            parts = [("replications", count, 1, 1), ("sectors", sector_tasks, 1, 2)]
        parts.append(
            ("times", sector_tasks, 8, 4) if large else ("sectors", sector_tasks, 0.75 * apart, 6)
        )

    step_work = max(SEARCH.step_work, SEARCH.passes_a_step * pass_work(problem, settings))
    weights = np.cumsum([0] + [weight for _, _, weight, _ in parts])
    phases = []
    for (kind, tasks, _, fewest), (start, end) in zip(
        parts, pairwise(weights / weights[-1]), strict=True
    ):
        steps = max(fewest, math.ceil((end - start) * work / tasks / step_work))
        phases.append(Phase(kind, float(start), float(end), float(end - start) / steps, tasks))
    scale = float(np.clip(math.sqrt(depth / SEARCH.usual_depth), 0.4, 2.5))
    last = SEARCH.last_confidence * scale
    if large:  # It never gets the time to recover from annealing.
        return Phases(tuple(phases), 15, max(30, last))
    return Phases(tuple(phases), SEARCH.first_confidence * math.sqrt(scale), last)

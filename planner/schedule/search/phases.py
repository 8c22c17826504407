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

Kind = Literal["replications", "sectors", "times"]
"""Sectors are for a large town. Times are sectors in which no zone changes its days."""


@dataclass(frozen=True)
class Phase:
    """Steps of `stride` from `start` to `end`, which are shares of the search."""

    kind: Kind
    start: float
    end: float
    stride: float
    tasks: int

    def after(self, done: float) -> float:
        """Where the step from `done` ends."""
        return self.end if done + 1.5 * self.stride > self.end else done + self.stride


def lay_out(
    problem: Problem, settings: SearchSettings, work: float, limit: ChangeLimit | None
) -> list[Phase]:
    """A deeper search affords more replications, of which each phase keeps the better half."""
    ready, fixed = prepared(problem), settings.scenarios is not None
    doublings = round(math.log2(_depth(problem, work) / SEARCH.depth_a_replication))
    count = settings.replications or 2 ** int(np.clip(doublings, 1, 4))
    # Sectors cannot share a limit on changes, or a fixed sample.
    limited = limit is not None and limit.max_changes < len(problem.zones)
    sectors = sector_count(ready, max(2, (settings.replications or 0) // 2))

    # Each phase's kind, tasks, weight and fewest steps.
    parts: list[tuple[Kind, int, float, int]] = [("replications", count, 1, 3)]
    if not is_large(ready):
        # A stated number of replications is there to keep workers busy, so it is not halved.
        while parts[-1][1] > 2 and not (fixed or settings.replications):
            parts.append(("replications", parts[-1][1] // 2, 1, 2))
    elif sectors > 1 and not (fixed or limited):
        parts = [("replications", count, 1, 1), ("sectors", sectors, 1, 2)]
        parts.append(("times", sectors, 8, 4))

    step_work = max(SEARCH.step_work, SEARCH.passes_a_step * pass_work(problem, settings))
    weights = np.cumsum([0] + [weight for _, _, weight, _ in parts])
    phases = []
    for (kind, tasks, _, fewest), (start, end) in zip(
        parts, pairwise(weights / weights[-1]), strict=True
    ):
        steps = max(fewest, math.ceil((end - start) * work / tasks / step_work))
        phases.append(Phase(kind, float(start), float(end), float(end - start) / steps, tasks))
    return phases


def confidence_at(problem: Problem, work: float, done: float) -> float:
    """It rises as the search goes on, which cools it, and a deeper search affords more."""
    scale = float(np.clip(math.sqrt(_depth(problem, work) / SEARCH.usual_depth), 0.4, 2.5))
    first, last = SEARCH.first_confidence * math.sqrt(scale), SEARCH.last_confidence * scale
    if is_large(prepared(problem)):  # It never gets the time to recover from annealing.
        first, last = 15, max(30, last)
    return float(first * (last / first) ** done)


def _depth(problem: Problem, work: float) -> float:
    return max(work / sweep_work(problem, 200), 1.0)

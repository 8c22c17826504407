"""The phases of a search, and the share of the work that each gets."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from planner.model.problem import Problem
from planner.model.search import SearchSettings
from planner.schedule.recourse.work import problem_slowness
from planner.schedule.search.budget import pass_work, sweep_work
from planner.schedule.search.parameters import LEARNING, SEARCH
from planner.schedule.search.replanning import ChangeLimit

Kind = Literal["days", "hours", "learning", "selection", "replications"]


@dataclass(frozen=True)
class Phase:
    """Steps of `stride` from `start` to `end`, which are shares of the search."""

    kind: Kind
    start: float
    end: float
    stride: float
    tasks: int
    """The replications that it advances, or hands on."""

    def after(self, done: float) -> float:
        """Where the step from `done` ends."""
        return self.end if done + 1.5 * self.stride > self.end else done + self.stride


def lay_out(
    problem: Problem, settings: SearchSettings, work: float, limit: ChangeLimit | None
) -> list[Phase]:
    """The deeper the search, the more goes from starts to learning, and from that to races."""
    depth, fixed = _depth(problem, work), settings.scenarios is not None
    starts = 1.0 if depth < SEARCH.least_learning else SEARCH.least_learning / depth / 3
    starts *= starts > 0.05 and not (limit and limit.binds)
    learning = 1 / (1 + (depth / SEARCH.saturation) ** 0.6 * (depth > SEARCH.least_racing))
    learning *= 1 - starts
    if fixed:
        starts, learning = starts / 5, min(learning, 0.2)
    if problem.race_caps:  # Neither a start nor the surrogate knows of caps.
        starts = learning = 0.0
    racing = max(1 - starts - learning, 0.0)
    doublings = round(math.log2(depth * racing / SEARCH.depth_a_replication + 1e-9))
    counts = [settings.replications or (2 ** int(np.clip(doublings, 1, 4)) if racing > 1e-9 else 1)]
    # A stated number of replications is there to keep workers busy, so it is not halved.
    while counts[-1] > 2 and not (fixed or settings.replications):
        counts.append(counts[-1] // 2)

    # Each phase's kind, tasks, share and steps.
    parts: list[tuple[Kind, int, float, int]] = [
        ("days", counts[0], 0.3 * starts, 1),
        ("hours", counts[0], 0.7 * starts, 2),
        ("learning", counts[0], learning * (1 - LEARNING.selection_share), LEARNING.passes),
        ("selection", counts[0], learning * LEARNING.selection_share, 1),
    ]
    step_work = max(SEARCH.step_work, SEARCH.passes_a_step * pass_work(problem, settings))
    for tasks in counts:
        share = racing / len(counts)
        parts.append(
            ("replications", tasks, share, max(2, math.ceil(share * work / tasks / step_work)))
        )
    parts = [part for part in parts if part[2] > 1e-9]
    edges = np.cumsum([0.0] + [share for _, _, share, _ in parts])
    return [
        Phase(kind, start, end, (end - start) / steps, tasks)
        for (kind, tasks, _, steps), (start, end) in zip(
            parts, pairwise((edges / edges[-1]).tolist()), strict=True
        )
    ]


def confidence_at(problem: Problem, work: float, done: float) -> float:
    """It rises as the races go on, which cools them, and a deeper search affords more."""
    scale = float(np.clip(math.sqrt(_depth(problem, work) / SEARCH.usual_depth), 0.8, 2.5))
    first, last = SEARCH.first_confidence * math.sqrt(scale), SEARCH.last_confidence * scale
    return float(first * (last / first) ** done)


def _depth(problem: Problem, work: float) -> float:
    """The days that can be routed quickly for each window that has to be chosen."""
    return work / sweep_work(problem) / problem_slowness(problem) + 1e-9

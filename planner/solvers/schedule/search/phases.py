"""Divide a search into phases, and share out the work among them."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from planner.model.problem import Problem
from planner.model.search import SearchSettings
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.search.budget import (
    learning_rounds,
    pass_work,
    scenario_work,
    sweep_work,
)
from planner.solvers.schedule.search.cheaper_copy import cheaper_copy
from planner.solvers.schedule.search.parameters import COPY, ITERATION, LEARNING, SEARCH
from planner.solvers.schedule.search.replanning import ChangeLimit

Kind = Literal["days", "hours", "learning", "moving", "retiming", "replications"]


@dataclass(frozen=True)
class Phase:
    """A phase takes steps of `stride` from `start` to `end`, which are shares of the search."""

    kind: Kind
    start: float
    end: float
    stride: float
    tasks: int
    """The phase advances, or hands on, this many replications."""

    def after(self, done: float) -> float:
        """Say where the step from `done` ends."""
        return self.end if done + 1.5 * self.stride > self.end else done + self.stride


def lay_out(
    problem: Problem, settings: SearchSettings, work: float, limit: ChangeLimit | None
) -> list[Phase]:
    """The deeper the search, the more goes from starts to the surrogate, and from that to races."""
    depth, fixed = _depth(problem, work), settings.scenarios is not None
    starts = 1.0 if depth < SEARCH.least_learning else SEARCH.least_learning / depth / 3
    starts *= starts > 0.05 and not (limit and limit.binds)
    learning = 1 / (1 + (depth / SEARCH.saturation) ** 0.6 * (depth > SEARCH.least_racing))
    learning *= 1 - starts
    copy = learnt_on(problem, work)
    if copy is not problem:
        # A copy can mislead, so the best start stays a candidate, and the real town chooses.
        starts = max(COPY.least_depth / _depth(copy, work) / 3, COPY.least_starts)
        starts *= not (limit and limit.binds)
        learning = 1 - starts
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

    # One vehicle more or less outweighs what a day's hours change, so routing cannot judge them.
    lumpy = any(van.fixed_cost for day in problem.days for van in day.vehicles)
    held = learning * ITERATION.held_share * (racing <= 1e-9 and not lumpy)
    weeks = held * work / scenario_work(problem, learning_rounds(problem))

    # Each phase's kind, tasks, share and steps.
    parts: list[tuple[Kind, int, float, int]] = [
        ("days", counts[0], 0.3 * starts, 1),
        ("hours", counts[0], 0.7 * starts, 2),
        ("learning", counts[0], 0.35 * (learning - held), LEARNING.first_passes),
        ("moving", counts[0], 0.65 * (learning - held), LEARNING.later_passes),
        ("retiming", counts[0], held, int(np.clip(math.sqrt(weeks), 1, ITERATION.most_held))),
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


def learnt_on(problem: Problem, work: float) -> Problem:
    """Give the town that the surrogate learns from: the real one, or else its cheaper copy."""
    if _depth(problem, work) >= COPY.real_depth:
        return problem
    copy = cheaper_copy(problem)
    return copy if _depth(copy, work) >= COPY.least_depth else problem


def confidence_at(problem: Problem, work: float, done: float) -> float:
    """Confidence rises as the races go on, which cools them, and a deeper search affords more."""
    scale = float(np.clip(math.sqrt(_depth(problem, work) / SEARCH.usual_depth), 0.8, 2.5))
    first, last = SEARCH.first_confidence * math.sqrt(scale), SEARCH.last_confidence * scale
    return float(first * (last / first) ** done)


def _depth(problem: Problem, work: float) -> float:
    """Count the days that can be routed quickly for each window that has to be chosen."""
    return work / sweep_work(problem) / prepared(problem).instance.slowness + 1e-9

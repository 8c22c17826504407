"""The end of a classical SAA, in which each replication solved a fixed sample in one go."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Records
from planner.model.control import Deadline, Progress
from planner.model.evaluation import Estimate
from planner.model.problem import Problem
from planner.model.search import Outcome, Replication, SearchSettings
from planner.parallel.workers import Workers
from planner.schedule.recourse.evaluation import evaluate
from planner.schedule.recourse.plans import to_schedule
from planner.schedule.recourse.work import WORK_A_SECOND
from planner.schedule.search.phases import usual_work
from planner.schedule.search.replications import common_costs, supports_gap

SEARCH_SHARE = 0.8
"""Of the progress bar."""


class Solved(NamedTuple):
    """A replication's plan, its mean cost on its own sample, and any proven bound on that."""

    plan: Records
    cost: float
    bound: float | None = None


def time_share(number: int, count: int, workers: Workers) -> float:
    """A replication's share of the time left when it starts, so that none is wasted or overrun."""
    # On a cluster, a queued task is given the time that was left when it was sent.
    return 1 / math.ceil((count if workers.remote else count - number) / workers.count)


def select_and_score(
    problem: Problem,
    solved: Sequence[Solved],
    settings: SearchSettings,
    *,
    seed: int,
    workers: Workers,
    deadline: Deadline,
    progress: Progress,
) -> Outcome:
    """Select on the common sample, and score the winner on weeks that neither step saw."""
    progress("Choosing among the replications", SEARCH_SHARE)
    work = min(0.2 * usual_work(problem, settings), 0.1 * deadline.remaining * WORK_A_SECOND)
    common = common_costs(problem, [each.plan for each in solved], seed, work, workers)
    winner = int(common.argmin())
    schedule = to_schedule(problem, solved[winner].plan)
    [found] = evaluate(
        [(problem, schedule)],
        settings,
        seed=seed,
        workers=workers,
        deadline=deadline,
        progress=lambda stage, done: progress(stage, 0.85 + 0.15 * done),
    )
    rows = tuple(
        Replication(each.cost, float(common[number]), number == winner, each.bound)
        for number, each in enumerate(solved)
    )
    floors = np.array([each.cost if each.bound is None else each.bound for each in solved])
    gap, proven = None, all(each.bound is not None for each in solved)
    meaningful = (proven or supports_gap(problem, settings)) and not found.effort.withheld
    if meaningful and len(floors) > 1 and np.isfinite(floors).all():
        gap = _difference(Estimate.of(found.cost), Estimate.of(floors))
    return Outcome(schedule, found, replications=rows, gap=gap, gap_is_bound=proven)


def _difference(cost: Estimate, floor: Estimate) -> Estimate:
    """The two come from different weeks, so their variances add. No gap is below zero."""
    mean = cost.mean - floor.mean
    half = math.hypot(cost.high - cost.mean, floor.high - floor.mean)
    return Estimate(max(0.0, mean), max(0.0, mean - half), max(0.0, mean + half))

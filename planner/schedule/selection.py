"""Choosing among the replications of an SAA, and the optimality gap that they show."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Records
from planner.model.control import Deadline, Progress, part_of
from planner.model.evaluation import Estimate
from planner.model.problem import Problem
from planner.model.search import Outcome, Replication, SearchSettings, SearchState
from planner.parallel.workers import Workers
from planner.schedule.recourse.evaluation import evaluate
from planner.schedule.recourse.plans import to_plan, to_schedule
from planner.schedule.recourse.prepared import prepared
from planner.schedule.recourse.work import WORK_A_SECOND
from planner.schedule.search.budget import pass_work, selection_rounds, usual_work, weeks_for
from planner.schedule.search.common_sample import common_costs
from planner.schedule.search.loop import Search
from planner.schedule.search.parameters import SEARCH
from planner.schedule.search.replications import own_costs

SEARCH_SHARE = 0.85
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
    """For replications that each solved a fixed sample in one go: select, and score the winner."""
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
        progress=part_of(progress, SEARCH_SHARE, 1),
    )
    rows = tuple(
        Replication(each.cost, float(common[number]), number == winner, each.bound)
        for number, each in enumerate(solved)
    )
    floors = np.array([each.cost if each.bound is None else each.bound for each in solved])
    gap, proven = None, all(each.bound is not None for each in solved)
    meaningful = (proven or _supports_gap(problem, settings)) and not found.effort.withheld
    if meaningful and len(floors) > 1 and np.isfinite(floors).all():
        gap = _difference(Estimate.of(found.cost), Estimate.of(floors))
    return Outcome(schedule, found, replications=rows, gap=gap, gap_is_bound=proven)


def optimality_gap(
    search: Search, state: SearchState, deadline: Deadline
) -> tuple[tuple[Replication, ...], Estimate | None]:
    """How each replication did, and by how much they beat the winner on their own samples."""
    problem, settings = search.problem, search.settings
    passes = 2 * len(state.schedules) * pass_work(problem, settings) / WORK_A_SECOND
    if not state.step or deadline.remaining <= 0.1 * deadline.elapsed + passes:
        return (), None
    if not (settings.scenarios or search.affords(3 * len(state.schedules), 0.05)):
        return (), None
    plans, final = [to_plan(problem, s) for s in state.schedules], to_plan(problem, state.best)
    weeks = weeks_for(problem, 0.003 * search.work / len(plans), selection_rounds(problem))
    tasks = [(problem, [p, final], settings, search.seed, n, weeks) for n, p in enumerate(plans)]
    own, finals = np.array(search.workers.map(own_costs, tasks)).T
    winner = state.schedules.index(state.best) if state.best in state.schedules else 0
    common = search.common_costs(plans, SEARCH.selection_share / 4)
    rows = tuple(
        Replication(float(own[n]), float(common[n]), n == winner) for n in range(len(plans))
    )
    if len(plans) < 2 or not _supports_gap(problem, settings):
        return rows, None
    return rows, Estimate.of(np.maximum(finals - own, 0), floor=0.0)


def _supports_gap(problem: Problem, settings: SearchSettings) -> bool:
    """A small sample is overfitted by far more than the true gap, which then cannot be seen."""
    return (settings.scenarios or 0) >= max(100, 10 * prepared(problem).windows)


def _difference(cost: Estimate, floor: Estimate) -> Estimate:
    """The two come from different weeks, so their variances add. No gap is below zero."""
    mean = cost.mean - floor.mean
    half = math.hypot(cost.high - cost.mean, floor.high - floor.mean)
    return Estimate(max(0.0, mean), max(0.0, mean - half), max(0.0, mean + half))

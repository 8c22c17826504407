"""Choose among the replications of an SAA, and estimate the optimality gap that they show."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Records
from planner.model.control import Deadline, OutOfTime, Progress, part_of
from planner.model.cut_short import warn_cut_short
from planner.model.evaluation import Estimate
from planner.model.problem import Problem
from planner.model.search import Outcome, Replication, SearchSettings, SearchState
from planner.solvers.engine.parallel.workers import Workers, within
from planner.solvers.schedule.recourse.evaluation import evaluate
from planner.solvers.schedule.recourse.pace import work_a_second
from planner.solvers.schedule.recourse.plans import to_plan, to_schedule
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.search.budget import (
    SEARCH_GRACE,
    pass_work,
    selection_rounds,
    usual_work,
    weeks_for,
)
from planner.solvers.schedule.search.common_sample import common_costs
from planner.solvers.schedule.search.loop import Search
from planner.solvers.schedule.search.parameters import SEARCH
from planner.solvers.schedule.search.replications import own_costs

SEARCH_SHARE = 0.85
"""The search takes this share of the progress bar."""


class Solved(NamedTuple):
    """A replication gives a plan, its mean cost on its own sample, and any proven bound on that."""

    plan: Records
    cost: float
    bound: float | None = None


def time_share(number: int, count: int, workers: Workers) -> float:
    """Give a replication's share of the time left at its start, so none is wasted or overrun."""
    # On a cluster, a queued task is given the time that was left when it was sent.
    return 1 / math.ceil((count if workers.remote else count - number) / workers.count)


def select(
    problem: Problem,
    solved: Sequence[Solved],
    settings: SearchSettings,
    seed: int,
    workers: Workers,
    deadline: Deadline,
) -> tuple[int, Floats | None]:
    """Give the best replication's number, and all their costs on the common sample if in time."""
    if not any(math.isfinite(each.cost) for each in solved):
        return 0, None
    in_time = 0.1 * deadline.remaining * work_a_second(workers) / workers.count
    work = min(0.2 * usual_work(problem, settings), in_time)
    costs = partial(common_costs, problem, [each.plan for each in solved], seed, work, workers)
    try:
        common = within(deadline.share(0.3).with_grace(SEARCH_GRACE), costs)
    except OutOfTime:
        _warn_of_replications()
        return int(np.argmin([each.cost for each in solved])), None
    return int(common.argmin()), common


def _warn_of_replications() -> None:
    warn_cut_short(
        "replications",
        "The time limit ran out before the replications were compared, so they and their gap are "
        "left out. Raise --time-limit.",
    )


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
    """Select among replications that each solved a fixed sample in one go, and score the winner.

    A replication that was abandoned has an infinite cost, and then none is reported.
    """
    progress("Choosing among the replications", SEARCH_SHARE)
    winner, common = select(problem, solved, settings, seed, workers, deadline)
    schedule = to_schedule(problem, solved[winner].plan)
    [found] = evaluate(
        [(problem, schedule)],
        settings,
        seed=seed,
        workers=workers,
        deadline=deadline,
        progress=part_of(progress, SEARCH_SHARE, 1),
    )
    if common is None or not all(math.isfinite(each.cost) for each in solved):
        return Outcome(schedule, found)
    rows = tuple(
        Replication(each.cost, float(common[number]), number == winner, each.bound)
        for number, each in enumerate(solved)
    )
    floors = np.array([each.cost if each.bound is None else each.bound for each in solved])
    gap, proven = None, all(each.bound is not None for each in solved)
    meaningful = (proven or _supports_gap(problem, settings)) and not found.effort.withheld
    if meaningful and len(floors) > 1 and np.isfinite(floors).all():
        gap = _difference(found.estimate("cost"), Estimate.of(floors + problem.roster_cost))
    return Outcome(schedule, found, replications=rows, gap=gap, gap_is_bound=proven)


def optimality_gap(
    search: Search, state: SearchState, deadline: Deadline
) -> tuple[tuple[Replication, ...], Estimate | None]:
    """Say how each replication did, and by how much they beat the winner on their own samples."""
    problem, settings = search.problem, search.settings
    a_core = work_a_second(search.workers) / search.workers.count
    passes = 2 * len(state.schedules) * pass_work(problem, settings) / a_core
    if not state.step or deadline.remaining <= 0.1 * deadline.elapsed + passes:
        return (), None
    if not (settings.scenarios or search.affords(3 * len(state.schedules), 0.05)):
        return (), None
    try:
        cutoff = deadline.share(0.5).with_grace(SEARCH_GRACE)
        return within(cutoff, partial(_gap, search, state))
    except OutOfTime:
        _warn_of_replications()
        return (), None


def _gap(search: Search, state: SearchState) -> tuple[tuple[Replication, ...], Estimate | None]:
    problem, settings = search.problem, search.settings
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
    """The estimates come from different weeks, so their variances add. No gap is below zero."""
    mean = cost.mean - floor.mean
    half = math.hypot(cost.high - cost.mean, floor.high - floor.mean)
    return Estimate(max(0.0, mean), max(0.0, mean - half), max(0.0, mean + half))

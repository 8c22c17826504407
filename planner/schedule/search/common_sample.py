"""Comparing plans on the same scenarios, and choosing the best of many."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from planner.draws import stream
from planner.model.arrays import Floats, Records
from planner.model.control import Deadline
from planner.model.problem import Problem
from planner.parallel.workers import Workers
from planner.schedule.recourse.common_random_numbers import (
    assign_streams,
    routed_days,
    routing_costs,
)
from planner.schedule.recourse.mean_choice import mean_choices
from planner.schedule.recourse.prepared import prepared
from planner.schedule.recourse.work import TASK_WORK
from planner.schedule.search.budget import (
    learning_rounds,
    scenario_work,
    selection_rounds,
    weeks_for,
)
from planner.schedule.search.importance_sampling import oversampled


def plan_costs(
    problem: Problem, plans: Sequence[Records], rounds: int, weeks: range, workers: Workers
) -> Floats:
    """Plans by scenarios: weekly costs on coupled days."""
    routing = _day_costs(problem, list(map(assign_streams, plans)), rounds, weeks, workers)
    ready = prepared(problem)
    unrouted = [[mean_choices(ready.instance.prices, ready.demand, p)[1].sum()] for p in plans]
    return np.asarray((routing.sum(axis=1) + unrouted) * problem.costs.distance)


def common_costs(
    problem: Problem, plans: Sequence[Records], seed: int, work: float, workers: Workers
) -> Floats:
    """Each plan's mean weekly cost on the sample that all share, of a size to suit `work`."""
    first, rounds = stream(seed, "selection"), selection_rounds(problem)
    weeks = range(first, first + weeks_for(problem, work / len(plans), rounds))
    return np.asarray(plan_costs(problem, plans, rounds, weeks, workers).mean(axis=1))


def halving_size(problem: Problem, work: float, most: int) -> int:
    """The most plans that successive halving can take for that work, routing a week of each."""
    weeks, count = work / scenario_work(problem, learning_rounds(problem)), 1
    while count < most and (count + 1) * math.ceil(math.log2(count + 1)) <= weeks:
        count += 1
    return count


def by_halving(
    problem: Problem,
    plans: Sequence[Records],
    kept: int,
    *,
    seed: int,
    work: float,
    workers: Workers,
    deadline: Deadline,
    each_day: bool = False,
) -> list[Records]:
    """The best few, best first. Each stage routes new weeks, and sends the better half on.

    Plans that share their days may be halved for `each_day` apart, which recombines them.
    """
    rounds, first, left = learning_rounds(problem), stream(seed, "halving"), np.array(plans)
    totals = np.zeros((len(left), 1))
    stages = math.ceil(math.log2(max(len(left) / kept, 1)))
    for _ in range(stages):
        if deadline.passed:
            break
        weeks = range(first, first + weeks_for(problem, work / stages / len(left), rounds))
        if each_day:
            alike = [assign_streams(plan, by_time=False) for plan in left]
            totals = totals + _day_costs(problem, alike, rounds, weeks, workers).sum(axis=2)
        else:
            totals = (
                totals + plan_costs(problem, list(left), rounds, weeks, workers).sum(1)[:, None]
            )
        better = totals.argsort(axis=0, kind="stable")[: max(kept, math.ceil(len(left) / 2))]
        left = np.take_along_axis(left, better[:, None, :, None], axis=0)
        totals, first = np.take_along_axis(totals, better, axis=0), weeks.stop
    return [np.ascontiguousarray(plan) for plan in left[:kept]]


def _day_costs(
    problem: Problem, plans: list[Records], rounds: int, weeks: range, workers: Workers
) -> Floats:
    """Plans by days by scenarios, in units of distance."""
    days, work = len(problem.days), len(weeks) * scenario_work(problem, rounds)
    parts = [range(days)] if work < TASK_WORK / 10 else [range(day, day + 1) for day in range(days)]
    pieces = min(len(weeks), math.ceil(work / days / TASK_WORK))
    cuts = [weeks.start + len(weeks) * piece // pieces for piece in range(pieces + 1)]
    tasks = [
        (problem, plan, rounds, part, range(*cut))
        for plan in plans
        for part in parts
        for cut in pairwise(cuts)
    ]
    costs = [each.ravel() for each in workers.map(_routing_costs, tasks)]
    return np.concatenate(costs).reshape(len(plans), days, len(weeks))


def _routing_costs(
    problem: Problem, plan: Records, rounds: int, days: range, weeks: range
) -> Floats:
    return routing_costs(routed_days(problem, oversampled(problem), plan, rounds, days, weeks))

"""Accept a new plan in place of the best one if it is cheaper on common days of the real town."""

import math
from collections.abc import Sequence

import numpy as np

from planner.model.arrays import Floats, Records
from planner.model.control import Deadline
from planner.model.problem import Problem
from planner.solvers.schedule.recourse.common_random_numbers import assign_streams
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.search.budget import learning_rounds, scenario_work, weeks_for
from planner.solvers.schedule.search.common_sample import CommonDays, day_shares
from planner.solvers.schedule.search.parameters import SEARCH


def most_challengers(problem: Problem, work: float, most: int) -> int:
    """Count the most plans that `accept` can take for that work, routing a week of each."""
    weeks, count = work / scenario_work(problem, learning_rounds(problem)), 1
    while count < most and (count + 1) * _stages(count + 1, 1) + 1 <= weeks:
        count += 1
    return count


def accept(
    days: CommonDays,
    best: Records,
    challengers: Sequence[Records],
    kept: int,
    *,
    rounds: int,
    work: float,
    deadline: Deadline,
    each_day: bool,
) -> list[Records]:
    """Give the cheapest few, cheapest first, by successive halving. A tie goes to `best`.

    Each stage routes more scenarios and sends the better half on, and `best` meets the last few.
    With `each_day`, plans that differ in their hours alone are compared and recombined day by day.
    """
    problem, left = days.problem, np.array(challengers)
    each_day = each_day and _differ_in_hours_alone(problem, [best, *challengers])
    stages, weeks = _stages(len(left), kept), 0
    for stage in range(1, stages + 1):
        if deadline.passed:
            return [best, *left][:kept]
        weeks += weeks_for(problem, work / (stages + 0.5) / len(left), rounds)
        totals = _totals(days, [best] * (stage == stages) + [*left], rounds, weeks, each_day)
        count = kept if stage == stages else max(kept, math.ceil(len(left) / 2))
        left = np.array([best, *left]) if stage == stages else left
        better = totals.argsort(axis=0, kind="stable")[:count]
        left = np.take_along_axis(left, better[:, None, :, None], axis=0)
    days.move_on(assign_streams(left[0], by_time=not each_day), rounds, math.ceil(weeks / 2))
    return [np.ascontiguousarray(plan) for plan in left]


def _stages(challengers: int, kept: int) -> int:
    return max(1, math.ceil(math.log2(challengers / kept)))


def _differ_in_hours_alone(problem: Problem, plans: Sequence[Records]) -> bool:
    """If only hours differ, a day has the same orders in all plans, and no rule links the days."""
    shares, unrouted = zip(*(day_shares(problem, plan) for plan in plans), strict=True)
    windows = np.array([plan["end"] > plan["start"] for plan in plans])
    alike = np.allclose(shares, shares[0]) and np.allclose(unrouted, unrouted[0])
    return bool(alike and (windows == windows[0]).all())


def _totals(
    days: CommonDays, plans: list[Records], rounds: int, weeks: int, each_day: bool
) -> Floats:
    """Cost plans by days, or by one column for the week. A day's orders are a control variate."""
    coupled = [assign_streams(plan, by_time=not each_day) for plan in plans]
    costs, surplus = days.routed(coupled, rounds, weeks)
    if each_day:
        # A weekday's turns in a cycle go together, since a weekly zone has the same hours on all.
        cycle = days.problem.days.weeks
        return np.tile(costs.mean(axis=2).reshape(len(plans), cycle, -1).sum(axis=1), cycle)
    an_order = np.median(costs) / (prepared(days.problem).orders_a_day + 1e-9)
    routing = (costs - SEARCH.marginal_share * an_order * surplus).mean(axis=2).sum(axis=1)
    return np.asarray(routing + [day_shares(days.problem, plan)[1] for plan in plans])[:, None]

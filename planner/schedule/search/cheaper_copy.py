"""A copy of a large town whose days are quick enough to route for the surrogate to learn from."""

from collections import Counter
from dataclasses import replace

import numpy as np

from planner.model.by_hour import EVEN
from planner.model.fleet import Vehicle
from planner.model.problem import Day, Problem
from planner.schedule.recourse.prepared import once_for_each_problem, prepared
from planner.schedule.search.parameters import COPY


@once_for_each_problem
def cheaper_copy(problem: Problem) -> Problem:
    """The same zones and rules, with fewer orders and vehicles, and a simpler fleet.

    A plan for one is a plan for the other. A town that is small enough is its own copy.
    """
    orders = prepared(problem).orders_a_day
    if orders <= COPY.orders:
        return problem
    days = tuple(_thinned(day, COPY.orders / orders) for day in problem.days)
    # Vehicles come whole, so the orders follow them, and the fleet is as busy as the real one.
    kept, every = (sum(len(day.vehicles) for day in each) for each in (days, problem.days))
    hours = np.concatenate([np.linspace(day.opens, day.closes) for day in problem.days])
    slower = float(np.mean(problem.features.by_hour.factor(hours)))
    return replace(
        problem,
        days=days,
        demand=replace(problem.demand, scale=problem.demand.scale * kept / max(every, 1)),
        travel=replace(problem.travel, speed=problem.travel.speed / slower),
        features=replace(problem.features, by_hour=EVEN),
    )


def _thinned(day: Day, share: float) -> Day:
    """Keep that share of each kind of vehicle, and at least one, since some orders may need it."""
    kinds = Counter(map(_simpler, day.vehicles))
    kept = (van for van, count in kinds.items() for _ in range(max(1, round(share * count))))
    return replace(day, vehicles=tuple(kept))


def _simpler(van: Vehicle) -> Vehicle:
    """The vehicle takes no break, and its hours are paid as a part of its fixed cost."""
    paid = COPY.paid_share * min(van.closes - van.opens, van.max_duration) * van.minute_cost
    return replace(van, name="", rest=None, minute_cost=0.0, fixed_cost=van.fixed_cost + paid)

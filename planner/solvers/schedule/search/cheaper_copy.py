"""Thin a large town until its days are quick enough to route for the surrogate to learn from."""

from collections import Counter
from dataclasses import replace

import numpy as np

from planner.model.arrays import Records
from planner.model.by_hour import EVEN
from planner.model.calendar import Calendar, Day
from planner.model.demand import Grid, Orders
from planner.model.fleet import Vehicle
from planner.model.problem import Problem
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.prepared import once_for_each_problem, prepared
from planner.solvers.schedule.recourse.weeks import Tally, Trial, tallies
from planner.solvers.schedule.search.budget import learning_rounds
from planner.solvers.schedule.search.parameters import COPY


@once_for_each_problem
def cheaper_copy(problem: Problem) -> Problem:
    """Keep the zones and rules, with fewer orders and vehicles, and a simpler fleet.

    A plan for one is a plan for the other. A town that is small enough is its own copy.
    """
    orders = prepared(problem).orders_a_day
    if orders <= COPY.orders:
        return problem
    days = [_thinned(day, COPY.orders / orders) for day in problem.days]
    # Vehicles come whole, so the orders follow them, and the fleet is as busy as the real one.
    kept, every = (sum(len(day.vehicles) for day in each) for each in (days, problem.days))
    share, demand = kept / every if every else COPY.orders / orders, problem.demand
    source = _drawn_together(demand.source, share**COPY.contraction)
    hours = np.concatenate([np.linspace(day.opens, day.closes) for day in problem.days])
    slower = float(np.mean(problem.features.by_hour.factor(hours)))
    return replace(
        problem,
        days=Calendar(days),
        demand=replace(demand, source=source, scale=demand.scale * share, thinned=share),
        travel=replace(problem.travel, speed=problem.travel.speed / slower),
        features=replace(problem.features, by_hour=EVEN),
    )


def corrected(
    copy: Problem, problem: Problem, plan: Records, seed: int, workers: Workers
) -> Problem:
    """Scale the copy's legs, so that the plan drives as far for an order as in a real week.

    Driving then fills the vehicles' hours, and weighs against the other costs, as it really does.
    """
    [real], [own] = (
        tallies([Trial(town, plan, seed)], range(weeks), learning_rounds(town), workers)
        for town, weeks in ((problem, 1), (copy, COPY.correcting_weeks))
    )
    factor = float(np.clip(_an_order(real) / _an_order(own), 0.2, 2))
    return replace(copy, travel=replace(copy.travel, detour=copy.travel.detour * factor))


def _an_order(routed: Tally) -> float:
    served = routed.orders.sum() - routed.unserved.sum()
    return float((routed.distance.sum() + 1e-9) / max(served, 1))


def _thinned(day: Day, share: float) -> Day:
    """Keep that share of each kind of vehicle, and at least one, since some orders may need it."""
    kinds = Counter(map(_simpler, day.vehicles))
    kept = (van for van, count in kinds.items() for _ in range(max(1, round(share * count))))
    return replace(day, vehicles=tuple(kept))


def _simpler(van: Vehicle) -> Vehicle:
    """The vehicle takes no break, and its hours are paid as a part of its fixed cost."""
    paid = COPY.paid_share * min(van.closes - van.opens, van.max_duration) * van.minute_cost
    return replace(van, name="", rest=None, minute_cost=0.0, fixed_cost=van.fixed_cost + paid)


def _drawn_together(source: Orders | Grid, factor: float) -> Orders | Grid:
    """Move orders towards their zone's centre, so that fewer of them are as near to each other."""
    if isinstance(source, Grid):
        return source
    counts = np.maximum(np.bincount(source.zone), 1)
    centres = np.array([np.bincount(source.zone, axis) / counts for axis in source.point.T]).T
    return replace(
        source, point=source.point + (1 - factor) * (centres[source.zone] - source.point)
    )

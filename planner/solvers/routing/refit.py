"""Fit a day that has changed into the routes that it had, and move as few orders as possible."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from planner.model.arrays import Bools, Ints
from planner.model.control import Deadline
from planner.model.fleet import Vehicle
from planner.model.routes import NO_BREAK, Itinerary, Keeping, Routes, RoutingProblem
from planner.model.travel import NO_ROAD
from planner.solvers.routing.checker import costed, timetable, tour_faults
from planner.solvers.routing.parameters import ALNS
from planner.solvers.routing.solve import mend, solve

_HALF_A_SECOND = 1 / 120
"""A stored departure is rounded by up to this much."""


def refit(
    problem: RoutingProblem,
    earlier: Routes,
    changed: Bools,
    *,
    seed: int = 0,
    deadline: Deadline | None = None,
) -> Routes:
    """`earlier` has this problem's places. Those that it lacks are new.

    An order that was served comes before any that is new or `changed`, whatever their priorities.
    One that was unserved gets only room that is free.
    """
    keepers = np.full(problem.customers + 1, -1)
    for vehicle, tour in enumerate(earlier.tours):
        keepers[list(tour)] = vehicle
    weighted = _weighted(problem, keepers, changed, list(earlier.unserved))
    start = replace(
        earlier, tours=tuple(tuple(p for p in t if not changed[p]) for t in earlier.tours)
    )
    routes = mend(weighted, start, seed=seed)
    moved = any(keepers[p] not in (-1, van) for van, tour in enumerate(routes.tours) for p in tour)
    if moved or set(routes.unserved) - set(earlier.unserved):
        routes = solve(
            weighted, seed=seed, rounds=ALNS.refit_rounds, start=routes, deadline=deadline
        )
    return routes


def _weighted(
    problem: RoutingProblem, keepers: Ints, changed: Bools, unserved: list[int]
) -> RoutingProblem:
    """A move costs more than any new tour, and an unserved order more than many moves."""
    out = np.asarray(problem.distance[0, np.arange(problem.customers + 1)])
    farthest = 1 + out[out < NO_ROAD / 2].max(initial=0)
    tours = (
        van.fixed_cost
        + van.minute_cost * (van.closes - van.opens)
        + 4 * van.distance_rate * farthest
        for van in problem.vehicles
    )
    move, needs = 2 * max(tours, default=1.0), problem.needs
    own = ~np.isnan(needs.penalty) & (keepers < 0)
    penalty = np.where(own, needs.penalty, ALNS.most_moves * move)
    penalty[unserved] = np.minimum(problem.penalties[unserved], move / 2)
    rank = np.unique(needs.priority, return_inverse=True)[1]
    priority = rank + (rank.max() + 1.0) * (keepers >= 0) * (2 - changed)
    priority[unserved] = -1
    needs = replace(needs, penalty=penalty, priority=priority)
    return replace(problem, given_needs=needs, keeping=Keeping(keepers, move))


def as_before(problem: RoutingProblem, routes: Routes, earlier: Routes) -> Routes:
    """Give each vehicle its earlier order of stops and its earlier departure, where they hold.

    Promises were worked out from those, and the drivers may have seen them.
    """
    tours, plans = list(routes.tours), list(routes.itineraries)
    for number, van in enumerate(problem.vehicles):
        old, plan = earlier.tours[number], earlier.itineraries[number]
        if not (old and tours[number]):
            continue
        same = [(old, plan)] if set(old) == set(tours[number]) else []
        for tour, own in (*same, (tours[number], replace(plans[number], departure=plan.departure))):
            if kept := next(_sound(problem, van, tour, own), None):
                tours[number], plans[number] = tour, kept
                break
    return costed(problem, replace(routes, tours=tuple(tours), itineraries=tuple(plans)))


def _sound(
    problem: RoutingProblem, van: Vehicle, tour: tuple[int, ...], plan: Itinerary
) -> Iterator[Itinerary]:
    """Yield the itineraries with this departure that hold: its own break first, then the best."""
    shifts = (0.0, -_HALF_A_SECOND, _HALF_A_SECOND)
    for rests in (
        [plan.rest],
        range(NO_BREAK, 2 * (len(tour) + len(plan.reloads)) * bool(van.rest)),
    ):
        for shift in shifts:
            tried = (Itinerary(plan.departure + shift, plan.reloads, rest) for rest in rests)
            sound = [each for each in tried if not tour_faults(problem, van, tour, each)]
            yield from sorted(sound, key=lambda each: timetable(problem, van, tour, each).back)

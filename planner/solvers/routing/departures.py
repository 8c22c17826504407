"""A vehicle leaves the depot later where it would otherwise wait at its first stop."""

import math
from dataclasses import replace

from planner.model.fleet import Vehicle
from planner.model.routes import NO_BREAK, Itinerary, Routes, RoutingProblem
from planner.solvers.routing.checker import timetable, timetables, tour_faults

MARGIN = 10.0
"""A first leg that is three deviations slow still leaves this many minutes to spare."""
_USUAL_SPREAD = 0.25


def leave_later(problem: RoutingProblem, routes: Routes, spread: float | None = None) -> Routes:
    """`spread` is a leg's deviation over its mean. Paid hours get a margin only if it is known."""
    plans = routes.itineraries or [Itinerary(float(van.opens)) for van in problem.vehicles]
    later = tuple(
        later_itinerary(problem, *each, spread) if each[1] else each[2]
        for each in zip(problem.vehicles, routes.tours, plans, strict=True)
    )
    routes = replace(routes, itineraries=later)
    if not any(van.minute_cost for van in problem.vehicles):
        return routes
    return replace(routes, vehicle_cost=sum(t.vehicle_cost for t in timetables(problem, routes)))


def whole_five(minutes: float) -> float:
    return 5.0 * math.floor(minutes / 5)


def later_itinerary(
    problem: RoutingProblem,
    vehicle: Vehicle,
    tour: tuple[int, ...],
    plan: Itinerary,
    spread: float | None,
) -> Itinerary:
    """The router's own departure is the earliest or, where the duration counts, the latest."""
    if vehicle.minute_cost and not spread:
        return plan
    table = timetable(problem, vehicle, tour, plan)
    slow = 1 + 3 * (_USUAL_SPREAD if spread is None else spread)
    leg, by_hour = problem.minutes[problem.home(vehicle), tour[0]], problem.features.by_hour
    due = table.orders[0].start if vehicle.minute_cost else table.orders[0].window[0]
    wanted = max(whole_five(float(by_hour.arrive(due - MARGIN, -slow * leg))), vehicle.opens)
    for departure in (wanted, max(wanted, table.back - vehicle.max_duration)):
        for rest in (NO_BREAK, plan.rest):
            other = Itinerary(float(departure), plan.reloads, rest)
            if not tour_faults(problem, vehicle, tour, other):
                return other
    return plan

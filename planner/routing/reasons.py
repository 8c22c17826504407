"""Why a customer is unserved, in words that point to the cure."""

from dataclasses import replace

import numpy as np

from planner.model.arrays import Floats
from planner.model.clock import TOLERANCE
from planner.model.routes import Routes, RoutingProblem
from planner.model.travel import NO_ROAD
from planner.routing.checker import timetables
from planner.routing.limits import binding_limits


def unserved_reasons(problem: RoutingProblem, routes: Routes) -> dict[int, str]:
    """The reason for each unserved place."""
    if problem.rich and problem.vehicles:
        return binding_limits(problem, routes)
    gaps = _gaps(problem, replace(routes, itineraries=()))
    return {
        place: _impossible(problem, place) or _left_out(problem, place, gaps)
        for place in routes.unserved
    }


def _impossible(problem: RoutingProblem, place: int) -> str | None:
    """What stops even a vehicle that has nothing else to do."""
    if not problem.vehicles:
        return "no vehicle works on this day"
    size, latest = problem.size[place], problem.latest[place] + TOLERANCE
    able = [vehicle for vehicle in problem.vehicles if size <= vehicle.capacity + TOLERANCE]
    if not able:
        largest = max(vehicle.capacity for vehicle in problem.vehicles)
        return f"too large: its size is {size:g}, and the largest vehicle's capacity is {largest:g}"
    if problem.earliest[place] > latest:
        return "its window ends before it starts"
    out, home = problem.minutes[0, place], problem.minutes[place, 0]
    if max(out, home, problem.distance[0, place], problem.distance[place, 0]) >= NO_ROAD / 2:
        return "no road joins it to the depot"
    able = [vehicle for vehicle in able if vehicle.opens + out <= latest]
    if not able:
        return "no vehicle that can carry it can reach it before its window ends"
    work = problem.service[place] + home
    if all(max(v.opens + out, problem.earliest[place]) + work > v.closes + TOLERANCE for v in able):
        return "no vehicle can serve it in its window and be back before its shift ends"
    return None


def _gaps(problem: RoutingProblem, routes: Routes) -> Floats:
    """A row for each leg: its two places, its earliest start and latest end, and the room left."""
    rows = []
    for vehicle, table in zip(problem.vehicles, timetables(problem, routes), strict=True):
        after, due, room = 0, vehicle.closes, vehicle.capacity - table.load
        for visit in reversed(table.visits):
            place = visit.place
            rows.append((place, after, visit.end, due, room))
            due -= problem.minutes[place, after] + problem.service[place]
            after, due = place, min(due, problem.latest[place])
        rows.append((0, after, table.departure, due, room))
    return np.array(rows, dtype=float).reshape(-1, 5)


def _left_out(problem: RoutingProblem, place: int, gaps: Floats) -> str:
    before, after = gaps[:, :2].T.astype(int)
    leaves, due, room = gaps[:, 2:].T
    roomy = problem.size[place] <= room + TOLERANCE
    if not roomy.any():
        return "no vehicle has capacity left for it"
    start = np.maximum(leaves + problem.minutes[before, place], problem.earliest[place])
    onward = start + problem.service[place] + problem.minutes[place, after]
    fits = roomy & (start <= problem.latest[place] + TOLERANCE) & (onward <= due + TOLERANCE)
    if not fits.any():
        return "no vehicle that can carry it has time left for it in its window"
    distance = problem.distance
    detour = distance[before, place] + distance[place, after] - distance[before, after]
    if detour[fits].min() >= problem.penalty:
        return "the detour costs more than leaving it unserved: raise costs.unserved to serve it"
    return "it was left out, though a route has room for it"

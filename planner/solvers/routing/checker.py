"""Checks routes in plain Python. It shares no code with the kernels, so it can catch them out."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Literal

import numpy as np

from planner.model.arrays import Floats
from planner.model.clock import TOLERANCE
from planner.model.fleet import Break, Vehicle
from planner.model.routes import Itinerary, Matrix, Routes, RoutingProblem
from planner.model.travel import NO_ROAD


@dataclass(frozen=True)
class Visit:
    """A vehicle reaches an order, a break or a reload by a drive of `leg` minutes.

    A pause has the place where it is taken. `window` is the one that the visit waited for.
    """

    place: int
    leg: float
    arrival: float
    start: float
    end: float
    kind: Literal["depot", "order", "break", "reload"] = "order"
    window: tuple[float, float] = (math.nan, math.nan)

    @property
    def wait(self) -> float:
        return self.start - self.arrival


@dataclass(frozen=True)
class Timetable:
    """The tour is driven as early as its departure allows, and returns to the depot at `back`."""

    departure: float
    visits: tuple[Visit, ...]
    back: float
    distance: float
    load: float
    vehicle_cost: float = 0.0

    @property
    def orders(self) -> list[Visit]:
        return [visit for visit in self.visits if visit.kind == "order"]


def legs(tour: Sequence[int], home: int = 0) -> list[tuple[int, int]]:
    """List the arcs of a tour, from the depot and back. An idle vehicle drives none."""
    return list(pairwise([home, *tour, home])) if tour else []


def timetable(
    problem: RoutingProblem, vehicle: Vehicle, tour: Sequence[int], plan: Itinerary | None = None
) -> Timetable:
    plan, home = plan or Itinerary(float(vehicle.opens)), problem.home(vehicle)
    if not tour:
        return Timetable(plan.departure, (), plan.departure, 0.0, 0.0)
    trips, visits = _trips(tour, plan), []
    halts = [(place, trip) for trip in trips for place in (home, *trip)][1:]
    here, clock, by_hour = home, plan.departure, problem.features.by_hour
    path = [home, *(place for place, _ in halts), home]
    lengths, minutes = _along(problem.distance, path), _along(problem.minutes, path)
    rest = vehicle.rest or Break(0.0)
    bound = plan.departure < rest.earliest or rest.after == math.inf
    may_rest = rest.earliest, rest.latest if bound else math.inf

    def halt(kind: Any, leg: float, window: tuple[float, float], length: float) -> float:
        start = max(clock, window[0])
        visits.append(Visit(here, leg, clock, start, start + length, kind, window))
        return start + length

    for number, (place, trip) in enumerate(halts):
        arrival = float(by_hour.arrive(clock, minutes[number]))
        parks = here == home or lengths[number] > 0
        leg, here, clock = arrival - clock, place, arrival
        if plan.rest == 2 * number and vehicle.rest:
            clock, leg = halt("break", leg, may_rest, rest.length), 0.0
        if place == home:
            ready = float(problem.needs.ready[trip].max())
            clock = halt("reload", leg, (ready, math.inf), vehicle.reload or 0.0)
        else:
            length = float(problem.service[place] + parks * problem.features.parking)
            clock = halt("order", leg, _next_window(problem, place, clock), length)
        if plan.rest == 2 * number + 1 and vehicle.rest:
            clock = halt("break", 0.0, may_rest, rest.length)
    back = float(by_hour.arrive(clock, minutes[-1]))
    own_rate = (vehicle.distance_rate - 1) * math.fsum(lengths)
    return Timetable(
        departure=plan.departure,
        visits=tuple(visits),
        back=back,
        distance=math.fsum(lengths),
        load=math.fsum(problem.size[place] for place in tour),
        vehicle_cost=vehicle.fixed_cost + own_rate + vehicle.minute_cost * (back - plan.departure),
    )


def _along(matrix: Matrix, path: list[int]) -> list[float]:
    """Look up all the legs of a path at once, which is quicker than one at a time."""
    return list(np.asarray(matrix[path[:-1], path[1:]], dtype=float).tolist())


def _trips(tour: Sequence[int], plan: Itinerary) -> list[list[int]]:
    cuts = [at for at, place in enumerate(tour) if at == 0 or place in plan.reloads]
    return [list(tour[first:last]) for first, last in pairwise([*cuts, len(tour)])]


def _next_window(problem: RoutingProblem, place: int, clock: float) -> tuple[float, float]:
    """Give the place's first window that has not ended, or else its last."""
    start, end = float(problem.earliest[place]), float(problem.latest[place])
    for closes, opens in problem.needs.gaps[place].tolist():
        if max(clock, start) <= closes + TOLERANCE and closes < opens:
            return start, min(closes, end)
        start = max(start, opens)
    return start, end


def _with_plans(problem: RoutingProblem, routes: Routes) -> list[tuple[Any, ...]]:
    plans = routes.itineraries or [None] * len(routes.tours)
    return list(zip(problem.vehicles, routes.tours, plans, strict=True))


def timetables(problem: RoutingProblem, routes: Routes) -> list[Timetable]:
    return [timetable(problem, *each) for each in _with_plans(problem, routes)]


def costed(problem: RoutingProblem, routes: Routes) -> Routes:
    """Work out the distance and the vehicles' cost anew, for routes that were put together."""
    tables = timetables(problem, routes)
    driven, paid = (math.fsum(getattr(t, n) for t in tables) for n in ("distance", "vehicle_cost"))
    return replace(routes, distance=driven, vehicle_cost=paid)


def tour_faults(
    problem: RoutingProblem, vehicle: Vehicle, tour: Sequence[int], plan: Itinerary | None = None
) -> list[str]:
    """Say why the vehicle cannot drive the tour. Each test is written so that NaN fails it."""
    return _faults(problem, vehicle, tour, plan, timetable(problem, vehicle, tour, plan))


def _faults(
    problem: RoutingProblem,
    vehicle: Vehicle,
    tour: Sequence[int],
    plan: Itinerary | None,
    table: Timetable,
) -> list[str]:
    if not tour:
        return []
    trips = _trips(tour, plan or Itinerary(0.0))
    home = problem.home(vehicle)
    path = [home, *(place for trip in trips for place in (*trip, home))]
    ways = _along(problem.distance, path), _along(problem.minutes, path)
    faults = [
        f"drives from place {tail} to place {head}, where there is no road"
        for (tail, head), distance, minutes in zip(pairwise(path), *ways, strict=True)
        if not (distance < NO_ROAD / 2 and minutes < NO_ROAD / 2)
    ]
    faults += [
        f"starts {f'place {v.place}' if v.kind == 'order' else 'its break'} at {v.start:g}, "
        f"after {v.window[1]:g}"
        for v in table.visits
        if not v.start <= v.window[1] + TOLERANCE
    ]
    faults += [
        *_shift_faults(problem, vehicle, table, trips),
        *_load_faults(problem, vehicle, trips),
    ]
    return [f"vehicle {vehicle.name} {fault}" for fault in faults]


def _shift_faults(
    problem: RoutingProblem, vehicle: Vehicle, table: Timetable, trips: list[list[int]]
) -> Iterator[str]:
    first, rest = max(vehicle.opens, problem.needs.ready[trips[0]].max()), vehicle.rest
    if not table.departure >= first - TOLERANCE:
        yield f"leaves at {table.departure:g}, before its shift or its goods, at {first:g}"
    if not table.back <= vehicle.closes + TOLERANCE:
        yield f"is back at {table.back:g}, after its shift ends at {vehicle.closes:g}"
    if table.back - table.departure > vehicle.max_duration + TOLERANCE:
        yield f"is out for {table.back - table.departure:g}, over {vehicle.max_duration:g}"
    owed = rest and table.departure < rest.earliest and table.back > rest.latest + TOLERANCE
    if owed and not any(visit.kind == "break" for visit in table.visits):
        yield "takes no break"
    breaks = [(visit.start, visit.end) for visit in table.visits if visit.kind == "break"]
    ends = [table.departure, *(time for each in breaks for time in each), table.back]
    for start, end in zip(ends[::2], ends[1::2], strict=True):
        if rest and end - start > rest.after + TOLERANCE:
            yield f"works for {end - start:g} with no break, over {rest.after:g}"
    if table.distance > vehicle.max_distance + TOLERANCE:
        yield f"drives {table.distance:g}, over its range of {vehicle.max_distance:g}"


def on_board(problem: RoutingProblem, trip: list[int]) -> Floats:
    """Give a trip's load in each capacity, as it leaves the depot and after each stop."""
    sizes = np.column_stack([problem.size[trip], problem.needs.more_sizes[trip]])
    change = problem.needs.pickups[trip, : sizes.shape[1]] - sizes
    return np.cumsum(np.vstack([sizes.sum(axis=0), change]), axis=0)


def _load_faults(
    problem: RoutingProblem, vehicle: Vehicle, trips: list[list[int]]
) -> Iterator[str]:
    if len(trips) > 1 and vehicle.reload is None:
        yield "reloads, which it may not"
    for trip in trips:
        loads = on_board(problem, trip).max(axis=0)
        for load, most in zip(loads, (vehicle.capacity, *vehicle.more_capacity), strict=False):
            if not load <= most + TOLERANCE:
                yield f"carries {load:g}, over its capacity of {most:g}"
        for place in trip:
            if int(problem.needs.skills[place]) & ~vehicle.skills:
                yield f"lacks a skill for place {place}"


def check(problem: RoutingProblem, routes: Routes) -> list[str]:
    """List every fault in the routes, in words. Sound routes have none."""
    if len(routes.tours) != len(problem.vehicles):
        return [f"there are {len(routes.tours)} tours for {len(problem.vehicles)} vehicles"]
    listed = Counter(place for tour in (*routes.tours, routes.unserved) for place in tour)
    customers = range(1, problem.customers + 1)
    if strangers := sorted(set(listed) - set(customers)):
        return [f"place {place} is not a customer" for place in strangers]
    faults = [
        f"place {place} is listed {listed[place]} times, not once"
        for place in customers
        if listed[place] != 1
    ]
    tables = timetables(problem, routes)
    for (vehicle, tour, plan), table in zip(_with_plans(problem, routes), tables, strict=True):
        faults += _faults(problem, vehicle, tour, plan, table)
    driven, paid = (math.fsum(getattr(t, n) for t in tables) for n in ("distance", "vehicle_cost"))
    if not math.isclose(paid, routes.vehicle_cost, rel_tol=1e-7, abs_tol=10 * TOLERANCE):
        faults.append(f"the vehicles' cost is given as {routes.vehicle_cost}, but is {paid}")
    if not math.isclose(driven, routes.distance, rel_tol=1e-9, abs_tol=TOLERANCE):
        faults.append(f"the distance is given as {routes.distance}, but the tours drive {driven}")
    return faults

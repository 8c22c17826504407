"""Checks routes in plain Python. It shares no code with the kernels, so it can catch them out."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from planner.model.clock import TOLERANCE
from planner.model.problem import Vehicle
from planner.model.routes import Routes, RoutingProblem
from planner.model.travel import NO_ROAD


@dataclass(frozen=True)
class Visit:
    """A stop, reached by a leg of that many minutes."""

    place: int
    leg: float
    arrival: float
    start: float
    end: float

    @property
    def wait(self) -> float:
        return self.start - self.arrival


@dataclass(frozen=True)
class Timetable:
    """A tour driven as early as it can be. `back` is the return to the depot."""

    departure: float
    visits: tuple[Visit, ...]
    back: float
    distance: float
    load: float


def legs(tour: Sequence[int]) -> list[tuple[int, int]]:
    """The arcs of a tour, from the depot and back. An idle vehicle drives none."""
    return list(pairwise([0, *tour, 0])) if tour else []


def timetable(problem: RoutingProblem, vehicle: Vehicle, tour: Sequence[int]) -> Timetable:
    visits = []
    here, clock = 0, float(vehicle.opens)
    for place in tour:
        leg = float(problem.minutes[here, place])
        start = max(clock + leg, float(problem.earliest[place]))
        visits.append(Visit(place, leg, clock + leg, start, start + float(problem.service[place])))
        here, clock = place, visits[-1].end
    return Timetable(
        departure=float(vehicle.opens),
        visits=tuple(visits),
        back=clock + float(problem.minutes[here, 0]) if tour else clock,
        distance=math.fsum(problem.distance[arc] for arc in legs(tour)),
        load=math.fsum(problem.size[place] for place in tour),
    )


def timetables(problem: RoutingProblem, routes: Routes) -> list[Timetable]:
    """One for each vehicle."""
    pairs = zip(problem.vehicles, routes.tours, strict=True)
    return [timetable(problem, vehicle, tour) for vehicle, tour in pairs]


def tour_faults(problem: RoutingProblem, vehicle: Vehicle, tour: Sequence[int]) -> list[str]:
    """Why the vehicle cannot drive the tour. Each test is written so that NaN fails it."""
    if not tour:
        return []
    table = timetable(problem, vehicle, tour)
    faults = [
        f"drives from place {arc[0]} to place {arc[1]}, where there is no road"
        for arc in legs(tour)
        if not (problem.distance[arc] < NO_ROAD / 2 and problem.minutes[arc] < NO_ROAD / 2)
    ]
    faults += [
        f"starts place {visit.place} at {visit.start:g}, after {problem.latest[visit.place]:g}"
        for visit in table.visits
        if not visit.start <= problem.latest[visit.place] + TOLERANCE
    ]
    if not table.back <= vehicle.closes + TOLERANCE:
        faults.append(f"is back at {table.back:g}, after its shift ends at {vehicle.closes:g}")
    if not table.load <= vehicle.capacity + TOLERANCE:
        faults.append(f"carries {table.load:g}, over its capacity of {vehicle.capacity:g}")
    return [f"vehicle {vehicle.name} {fault}" for fault in faults]


def check(problem: RoutingProblem, routes: Routes) -> list[str]:
    """Every fault in the routes, in words. Sound routes have none."""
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
    for vehicle, tour in zip(problem.vehicles, routes.tours, strict=True):
        faults += tour_faults(problem, vehicle, tour)
    driven = math.fsum(table.distance for table in timetables(problem, routes))
    if not math.isclose(driven, routes.distance, rel_tol=1e-9, abs_tol=TOLERANCE):
        faults.append(f"the distance is given as {routes.distance}, but the tours drive {driven}")
    return faults

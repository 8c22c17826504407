"""A problem and its routes are converted to the kernels' arrays, and back."""

import math
from collections.abc import Sequence

import numpy as np

from planner.model.arrays import Floats, Records
from planner.model.fleet import MAX_CAPACITIES, NO_CAPACITY_LIMIT, Break, Features, Vehicle
from planner.model.routes import Itinerary, Routes, RoutingProblem
from planner.model.travel import Travel
from planner.solvers.routing.data import (
    SLACK,
    STOP,
    VEHICLE,
    DayData,
    Lines,
    Tours,
    Uses,
    Workspace,
    new_workspace,
)
from planner.solvers.travel.legs import EARTH_KM, StraightLegs, in_space

NO_MATRICES = np.zeros((0, 0, 0))
_NO_BREAK = Break(0.0)


def day_data(problem: RoutingProblem) -> DayData:
    places, needs = problem.customers + 1, problem.needs
    stops = np.zeros(len(problem.distance), dtype=STOP)
    own = stops[1:places]
    own["earliest"], own["latest"] = problem.earliest[1:], problem.latest[1:] + SLACK
    own["service"], own["order"] = problem.service[1:], np.arange(1, places)
    sizes = np.column_stack([problem.size, needs.more_sizes])[1:]
    own["sizes"][:, : sizes.shape[1]] = sizes
    own["skills"], own["ready"] = needs.skills[1:], needs.ready[1:]
    own["gap_count"] = needs.gaps.shape[1] * needs.gaps[1:].any(axis=(1, 2))
    ends = (needs.gaps + np.array([SLACK, 0])).reshape(places, -1)[1:]
    own["gaps"][:, : ends.shape[1]] = ends
    own["pickups"], own["surcharge"] = needs.pickups[1:], problem.weights[1:] - problem.penalty
    legs, lines = problem.distance, Lines()
    if isinstance(legs, StraightLegs) and isinstance(problem.minutes, StraightLegs):
        matrices, lines = NO_MATRICES, lines_of(legs.travel)
        set_points(stops, in_space(legs.points, legs.travel.geographic))
    else:
        matrices = _matrices(problem)
    fleet, features = new_fleet(problem.vehicles), problem.features
    fleet["evenness"], fleet["even_from"] = problem.evenness
    asked = {name: bool(own[name].any()) for name in ("ready", "pickups")}
    uses = uses_of(
        features,
        fleet,
        gaps=bool(needs.gaps.any()),
        penalties=bool(own["surcharge"].any()),
        **asked,
    )
    if problem.keeping:
        own["keeper"] = problem.keeping.vehicles[1:] + 1
        uses = uses._replace(move_cost=float(problem.keeping.cost))
    counts = problem.customers, len(fleet), problem.customers
    penalty = float(problem.penalty)
    return DayData(matrices, stops, fleet, periods_of(features), *counts, penalty, lines, uses)


def _matrices(problem: RoutingProblem) -> Floats:
    ways = [np.asarray(problem.distance), np.asarray(problem.minutes)]
    if not all(np.array_equal(way, way.T) for way in ways):
        ways += [way.T for way in ways]
    matrices = np.array(ways, dtype=float, order="C")
    homes = [0, *range(problem.customers + 1, len(problem.distance))]
    matrices[:, homes, homes] = 0
    return matrices


def set_points(stops: Records, points: Floats) -> None:
    stops["x"], stops["y"], stops["z"] = points.T


def lines_of(travel: Travel) -> Lines:
    curvature = 1 / (2 * EARTH_KM) ** 2 if travel.geographic else 0.0
    return Lines(float(travel.detour), 60 / travel.speed, curvature)


def new_fleet(vehicles: Sequence[Vehicle]) -> Records:
    unlimited = (NO_CAPACITY_LIMIT,) * MAX_CAPACITIES
    rows = [
        (
            van.skills,
            van.depot,
            van.opens,
            van.closes + SLACK,
            van.max_duration + SLACK,
            van.fixed_cost,
            van.minute_cost,
            -1.0 if van.reload is None else van.reload,
            rest.length,
            rest.earliest,
            rest.latest + SLACK,
            rest.after + SLACK,
            -math.inf,
            van.max_distance + SLACK,
            van.distance_rate,
            0.0,
            0.0,
            tuple(most + SLACK for most in capacities[:MAX_CAPACITIES]),
        )
        for van in vehicles
        for rest in [van.rest or _NO_BREAK]
        for capacities in [(van.capacity, *van.more_capacity, *unlimited)]
    ]
    kinds: dict[object, int] = {}
    return np.array([(kinds.setdefault(row, n), *row) for n, row in enumerate(rows)], VEHICLE)


def periods_of(features: Features) -> Floats:
    if not features.by_hour:
        return np.zeros((0, 2))
    ends, factors = zip(*features.by_hour.steps, strict=True)
    return np.column_stack([[*ends, math.inf], [1.0, *factors]])


def uses_of(
    features: Features,
    fleet: Records,
    *,
    ready: bool,
    pickups: bool,
    gaps: bool = False,
    penalties: bool = False,
) -> Uses:
    """The flags say whether any order has late goods, pickups, several windows or a penalty."""
    opening = fleet["fixed_cost"] + fleet["minute_cost"] * (fleet["closes"] - fleet["opens"]) / 4
    breaks, limits = fleet["break_length"].any(), fleet[["max_duration", "break_after"]].tolist()
    return Uses(
        trips=bool(ready or pickups or (fleet["reload"] >= 0).any()),
        clocks=bool(ready or gaps or breaks or features.by_hour or features.parking),
        spans=bool(fleet["minute_cost"].any() or np.isfinite(limits).any()),
        ready=ready,
        pickups=pickups,
        ranges=bool(
            np.isfinite(fleet["max_distance"]).any() or (fleet["distance_rate"] != 1).any()
        ),
        penalties=penalties,
        move_cost=0.0,
        mixed=bool(opening.any() or fleet["kind"].any()),
        capacities=len(features.capacities),
        depots=int(fleet["depot"].max(initial=0)) + 1,
        parking=float(features.parking),
        fastest=float(periods_of(features)[:, 1].min(initial=1.0)),
        opening=float(opening.max(initial=0.0)),
    )


def workspace_for(day: DayData, seed: int = 0) -> Workspace:
    return new_workspace(day.customers, day.vehicles, seed)


def read_routes(tours: Tours, vehicles: int) -> Routes:
    used, places, itineraries = tours.tours[:vehicles], [], []
    for row, (length, departure, rest) in zip(
        tours.visits, used[["length", "departure", "rest"]].tolist(), strict=False
    ):
        own = row["place"][1 : length + 1]
        reloads = own[row["reload"][1 : length + 1] > 0]
        places.append(tuple(own.tolist()))
        itineraries.append(Itinerary(departure, tuple(reloads.tolist()), rest))
    unserved = tuple(sorted(tours.bank[1 : tours.bank[0] + 1].tolist()))
    distance, cost = float(used["distance"].sum()), float(used["cost"].sum())
    return Routes(tuple(places), unserved, distance, tuple(itineraries), cost)


def load_tours(tours: Tours, customers: int, start: Routes | None) -> None:
    """Whoever is in none of the start's tours goes to the bank."""
    left = set(range(1, customers + 1))
    for vehicle, tour in enumerate(start.tours[: len(tours.tours) - 1] if start else ()):
        places = [place for place in dict.fromkeys(tour) if place in left]
        left.difference_update(places)
        visits = tours.visits[vehicle, 1 : len(places) + 1]
        visits["place"], tours.tours["length"][vehicle] = places, len(places)
        reloads = start.itineraries[vehicle].reloads if start and start.itineraries else ()
        visits["reload"] = [place in reloads for place in places] if reloads else 0
    tours.bank[: len(left) + 1] = [len(left), *sorted(left)]

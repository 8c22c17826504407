"""From a problem and its routes to the arrays of the kernels, and back."""

import numpy as np

from planner.model.routes import Itinerary, Routes, RoutingProblem
from planner.routing.data import (
    SLACK,
    STOP,
    TOUR,
    DayData,
    Tours,
    Workspace,
    new_fleet,
    new_workspace,
)
from planner.routing.rich.data import RICH_STOP, RICH_TOUR, new_rich, rich_fleet, set_needs


def day_data(problem: RoutingProblem) -> DayData:
    places, rich = problem.customers + 1, problem.rich
    stops = np.zeros(places, dtype=RICH_STOP if rich else STOP)
    stops["earliest"], stops["latest"] = problem.earliest, problem.latest + SLACK
    stops["service"], stops["size"] = problem.service, problem.size
    whole = problem.distance, problem.minutes
    distance, minutes = (np.array(m[:places, :places], dtype=float, order="C") for m in whole)
    fleet, more = (rich_fleet if rich else new_fleet)(problem.vehicles), None
    if rich:
        set_needs(stops, problem.needs)
        homes = [0, *range(places, len(problem.distance))]
        ways = [m[homes, :places] for m in whole] + [m[:places, homes].T for m in whole]
        depots = np.ascontiguousarray(np.stack(ways, axis=2), dtype=float)
        depots[:, 0] = 0
        distance[0], minutes[0], distance[:, 0], minutes[:, 0] = depots.min(axis=0).T
        more = new_rich(problem.features, fleet, depots, bool(problem.needs.gaps.any()))
    distance[0, 0] = minutes[0, 0] = 0
    distance_in, minutes_in = (
        m if np.array_equal(m, m.T) else m.T.copy() for m in (distance, minutes)
    )
    counts = problem.customers, len(fleet), float(problem.penalty)
    return DayData(distance, minutes, distance_in, minutes_in, stops, fleet, *counts, more)


def workspace_for(day: DayData, seed: int = 0) -> Workspace:
    tour = TOUR if day.rich is None else RICH_TOUR
    return new_workspace(len(day.stops) - 1, day.vehicles, seed, tour)


def read_routes(tours: Tours, vehicles: int) -> Routes:
    used = tours.tours[:vehicles]
    visits = [tours.visits[v, 1 : n + 1] for v, n in enumerate(used["length"].tolist())]
    places = tuple(tuple(own["place"].tolist()) for own in visits)
    unserved = tuple(sorted(tours.bank[1 : tours.bank[0] + 1].tolist()))
    if used.dtype == TOUR:
        return Routes(places, unserved, float(used["distance"].sum()))
    itineraries = tuple(
        Itinerary(departure, tuple(own["place"][own["reload"] > 0].tolist()), rest)
        for own, (departure, rest) in zip(visits, used[["departure", "rest"]].tolist(), strict=True)
    )
    return Routes(
        places, unserved, float(used["distance"].sum()), itineraries, float(used["cost"].sum())
    )


def load_tours(tours: Tours, customers: int, start: Routes | None) -> None:
    """Whoever is in none of the start's tours goes to the bank."""
    left = set(range(1, customers + 1))
    for vehicle, tour in enumerate(start.tours[: len(tours.tours)] if start else ()):
        places = [place for place in dict.fromkeys(tour) if place in left]
        left.difference_update(places)
        visits = tours.visits[vehicle, 1 : len(places) + 1]
        visits["place"], tours.tours["length"][vehicle] = places, len(places)
        if start and start.itineraries:
            visits["reload"] = [place in start.itineraries[vehicle].reloads for place in places]
    tours.bank[: len(left) + 1] = [len(left), *sorted(left)]

"""Each unserved customer gets a reason, in words that point to the remedy."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from planner.model.arrays import Ints
from planner.model.clock import TOLERANCE
from planner.model.control import Deadline
from planner.model.routes import Routes, RoutingProblem
from planner.model.travel import NO_ROAD
from planner.solvers.engine.parallel.workers import side_by_side
from planner.solvers.routing.limits import HAS_ROOM, Pricer, Words, binding_limits

NOT_TRIED = "the time limit ended before it was tried: raise --time-limit"
NOT_KNOWN = "it was not placed, and the time limit ended before the reason was found"


def unserved_reasons(
    problem: RoutingProblem, routes: Routes, deadline: Deadline | None = None
) -> dict[int, str]:
    """Give each unserved place a reason, which is `NOT_KNOWN` if the deadline comes first."""
    if not (problem.vehicles and routes.unserved):
        return dict.fromkeys(routes.unserved, "no vehicle works on this day")

    def find() -> dict[int, str]:
        found: dict[int, str] = {}
        for places, words in (binding_limits if problem.rich else _plain_limits)(problem, routes):
            for place in places.tolist():
                found.setdefault(place, words if isinstance(words, str) else words(place))
        return found

    [found] = side_by_side([find], stop_at=deadline)
    reasons = {place: found.get(place, NOT_KNOWN) for place in routes.unserved}
    if routes.cut_short:
        return {p: NOT_TRIED if why in (HAS_ROOM, NOT_KNOWN) else why for p, why in reasons.items()}
    return reasons


def _plain_limits(problem: RoutingProblem, routes: Routes) -> Iterator[tuple[Ints, Words]]:
    """Yield places with a reason that applies to them. A place keeps the first that names it."""
    places = np.array(routes.unserved)
    yield from _impossible(problem, places)
    loads = [problem.size[list(tour)].sum() for tour in routes.tours]
    room = max(van.capacity - load for van, load in zip(problem.vehicles, loads, strict=True))
    yield places[problem.size[places] > room + TOLERANCE], "no vehicle has capacity left for it"
    pricer = Pricer(problem)
    costs = pricer.costs(pricer.day, routes, places)
    yield places[np.isinf(costs)], "no vehicle that can carry it has time left for it in its window"
    yield (
        places[costs >= problem.penalty],
        "the detour costs more than leaving it unserved: raise costs.unserved to serve it",
    )
    yield places[costs < problem.penalty], HAS_ROOM


def _impossible(problem: RoutingProblem, places: Ints) -> Iterator[tuple[Ints, Words]]:
    """Find what stops even a vehicle that has nothing else to do."""
    kinds = {(van.capacity, van.opens, van.closes) for van in problem.vehicles}
    capacity, opens, closes = np.array(list(kinds)).T[:, :, None]
    earliest, latest = problem.earliest[places], problem.latest[places] + TOLERANCE
    able = problem.size[places] <= capacity + TOLERANCE
    yield places[~able.any(axis=0)], partial(_too_large, problem, capacity.max())
    yield places[earliest > latest], "its window ends before it starts"
    out, home = problem.minutes[0, places], problem.minutes[places, 0]
    ways = out, home, problem.distance[0, places], problem.distance[places, 0]
    yield places[np.max(ways, axis=0) >= NO_ROAD / 2], "no road joins it to the depot"
    able &= opens + out <= latest
    yield (
        places[~able.any(axis=0)],
        "no vehicle that can carry it can reach it before its window ends",
    )
    able &= np.maximum(opens + out, earliest) + problem.service[places] + home <= closes + TOLERANCE
    yield (
        places[~able.any(axis=0)],
        "no vehicle can serve it in its window and be back before its shift ends",
    )


def _too_large(problem: RoutingProblem, largest: float, place: int) -> str:
    size = problem.size[place]
    return f"too large: its size is {size:g}, and the largest vehicle's capacity is {largest:g}"

"""On a rich day, the limit that stops an order is the one whose lifting would let it in."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.clock import hhmm
from planner.model.routes import Routes, RoutingProblem
from planner.model.travel import NO_ROAD
from planner.solvers.routing.alns import PRICE_ONLY, advance
from planner.solvers.routing.arrays import day_data, load_tours, workspace_for
from planner.solvers.routing.data import DayData

Lift = Callable[[DayData], DayData]
Words = str | Callable[[int], str]
"""A reason is a text, or a function that makes one for a place."""
HAS_ROOM = "it was left out, though a route has room for it"
_LONG = 1e7


class Pricer:
    """A pricer finds what it would cost to add each of some places, alone, to given routes."""

    def __init__(self, problem: RoutingProblem) -> None:
        self.day = day_data(problem)._replace(penalty=NO_ROAD / 4)
        self._work = workspace_for(self.day)

    def costs(self, day: DayData, routes: Routes, places: Ints) -> Floats:
        """A cost is infinite where the place fits nowhere, and NaN if the work was stopped."""
        work = self._work
        if work.stop[0] or not len(places):
            return np.full(len(places), np.nan)
        load_tours(work.trial, day.customers, routes)
        work.trial.bank[: len(places) + 1] = np.append(len(places), places)
        advance(day, work, PRICE_ONLY, 0, 0.0, 0.0)
        return np.asarray(work.keys[places])


def binding_limits(problem: RoutingProblem, routes: Routes) -> Iterator[tuple[Ints, Words]]:
    """Give the unserved places their reasons. Limits are lifted singly, and then cumulatively."""
    pricer, places = Pricer(problem), np.array(routes.unserved)
    day, idle = pricer.day, Routes(((),) * len(routes.tours), (), 0.0)
    costs = pricer.costs(day, routes, places)
    yield places[costs < problem.weights[places]], HAS_ROOM
    yield (
        places[np.isfinite(costs) & (costs >= problem.weights[places])],
        partial(_too_dear, problem),
    )
    places = places[np.isinf(costs)]
    alone = pricer.costs(day, idle, places)
    limits = list(_limits(problem))
    for left, tours, whose in (
        (places[np.isfinite(alone)], routes, "no vehicle has room left for it"),
        (places[np.isinf(alone)], idle, "no vehicle can take it"),
    ):
        lifted = day
        for number, (words, lift) in enumerate(limits * 2 if len(left) else ()):
            lifted = lift(day if number <= len(limits) else lifted)
            costs = pricer.costs(lifted, tours, left)
            yield left[np.isfinite(costs)], partial(_because, whose, words)
            left = left[np.isinf(costs)]
        yield left, "no road joins it to a depot"


def _too_dear(problem: RoutingProblem, place: int) -> str:
    key = "costs.unserved" if np.isnan(problem.needs.penalty[place]) else "its penalty"
    return f"serving it costs more than leaving it: raise {key} to serve it"


def _because(whose: str, words: Callable[[int], str], place: int) -> str:
    return f"{whose}, because of {words(place)}"


def _limits(problem: RoutingProblem) -> Iterator[tuple[Callable[[int], str], Lift]]:
    """The limits that a user is likeliest to mean come first."""
    needs, features = problem.needs, problem.features

    def skills(place: int) -> str:
        names = (n for bit, n in enumerate(features.skills) if needs.skills[place] >> bit & 1)
        unknown = ["one that is not in the fleet's skills"] * int(
            needs.skills[place] >> len(features.skills) > 0
        )
        return f"the skills that it needs: {', '.join([*names, *unknown])}"

    def capacity(kind: int, place: int) -> str:
        size = needs.more_sizes[place, kind - 1] if kind else problem.size[place]
        return f"the capacity in {features.capacities[kind]}, of which it takes {size:g}"

    yield skills, _setting("stops", skills=0)
    if needs.pickups.any():
        yield lambda _: "the room for pickups", _setting("stops", pickups=0)
    for kind in range(len(features.capacities)):
        yield partial(capacity, kind), _setting("stops", kind, sizes=0)
    yield lambda _: "the range, max_distance", _setting("fleet", max_distance=np.inf)
    yield (
        lambda p: f"the time when its goods are ready, {hhmm(needs.ready[p])}",
        _setting("stops", ready=0),
    )
    yield lambda _: "the longest tour, max_duration", _setting("fleet", max_duration=np.inf)
    yield (
        lambda _: "the driver's break",
        _setting("fleet", break_earliest=-np.inf, break_latest=-np.inf, break_after=np.inf),
    )
    yield lambda _: "the slower hours of travel.by_hour", _free_flow
    yield lambda _: "the end of the shift", _setting("fleet", closes=_LONG)
    yield lambda _: "the time windows", _setting("stops", earliest=0, latest=_LONG, gap_count=0)


def _setting(table: str, column: int | None = None, **values: float) -> Lift:
    def lift(day: DayData) -> DayData:
        records = getattr(day, table).copy()
        for name, value in values.items():
            records[name][... if column is None else (slice(None), column)] = value
        return day._replace(**{table: records})

    return lift


def _free_flow(day: DayData) -> DayData:
    periods = day.by_hour.copy()
    periods[:, 1] = np.minimum(periods[:, 1], 1)
    return day._replace(by_hour=periods)

"""Measure the legs between orders that arrive one at a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from planner.model.arrays import Floats
from planner.model.booking import Order
from planner.model.problem import Problem
from planner.model.travel import NO_ROAD, Travel
from planner.solvers.travel.legs import road_extras, straight

Legs = Callable[[Sequence[Order], Sequence[Order]], tuple[Floats, Floats]]
"""It gives distance and minutes from each origin to each goal. The depot is an order too."""


@dataclass(frozen=True)
class Network:
    depots: tuple[tuple[Order, Legs], ...]
    """Each depot comes with the legs in which it is the depot."""
    lines: Travel | None = None
    """If every leg is a straight line, this says how they are driven."""

    def between(self, origins: Sequence[Order], goals: Sequence[Order]) -> tuple[Floats, Floats]:
        return self.depots[0][1](origins, goals)

    def to_depots(self, orders: Sequence[Order]) -> Floats:
        """Give the distance and minutes out, and then home, as depots by orders by four."""
        ways = [(*legs([depot], orders), *legs(orders, [depot])) for depot, legs in self.depots]
        return np.array([np.column_stack([way.ravel() for way in own]) for own in ways])


def site_network(problem: Problem, site_of: Callable[[Order], int]) -> Network:
    """Use the problem's own legs. `site_of` places an order, where there are roads."""

    def legs(depot: Order, travel: Travel) -> tuple[Order, Legs]:
        sites = travel.sites
        if sites is None:
            return depot, travel_legs(travel)
        return depot, travel_legs(
            travel,
            road_extras(travel, sites),
            lambda o: sites.of_depot if o is depot else site_of(o),
        )

    depots = tuple(legs(Order("", "", point), travel) for point, travel in problem.depots)
    return Network(depots, None if problem.travel.sites else problem.travel)


def travel_legs(
    travel: Travel,
    extras: tuple[Floats, Floats] | None = None,
    site_of: Callable[[Order], int] = lambda order: 0,
) -> Legs:
    """Measure legs as `travel.legs.matrices` does. `extras` are what roads add."""

    def legs(origins: Sequence[Order], goals: Sequence[Order]) -> tuple[Floats, Floats]:
        line = straight(points_of(origins)[:, None], points_of(goals), travel.geographic)
        distance = travel.detour * line
        minutes = distance * 60 / travel.speed
        if extras is None:
            return distance, minutes
        pairs = np.ix_(list(map(site_of, origins)), list(map(site_of, goals)))
        return (
            np.clip(distance + extras[0][pairs], 0, NO_ROAD),
            np.clip(minutes + extras[1][pairs], 0, NO_ROAD),
        )

    return legs


def points_of(orders: Sequence[Order]) -> Floats:
    flat = chain.from_iterable([order.point for order in orders])
    return np.fromiter(flat, float, 2 * len(orders)).reshape(-1, 2)

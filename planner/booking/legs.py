"""Legs between orders that arrive one at a time."""

from collections.abc import Callable, Sequence

import numpy as np

from planner.model.arrays import Floats
from planner.model.booking import Order
from planner.model.travel import NO_ROAD, Travel
from planner.travel.legs import straight

Legs = Callable[[Sequence[Order], Sequence[Order]], tuple[Floats, Floats]]
"""Distance and minutes from each of the first to each of the second. The depot is an order too."""


def travel_legs(
    travel: Travel, extras: tuple[Floats, Floats], site_of: Callable[[Order], int]
) -> Legs:
    """As `travel.legs.matrices`. `extras` are the roads', and empty without roads."""

    def legs(origins: Sequence[Order], goals: Sequence[Order]) -> tuple[Floats, Floats]:
        line = straight(points_of(origins)[:, None], points_of(goals), travel.geographic)
        distance = travel.detour * line
        minutes = distance * 60 / travel.speed
        if not extras[0].size:
            return distance, minutes
        pairs = np.ix_(list(map(site_of, origins)), list(map(site_of, goals)))
        return (
            np.clip(distance + extras[0][pairs], 0, NO_ROAD),
            np.clip(minutes + extras[1][pairs], 0, NO_ROAD),
        )

    return legs


def points_of(orders: Sequence[Order]) -> Floats:
    return np.array([order.point for order in orders], dtype=float)

"""Drive a day's planned routes in random traffic, and count what runs late."""

from typing import NamedTuple

import numpy as np

from planner.compiled import inner
from planner.draws import Generator, below
from planner.model.arrays import Floats, Records
from planner.model.travel import Traffic
from planner.model.trip import Legs
from planner.routing.data import Tours

_DRIVES = 16
_LEG_VALUES = 1000


class Factors(NamedTuple):
    """Equally likely multiples of a driving time, for one leg and for a whole tour."""

    leg: Floats
    """Empty where driving times are certain."""
    tour: Floats


def factors(traffic: Traffic | None) -> Factors:
    if traffic is None:
        return Factors(np.zeros(0), np.zeros(0))
    from planner.travel.laws import lognormal_factor, mid_levels, quantile, triangle_bounds

    mean, sd = np.ones(1), np.full(1, traffic.spread)
    legs = Legs(traffic.law, mean, sd, *triangle_bounds(mean, sd))
    return Factors(quantile(legs, 0, mid_levels(_LEG_VALUES)), lognormal_factor(traffic.shared))


@inner
def drive(
    traffic: Factors, stops: Records, tours: Tours, vehicle: int, rng: Generator
) -> tuple[float, float]:
    """The mean number of orders that a tour starts late, and its chance of coming back late."""
    visits, length = tours.visits[vehicle], tours.tours[vehicle].length
    late = overrun = 0
    for _ in range(_DRIVES):
        clock, factor = visits[0].depart, traffic.tour[below(rng, len(traffic.tour))]
        for position in range(length + 1):
            clock += visits[position].minutes * factor * traffic.leg[below(rng, len(traffic.leg))]
            if position < length:
                stop = stops[visits[position + 1].place]
                late += clock > stop.latest
                clock = max(clock, stop.earliest) + stop.service
        overrun += clock > visits[length + 1].latest
    return late / _DRIVES, overrun / _DRIVES

"""Drive a day's planned routes in random traffic, and count what runs late."""

import math
from typing import NamedTuple

import numpy as np

from planner.compiled import by_kind, inlined
from planner.draws import Generator, below
from planner.model.arrays import Floats
from planner.model.travel import Traffic
from planner.model.trip import Legs
from planner.routing.data import DayData, Tours
from planner.routing.rich.steps import arrive, first_start, leg, service
from planner.routing.rich.timing import AS_IT_IS, trip_ready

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


@inlined
def _drive_plain(
    day: DayData, traffic: Factors, tours: Tours, vehicle: int, rng: Generator
) -> tuple[float, float]:
    """The mean number of orders that a tour starts late, and its chance of coming back late."""
    visits, length = tours.visits[vehicle], tours.tours[vehicle].length
    late = overrun = 0
    for _ in range(_DRIVES):
        clock, factor = visits[0].depart, traffic.tour[below(rng, len(traffic.tour))]
        for position in range(length + 1):
            clock += visits[position].minutes * factor * traffic.leg[below(rng, len(traffic.leg))]
            if position < length:
                stop = day.stops[visits[position + 1].place]
                late += clock > stop.latest
                clock = max(clock, stop.earliest) + stop.service
        overrun += clock > visits[length + 1].latest
    return late / _DRIVES, overrun / _DRIVES


@inlined
def _drive_rich(
    day: DayData, traffic: Factors, tours: Tours, vehicle: int, rng: Generator
) -> tuple[float, float]:
    """The same, from the planned departure and with the break where it was planned."""
    visits, tour, van = tours.visits[vehicle], tours.tours[vehicle], day.fleet[vehicle]
    late = overrun = 0
    for _ in range(_DRIVES):
        clock, factor = tour.departure, traffic.tour[below(rng, len(traffic.tour))]
        here = moment = 0
        for position in range(1, tour.length + 2):
            for delivers in range(1 - visits[position].reload, 2):
                there = visits[position].place * delivers
                slowed = factor * traffic.leg[below(rng, len(traffic.leg))]
                clock = arrive(day, clock, slowed * leg(day, van.depot, here, there)[1])
                if tour.rest == moment:
                    clock = max(clock, van.break_earliest) + van.break_length
                if there:
                    start = first_start(day, there, clock)
                    late += start == math.inf
                    clock = (clock if start == math.inf else start) + service(day, here, there)
                elif not delivers:
                    clock = max(clock, trip_ready(day, visits, AS_IT_IS, position)) + van.reload
                if tour.rest == moment + 1:
                    clock = max(clock, van.break_earliest) + van.break_length
                here, moment = there, moment + 2
        overrun += clock > van.closes
    return late / _DRIVES, overrun / _DRIVES


drive = by_kind(_drive_plain, _drive_rich)

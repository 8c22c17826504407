"""Drive a day's planned routes in random traffic, and count what runs late."""

import math
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats
from planner.model.travel import Traffic
from planner.model.trip import Legs
from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.engine.draws import Generator, below
from planner.solvers.routing.data import DayData, Tours
from planner.solvers.routing.legs import home, leg
from planner.solvers.routing.steps import arrive, first_start, visit_stay
from planner.solvers.routing.trips import ready_at

_DRIVES = 16
_LEG_VALUES = 1000


class Factors(NamedTuple):
    """Each array holds equally likely multiples of a driving time, for a leg or a whole tour."""

    leg: Floats
    """The array is empty where driving times are certain."""
    tour: Floats


def factors(traffic: Traffic | None) -> Factors:
    if traffic is None:
        return Factors(np.zeros(0), np.zeros(0))
    from planner.solvers.travel.laws import lognormal_factor, mid_levels, quantile, triangle_bounds

    mean, sd = np.ones(1), np.full(1, traffic.spread)
    legs = Legs(traffic.law, mean, sd, *triangle_bounds(mean, sd))
    return Factors(quantile(legs, 0, mid_levels(_LEG_VALUES)), lognormal_factor(traffic.shared))


class Driven(NamedTuple):
    late: int
    """This many orders were started after their windows."""
    back: float
    working: float
    """Driving, service and reloading took this many minutes."""


@inner
def drive_once(
    day: DayData, tours: Tours, vehicle: int, legs: Floats, factor: float, rng: Generator
) -> Driven:
    """Drive a tour from its planned departure, with the break where it was planned.

    Every leg is slowed by `factor`, and by one of `legs` at random if there are any.
    """
    visits, tour, van = tours.visits[vehicle], tours.tours[vehicle], day.fleet[vehicle]
    clock, working, late, moment, here = tour.departure, 0.0, 0, 0, home(day, van)
    for position in range(1, tour.length + 2 if tour.length else 0):
        visit = visits[position]
        for delivers in range(1 - visit.reload, 2):
            there = visit.place + 0 if delivers else home(day, van)
            slowed = factor * legs[below(rng, len(legs))] if len(legs) else factor
            arrival = arrive(day.by_hour, clock, slowed * leg(day, here, there).minutes)
            clock, working, stay = arrival, working + arrival - clock, 0.0
            if tour.rest == moment:
                clock = max(clock, van.break_earliest) + van.break_length
            if not delivers:
                clock, stay = (
                    max(clock, ready_at(day, tours.summaries[vehicle, position])),
                    van.reload,
                )
            elif position <= tour.length:
                start = first_start(day.stops[there], clock)
                late += start == math.inf
                clock = clock if start == math.inf else start
                stay = visit_stay(day, visits[position - 1], visit)
            clock, working = clock + stay, working + stay
            if tour.rest == moment + 1:
                clock = max(clock, van.break_earliest) + van.break_length
            here, moment = there, moment + 2
    return Driven(late, clock, working)


@inlined
def drive(
    day: DayData, traffic: Factors, tours: Tours, vehicle: int, rng: Generator
) -> tuple[float, float]:
    """Give the mean number of orders that a tour starts late, and its chance of returning late."""
    late = overrun = 0
    for _ in range(_DRIVES):
        factor = traffic.tour[below(rng, len(traffic.tour))]
        driven = drive_once(day, tours, vehicle, traffic.leg, factor, rng)
        late, overrun = late + driven.late, overrun + (driven.back > day.fleet[vehicle].closes)
    return late / _DRIVES, overrun / _DRIVES

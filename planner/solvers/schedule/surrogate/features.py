"""Compute the features of a day's windows, after the continuous approximation of routing.

An order's share of a tour falls with the square root of the density of orders that the same vehicle
could serve. So each visit, which is one window of one zone, counts the orders around it at four
radii: those at the same time, just later, just earlier, and at any time. A day's features are sums
over its visits, and a few more say how its work is spread over the hours.
"""

import math
from typing import Any

import numpy as np

from planner.model.arrays import Floats, Records
from planner.model.calendar import WEEK_DAYS
from planner.solvers.engine.compiled import also_compiled, inlined, inner
from planner.solvers.schedule.surrogate.town import RADII, Town

SAME, LATER, EARLIER, ANY = range(4)
_A_RADIUS, _POWERS, _SLICES = 9, 5, 6
_HOURS = RADII * _A_RADIUS
_WIDTH = _HOURS + 2 * _POWERS
_WORK = _WIDTH + 1
SUMMED = _WORK + _SLICES
"""A visit has this many terms. The last are its work in each slice of the day."""
CONSTANT, LOAD, CAPACITY, PEAK = range(_WORK, _WORK + 4)
_DAYS = PEAK + 3
_PROFILE = _DAYS + WEEK_DAYS
FEATURES = _PROFILE + _SLICES * (_SLICES + 3) // 2 + 1

VISIT = np.dtype(
    [
        ("rate", "f4"),  # 0 where there is no window
        ("middle", "f4"),
        ("width", "f4"),
        ("changed", "u4"),
        ("around", "f4", (4 * RADII,)),
        ("terms", "f4", (SUMMED,)),
    ]
)


@also_compiled
def work_deviation(town: Town, load: Any) -> Any:
    """Give the deviation of the work on a day with that mean, or on each of several."""
    return np.sqrt((np.abs(load) + 0.3) * town.chance_variance + town.volume_variance * load * load)


@inner
def visit_terms(town: Town, visits: Records, index: int, zone: int, day: int) -> None:
    """Work out that visit's terms from the orders around it."""
    visit, hours = visits[index], town.days[day]
    terms, around, rate, far = visit.terms, visit.around, visit.rate, town.zones[zone].from_depot
    time = min(max((visit.middle - hours.middle) / hours.reach, -1.0), 1.0)
    to_come = (1 - time) / 2
    for radius in range(RADII):
        floor, at = town.floors[radius], radius * _A_RADIUS
        same, every = around[SAME * RADII + radius] + floor, around[ANY * RADII + radius] + floor
        later, earlier = around[LATER * RADII + radius], around[EARLIER * RADII + radius]
        beside, per_order = rate * math.sqrt(floor / abs(same)), 1 / abs(every)
        onward = rate * math.sqrt(floor / abs(later + floor))
        back = rate * math.sqrt(floor / abs(earlier + floor))
        drift = (later - earlier) * per_order
        terms[at], terms[at + 1] = beside, beside * time * time
        terms[at + 2] = onward * to_come + back * (1 - to_come)
        terms[at + 3] = back * to_come + onward * (1 - to_come)
        terms[at + 4] = rate * math.sqrt(floor * per_order)
        terms[at + 5], terms[at + 6] = rate * same * per_order, rate * same * per_order * far
        terms[at + 7], terms[at + 8] = rate * drift * drift, rate * drift * time
    power = rate * 1.0
    for at in range(_HOURS, _HOURS + _POWERS):
        terms[at], terms[at + _POWERS] = power, power * far
        power *= time
    terms[_WIDTH] = rate * (town.width / (town.width + visit.width) - 0.5)
    # A wider window lets its work go to more slices.
    centre, total = (1 + time) * (_SLICES - 1) / 2, 0.0
    reach = 1 + max(visit.width - town.width, 0.0) * (_SLICES - 1) / (4 * hours.reach)
    for number in range(_SLICES):
        terms[_WORK + number] = max(reach - abs(number - centre), 0.0)
        total += terms[_WORK + number]
    for number in range(_SLICES):
        terms[_WORK + number] *= rate * town.zones[zone].work / total


@inner
def day_features(town: Town, sums: Floats, day: int, features: Floats) -> None:
    """Fill `features` from the summed terms of the day's visits."""
    work, load = sums[_WORK:], 0.0
    for at in range(_WORK):
        features[at] = sums[at]
    for number in range(_SLICES):
        load += work[number]
    features[CONSTANT], features[LOAD], features[CAPACITY] = 1.0, load, town.days[day].capacity
    _peaks(town, work, day, features)
    for other in range(WEEK_DAYS):
        features[_DAYS + other] = other == day % WEEK_DAYS
    at, scale = _PROFILE, _SLICES / (load + 0.05)
    for one in range(_SLICES):
        excess = work[one] - load / _SLICES
        for two in range(one + 1):
            features[at + two] = excess * (work[two] - load / _SLICES) * scale
        features[at + one + 1] = excess * excess * excess * scale * scale
        at += one + 2
    features[at] = load * load


@inlined
def _peaks(town: Town, work: Floats, day: int, features: Floats) -> None:
    """Say by three soft maxima how much nearer overflow some run of hours is than the whole day."""
    hours, hard, medium, soft, whole, whole_sd = town.days[day], 0.0, 0.0, 0.0, 0.0, 1.0
    for first in range(_SLICES):
        load = 0.0
        for last in range(first, _SLICES):
            load += work[last]
            share = (last - first) / (_SLICES - 1)
            room = min(hours.in_window + (hours.in_hours - hours.in_window) * share, hours.capacity)
            sd = math.sqrt(
                (abs(load) + 0.01) * town.chance_variance + town.volume_variance * load * load
            )
            margin = min(max((load - room) / sd, -100.0), 100.0)
            if share == 1:
                whole, whole_sd = margin, sd
            odds = math.exp(0.75 * margin)
            hard, medium = hard + (odds * odds) ** 2, medium + odds * odds * sd
            soft += odds * sd
    features[PEAK] = (math.log(hard) / 3 - whole) * whole_sd
    features[PEAK + 1] = (math.log(medium / whole_sd) / 1.5 - whole) * whole_sd
    features[PEAK + 2] = (math.log(soft / whole_sd) / 0.75 - whole) * whole_sd

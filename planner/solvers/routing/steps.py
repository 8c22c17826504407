"""These functions time one leg or one stop, forwards and backwards."""

import math
from typing import Any

from planner.model.arrays import Floats
from planner.solvers.engine.compiled import inlined
from planner.solvers.routing.data import DayData

ROUNDING = 1e-10
"""A time that is worked out backwards may fall short of the same time forwards by this much."""


@inlined
def arrive(periods: Floats, clock: float, minutes: float) -> float:
    """Give the end of a drive, each of whose minutes takes the factor of its hour."""
    for period in range(len(periods)):
        end = periods[period, 0]
        if clock < end:
            arrival = clock + minutes * periods[period, 1]
            if arrival <= end:
                return float(arrival)
            minutes, clock = (arrival - end) / periods[period, 1], end
    return clock + minutes


@inlined
def leave_by(day: DayData, clock: float, minutes: float) -> float:
    """Give the latest start of a drive that ends by then: the inverse of `arrive`."""
    periods = day.by_hour
    for period in range(len(periods) - 1, 0, -1):
        start = periods[period - 1, 0]
        if clock > start:
            departure = clock - minutes * periods[period, 1]
            if departure >= start:
                return float(departure)
            minutes, clock = (start - departure) / periods[period, 1], start
    return clock - minutes


@inlined
def factor_at(day: DayData, clock: float) -> float:
    for period in range(len(day.by_hour)):
        if clock < day.by_hour[period, 0]:
            return float(day.by_hour[period, 1])
    return 1.0


@inlined
def first_start(stop: Any, clock: float) -> float:
    """Give the first time from `clock` on that lies in a window, or infinity if all have ended."""
    clock = max(clock, stop.earliest)
    if stop.gap_count:
        gap = _gap_around(stop, clock, 0.0)
        clock = clock if gap < 0 else stop.gaps[gap + 1]
    return clock if clock <= stop.latest else math.inf


@inlined
def last_start(stop: Any, clock: float) -> float:
    """Give the last time up to `clock` that lies in a window, or -infinity if none has begun."""
    clock = min(clock, stop.latest)
    if stop.gap_count:
        gap = _gap_around(stop, clock, ROUNDING)
        clock = clock if gap < 0 else stop.gaps[gap]
    return clock if clock >= stop.earliest - ROUNDING else -math.inf


@inlined
def _gap_around(stop: Any, clock: float, rounding: float) -> int:
    for gap in range(0, 2 * stop.gap_count, 2):
        if stop.gaps[gap] < clock < stop.gaps[gap + 1] - rounding:
            return gap
    return -1


@inlined
def stay(day: DayData, tail: int, stop: Any, distance: float) -> float:
    """A stay is service, plus parking unless the vehicle came no distance from another order."""
    if day.uses.parking and (
        distance > 0 or not 0 < tail <= day.customers or day.stops[tail].order == stop.order
    ):
        return float(stop.service + day.uses.parking)
    return float(stop.service)


@inlined
def visit_stay(day: DayData, before: Any, visit: Any) -> float:
    return stay(day, before.place, day.stops[visit.place], before.leg + visit.reload)

"""One leg or one stop, forwards in time and backwards."""

import math

from planner.compiled import inlined
from planner.routing.data import DayData


@inlined
def leg(day: DayData, depot: int, tail: int, head: int) -> tuple[float, float]:
    """The distance, and the minutes at a factor of 1."""
    if tail == 0:
        return day.rich.depots[depot, head, 0], day.rich.depots[depot, head, 1]
    if head == 0:
        return day.rich.depots[depot, tail, 2], day.rich.depots[depot, tail, 3]
    return day.distance[tail, head], day.minutes[tail, head]


@inlined
def arrive(day: DayData, clock: float, minutes: float) -> float:
    periods = day.rich.by_hour
    for period in range(len(periods)):
        end, factor = periods[period, 0], periods[period, 1]
        if clock + minutes * factor <= end:
            return float(clock + minutes * factor)
        if clock < end:
            minutes, clock = minutes - (end - clock) / factor, end
    return clock + minutes


@inlined
def leave_by(day: DayData, clock: float, minutes: float) -> float:
    """The inverse of `arrive`."""
    periods = day.rich.by_hour
    for period in range(len(periods) - 1, 0, -1):
        start, factor = periods[period - 1, 0], periods[period, 1]
        if clock - minutes * factor >= start:
            return float(clock - minutes * factor)
        if clock > start:
            minutes, clock = minutes - (clock - start) / factor, start
    return clock - minutes


@inlined
def first_start(day: DayData, place: int, clock: float) -> float:
    """Infinite if every window has ended."""
    stop = day.stops[place]
    clock = max(clock, stop.earliest)
    for gap in range(stop.gap_count):
        if stop.gaps[2 * gap] < clock < stop.gaps[2 * gap + 1]:
            clock = stop.gaps[2 * gap + 1]
    return clock if clock <= stop.latest else math.inf


@inlined
def last_start(day: DayData, place: int, clock: float) -> float:
    """Minus infinity if no window has begun."""
    stop = day.stops[place]
    clock = min(clock, stop.latest)
    for gap in range(stop.gap_count):
        if stop.gaps[2 * gap] < clock < stop.gaps[2 * gap + 1] - 1e-10:
            clock = stop.gaps[2 * gap]
    return clock if clock >= stop.earliest - 1e-10 else -math.inf


@inlined
def service(day: DayData, tail: int, place: int) -> float:
    """With parking, unless the vehicle is there already."""
    parks = day.rich.parking and (tail == 0 or day.distance[tail, place] > 0)
    return float(day.stops[place].service + (day.rich.parking if parks else 0.0))

"""A leg's distance and minutes come from the day's matrices, or from its places' points."""

import math
from typing import Any, NamedTuple

from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.routing.data import DayData, Lines

_MOST_BEND = 0.004


class Leg(NamedTuple):
    """Minutes are those of an hour whose factor is 1."""

    distance: float
    minutes: float


@inlined
def arc_length(lines: Lines, square: float) -> float:
    """Work out the distance that is driven from the squared chord, by a series for the arcsine.

    It is right to a hundredth of a millimetre up to 800 km.
    """
    bend = lines.curvature * square
    return (
        lines.detour * math.sqrt(square) * (1 + bend * (1 / 6 + bend * (3 / 40 + bend * 15 / 336)))
    )


@inlined
def squared_chord(one: Any, other: Any) -> float:
    return float((one.x - other.x) ** 2 + (one.y - other.y) ** 2 + (one.z - other.z) ** 2)


@inner
def line(day: DayData, tail: int, head: int) -> float:
    """Give the distance between two places on a day that has no matrices."""
    lines, square = day.lines, squared_chord(day.stops[tail], day.stops[head])
    if lines.curvature * square > _MOST_BEND:
        sine = min(math.sqrt(lines.curvature * square), 1.0)
        return lines.detour * math.asin(sine) / math.sqrt(lines.curvature)
    return arc_length(lines, square)


@inlined
def leg(day: DayData, tail: int, head: int) -> Leg:
    if len(day.matrices):
        return Leg(day.matrices[0, tail, head], day.matrices[1, tail, head])
    distance = line(day, tail, head)
    return Leg(distance, distance * day.lines.pace)


@inlined
def leg_into(day: DayData, tail: int, head: int) -> Leg:
    """Give what `leg` gives, but read it from the head's row, which a scan has in the cache."""
    back = len(day.matrices) - 2
    if back >= 0:
        return Leg(day.matrices[back, head, tail], day.matrices[back + 1, head, tail])
    return leg(day, head, tail)


@inlined
def rough_leg(day: DayData, tail: int, head: int) -> Leg:
    """Take the chord for a straight-line leg, which is never longer and is quicker to work out."""
    if len(day.matrices):
        return Leg(day.matrices[0, tail, head], day.matrices[1, tail, head])
    distance = day.lines.detour * math.sqrt(squared_chord(day.stops[tail], day.stops[head]))
    return Leg(distance, distance * day.lines.pace)


@inlined
def home(day: DayData, van: Any) -> int:
    return int(day.homes + van.depot if van.depot else 0)


@inlined
def leg_by(day: DayData, van: Any, tail: int, head: int, reload: int) -> Leg:
    """Give the leg from one visit to the next, including any reload between and its minutes."""
    return _by_depot(day, van, tail, head) if reload else leg(day, tail, head)


@inner
def _by_depot(day: DayData, van: Any, tail: int, head: int) -> Leg:
    back, out = leg(day, tail, home(day, van)), leg_into(day, home(day, van), head)
    return Leg(back.distance + out.distance, back.minutes + van.reload + out.minutes)


@inlined
def round_trip(day: DayData, customer: int) -> float:
    """Give the distance from the nearest depot to the customer and back."""
    least = math.inf
    for depot in range(day.uses.depots):
        place = day.homes + depot if depot else 0
        out, back = leg_into(day, place, customer), leg(day, customer, place)
        least = min(least, out.distance + back.distance)
    return least

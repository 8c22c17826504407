"""A stop's risk is measured on samples of the time at which its service starts."""

import math

from planner.model.arrays import Floats
from planner.model.clock import TOLERANCE
from planner.solvers.engine.compiled import inner, vectorised


@vectorised
def drive(before: Floats, leg: Floats, service: float, earliest: float, after: Floats) -> float:
    """Fill in the next stop's start times. Returns their sum."""
    total = 0.0
    for sample in range(len(before)):
        arrival = before[sample] + leg[sample] + service
        start = arrival if arrival > earliest else earliest
        after[sample] = start
        total += start
    return total


@vectorised
def beyond(starts: Floats, time: float) -> tuple[float, float]:
    """Give the share of starts after `time`, and the mean minutes past it over all starts."""
    count = minutes = 0.0
    for sample in range(len(starts)):
        over = starts[sample] - time
        count += 1.0 if over > 0.0 else 0.0
        minutes += over if over > 0.0 else 0.0
    return count / len(starts), minutes / len(starts)


@inner
def fulfilment_index(starts: Floats, latest: float, level: float, radius: float) -> float:
    """Find the least α with mean((start - latest + α)⁺) + radius ≤ (1 - level)·α, or infinity.

    The left side is convex and piecewise linear, so Newton's method from below lands exactly on
    the piece that Theorem 3 of Zhang et al. finds by sorting, in two or three passes.
    """
    index = radius / (1 - level)
    while True:
        share, minutes = beyond(starts, latest - index)
        shortfall = minutes + radius - (1 - level) * index
        if shortfall <= 1e-9 * (1 + index):
            return index
        slope = 1 - level - share
        if slope <= 1e-12:
            return math.inf
        index += shortfall / slope


@inner
def late_chance(starts: Floats, latest: float) -> float:
    return beyond(starts, latest + TOLERANCE)[0]


@vectorised
def _outside(starts: Floats, opens: float, width: float) -> tuple[float, float]:
    """Give the mean minutes outside a window, and how that changes as the window moves later."""
    minutes = slope = 0.0
    for sample in range(len(starts)):
        early = opens - starts[sample]
        late = -early - width
        minutes += (early if early > 0.0 else 0.0) + (late if late > 0.0 else 0.0)
        slope += (1.0 if early > 0.0 else 0.0) - (1.0 if late > 0.0 else 0.0)
    return minutes / len(starts), slope / len(starts)


@inner
def least_outside(starts: Floats, mean: float, first: float, last: float, width: float) -> float:
    """Find, to 0.01%, the least mean minutes outside a window that opens from `first` to `last`.

    This is the value of the `fixed` promise without its sort. The value is convex in the opening
    time, so the tangents on either side of the least one meet below it, and close in on it.
    """
    here = min(max(mean - width / 2, first), last)
    value, slope = _outside(starts, here, width)
    step = 0.5 * value + 0.02 * width
    while True:
        there = min(max(here - math.copysign(step, slope), first), last)
        if slope == 0 or there == here:
            return value
        far_value, far_slope = _outside(starts, there, width)
        if far_slope * slope < 0:
            break
        here, value, slope = there, far_value, far_slope
        step *= 3
    while True:
        meet = here + (far_value - value + far_slope * (here - there)) / (slope - far_slope)
        least = min(value, far_value)
        if least - value - slope * (meet - here) <= 1e-4 * least + 1e-9:
            return least
        new_value, new_slope = _outside(starts, meet, width)
        if new_slope == 0:
            return new_value
        if new_slope * slope > 0:
            here, value, slope = meet, new_value, new_slope
        else:
            there, far_value, far_slope = meet, new_value, new_slope

"""These kernels time a path on samples, and give its risk under any of the five criteria.

A clock is what is known of the time at which service starts: its samples, or for `robust-window`
its table. A stop's risk depends on nothing else.
"""

import math
from typing import Any

import numpy as np

from planner.model.arrays import Floats, Ints, Records
from planner.solvers.engine.compiled import inlined, inner, kernel
from planner.solvers.risk.criterion import LATENESS, PROBABILITY, ROBUST_WINDOW, SRI
from planner.solvers.risk.day import DEPOT, ORDER, PAUSE, Measure
from planner.solvers.risk.measures import (
    beyond,
    drive,
    fulfilment_index,
    late_chance,
    least_outside,
)
from planner.solvers.risk.violation_table import MEAN, late_index, violation_index, wait
from planner.solvers.routing.steps import arrive


@inlined
def depart(measure: Measure, time: float, clock: Floats) -> None:
    robust = measure.kind == ROBUST_WINDOW
    for column in range(len(clock)):
        clock[column] = 0.0 if robust and column != MEAN else time


@inlined
def _sampled_leg(measure: Measure, before: Floats, tail: Any, head: Any, clock: Floats) -> float:
    """Fill in the starts at the head, and return their sum."""
    leg = measure.legs[measure.row[tail.place, head.place]]
    moves, serves = tail.place != head.place, tail.kind == ORDER
    if moves and tail.kind != PAUSE and not len(measure.by_hour):
        return drive(before, leg, tail.service, head.earliest, clock)
    overruns, total = measure.overruns[tail.place], 0.0
    for sample in range(len(clock)):
        time = before[sample] + tail.service + serves * overruns[sample]
        if moves:
            time = arrive(measure.by_hour, time, leg[sample] - overruns[sample])
        clock[sample] = time = max(time, head.earliest)
        total += time
    return total


@inlined
def _bounded_leg(measure: Measure, before: Floats, tail: Any, head: Any, clock: Floats) -> float:
    """Add a leg's table, slowed as its mean is by the hour, and return a checksum."""
    leg, factor = measure.legs[measure.row[tail.place, head.place]], 1.0
    if tail.place == head.place:
        factor = 0.0
    elif len(measure.by_hour) and leg[MEAN] > 0:
        leaves = before[MEAN] + tail.service
        factor = (arrive(measure.by_hour, leaves, leg[MEAN]) - leaves) / leg[MEAN]
    checksum = drive(before, leg, 0.0, -math.inf, clock)
    for column in range(len(clock) if factor != 1 else 0):
        clock[column] += (factor - 1) * leg[column]
    clock[MEAN] += tail.service
    return checksum


@inner
def visit(
    measure: Measure, before: Floats, tail: Any, head: Any, depth: int, closes: float, clock: Floats
) -> tuple[float, float]:
    """Go from one halt to the next, by the `depth`-th arc of a path, and fill in the head's clock.

    Returns the head's risk, and a checksum of its clock. The depot is due when the shift `closes`.
    """
    latest = closes if head.kind == DEPOT else head.latest
    if measure.kind == ROBUST_WINDOW:
        checksum = _bounded_leg(measure, before, tail, head, clock)
        if head.kind == DEPOT:
            return late_index(clock, measure.tolerances, closes), checksum
        wait(clock, measure.tolerances, head.earliest)
        if head.kind == PAUSE:
            return 0.0, checksum
        # Nobody is served before their hours, so a window that opens with them cannot be early.
        opening = late_index(clock, measure.tolerances, head.earliest + head.width)
        risk = min(opening, violation_index(clock, measure.tolerances, latest, head.width))
        return risk, checksum
    checksum = _sampled_leg(measure, before, tail, head, clock)
    if head.kind == PAUSE:
        return 0.0, checksum
    if measure.kind == SRI:
        radius = measure.radius * depth**measure.growth if measure.growth else measure.radius
        return fulfilment_index(clock, latest, head.level, radius), checksum
    if measure.kind == PROBABILITY:
        return late_chance(clock, latest), checksum
    if measure.kind == LATENESS or head.kind == DEPOT:
        return beyond(clock, latest)[1], checksum
    mean = checksum / len(clock)
    return least_outside(clock, mean, head.earliest, latest - head.width, head.width), checksum


@kernel
def halt_risks(measure: Measure, halts: Records, start: Floats, closes: float) -> Floats:
    """Give the risk at each halt after the first, whose clock is `start`."""
    risks = np.empty(len(halts) - 1)
    clocks = np.empty((2, len(start)))
    for column in range(len(start)):
        clocks[0, column] = start[column]
    for depth in range(1, len(halts)):
        before, clock = clocks[(depth - 1) % 2], clocks[depth % 2]
        tail, head = halts[depth - 1], halts[depth]
        risks[depth - 1] = visit(measure, before, tail, head, depth, closes, clock)[0]
    return risks


def path_risks(measure: Measure, path: Ints, start: Floats, closes: float) -> Floats:
    """Give the risk at each place after the first, on a path with no pauses."""
    return halt_risks(measure, measure.stops[path], start, closes)


def departure(measure: Measure, time: float) -> Floats:
    """Make the clock of a vehicle that leaves at that time for certain."""
    if measure.kind == ROBUST_WINDOW:
        return time * (np.arange(measure.legs.shape[1]) == MEAN)
    return np.full(measure.legs.shape[1], float(time))

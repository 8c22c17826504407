"""The risk along a path from the depot: the one interface to all five criteria.

A clock is what is known of the time at which service starts: its samples, or for `robust-window`
its table. A stop's risk depends on nothing else.
"""

import math
from collections.abc import Sequence

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solvers.engine.compiled import inlined, inner, kernel
from planner.solvers.promise.robust import BoundedLegs, RobustWindows, robust_windows
from planner.solvers.risk.criterion import LATENESS, PROBABILITY, ROBUST_WINDOW, SRI
from planner.solvers.risk.day import Day, Measure
from planner.solvers.risk.measures import (
    beyond,
    drive,
    fulfilment_index,
    late_chance,
    least_outside,
)
from planner.solvers.risk.violation_table import MEAN, late_index, violation_index, wait


@inlined
def depart(measure: Measure, time: float, clock: Floats) -> None:
    robust = measure.kind == ROBUST_WINDOW
    for column in range(len(clock)):
        clock[column] = 0.0 if robust and column != MEAN else time


@inner
def visit(
    measure: Measure, before: Floats, tail: int, head: int, depth: int, closes: float, clock: Floats
) -> tuple[float, float]:
    """Drive the `depth`-th arc of a path, and fill in the clock at its head.

    Returns the head's risk, and a checksum of its clock. The depot is due when the shift `closes`.
    """
    stop, leg = measure.stops[head], measure.legs[measure.row[tail, head]]
    service = measure.stops[tail].service
    latest = stop.latest if head else closes
    if measure.kind == ROBUST_WINDOW:
        checksum = drive(before, leg, 0.0, -math.inf, clock)
        clock[MEAN] += service
        if head == 0:
            return late_index(clock, measure.tolerances, closes), checksum
        wait(clock, measure.tolerances, stop.earliest)
        # Nobody is served before their hours, so a window that opens with them cannot be early.
        opening = late_index(clock, measure.tolerances, stop.earliest + stop.width)
        risk = min(opening, violation_index(clock, measure.tolerances, latest, stop.width))
        return risk, checksum
    checksum = drive(before, leg, service, stop.earliest, clock)
    if measure.kind == SRI:
        radius = measure.radius * depth**measure.growth if measure.growth else measure.radius
        return fulfilment_index(clock, latest, stop.level, radius), checksum
    if measure.kind == PROBABILITY:
        return late_chance(clock, latest), checksum
    if measure.kind == LATENESS or head == 0:
        return beyond(clock, latest)[1], checksum
    mean = checksum / len(clock)
    return least_outside(clock, mean, stop.earliest, latest - stop.width, stop.width), checksum


@kernel
def path_risks(measure: Measure, path: Ints, start: Floats, closes: float) -> Floats:
    """The risk at each place of the path after the first, whose clock is `start`."""
    risks = np.empty(len(path) - 1)
    clocks = np.empty((2, len(start)))
    for column in range(len(start)):
        clocks[0, column] = start[column]
    for depth in range(1, len(path)):
        before, clock = clocks[(depth - 1) % 2], clocks[depth % 2]
        tail, head = path[depth - 1], path[depth]
        risks[depth - 1] = visit(measure, before, tail, head, depth, closes, clock)[0]
    return risks


@kernel
def departure(measure: Measure, time: float) -> Floats:
    """The clock of a vehicle that leaves at that time for certain."""
    clock = np.empty(measure.legs.shape[1])
    depart(measure, time, clock)
    return clock


def robust_promises(day: Day, vehicle: int, tour: Sequence[int]) -> RobustWindows:
    """The exact windows and indices, for which the tables stand in during the search.

    The last window is the return's, and is the whole shift.
    """
    path, shift = np.array([0, *tour, 0]), day.vehicles[vehicle]
    stops = day.measure.stops[path[1:]]
    for name, value in ("earliest", shift["opens"]), ("latest", shift["closes"]), ("width", np.inf):
        stops[name][-1] = value
    service = day.measure.stops["service"][path[:-1]]
    mean, low, high = day.bounds[day.measure.row[path[:-1], path[1:]]].T + service
    legs = BoundedLegs(mean, low, high, shift["opens"], stops["earliest"])
    return robust_windows(legs, stops["width"], stops["earliest"], stops["latest"])


def tour_risks(day: Day, vehicle: int, tour: Sequence[int]) -> Floats:
    """The risk of each stop, and last of the return. An idle vehicle has none."""
    if not tour:
        return np.zeros(0)
    if day.measure.kind == ROBUST_WINDOW:
        _, late, early = robust_promises(day, vehicle, tour)
        return late + early
    shift = day.vehicles[vehicle]
    start = departure(day.measure, shift["opens"])
    return path_risks(day.measure, np.array([0, *tour, 0]), start, shift["closes"])

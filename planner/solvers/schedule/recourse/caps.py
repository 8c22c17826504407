"""Kernels read caps as arrays that are shaped as a plan, with a last row for the days."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints, Records
from planner.model.problem import Problem
from planner.model.schedule import Cap

NO_CAP = 2**40

Cell = tuple[int, int, int]


class Room(NamedTuple):
    """Every array is empty where there are no caps."""

    caps: Ints
    left: Ints
    """While a week is booked, this counts the places that are still free."""
    weights: Floats
    """The weights of the windows that are still open are summed as zones by days."""
    overlapping: bool
    """An order takes a place in every window that overlaps its own, so `left` can pass below 0."""


def new_room(caps: Ints | None = None, overlapping: bool = False) -> Room:
    caps = np.zeros((0, 0, 0), dtype=np.int64) if caps is None else caps
    return Room(caps, caps.copy(), np.zeros(caps.shape[:2]), overlapping)


def no_caps(plan: Records) -> Ints:
    return np.full((len(plan) + 1, *plan.shape[1:]), NO_CAP)


def cap_cells(problem: Problem, plan: Records, caps: Sequence[Cap]) -> list[Cell | None]:
    """Locate each cap in the array, or give None if the plan lacks its day, zone or window."""
    cells: dict[tuple[str, str | None, float | None], Cell] = {}
    for at, day in enumerate(problem.days):
        cells[day.name, None, None] = -1, at, 0
        for row, zone in enumerate(problem.zones if any(cap.zone for cap in caps) else ()):
            for number, start in enumerate(plan["start"][row, at].tolist()):
                cells[day.name, zone.name, start] = row, at, number
    return [cells.get((cap.day, cap.zone, cap.start)) for cap in caps]


def cap_array(problem: Problem, plan: Records, caps: Sequence[Cap]) -> Ints | None:
    if not caps:
        return None
    array = no_caps(plan)
    for cap, cell in zip(caps, cap_cells(problem, plan, caps), strict=True):
        if cell:
            array[cell] = min(cap.orders, NO_CAP)
    return array

"""Robust windows need only each leg's mean, minimum and maximum (Hoogeboom et al.).

The paper's vehicles never wait. Ours do, so the bounds are carried through each wait, in a way
that keeps the index a true bound on both sides:

- Lateness is convex in every leg, with or without waits, so its worst case still puts all weight
  on the legs' ends. That law is followed through the waits on a grid.
- No stop is served before the last planned wait has ended and the legs since have been driven.
  Earliness is measured on those legs alone.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats
from planner.model.promise import Windows
from planner.solvers.promise.grid import Grid, onto_grid
from planner.solvers.promise.parameters import WINDOWS
from planner.solvers.promise.violation_index import SLACK, WorstCase, best_start, risk


class BoundedLegs(NamedTuple):
    """Leg i ends at stop i, and includes the service at the stop before."""

    mean: Floats
    low: Floats
    high: Floats
    depart: float = 0.0
    wait_until: Floats | None = None
    """No stop is served before its time here. None is the paper's model, in which nobody waits."""


class RobustWindows(NamedTuple):
    windows: Windows
    late_risk: Floats
    early_risk: Floats
    """The paper's α and η sum to the index, which is infinite if a mean is outside the window."""


class _Stop(NamedTuple):
    late: WorstCase
    early: WorstCase
    opens: float

    def risks(self, start: float, end: float) -> tuple[float, float]:
        early = 0.0 if start <= self.opens + SLACK else risk(self.early, -start)
        return risk(self.late, end), early


def robust_windows(
    legs: BoundedLegs, width: Floats, earliest: Floats, latest: Floats
) -> RobustWindows:
    """Give each stop the window of its width with the least violation index, within its hours."""
    width = np.minimum(width, latest - earliest)
    rows = []
    for stop, size, first, last in zip(_stops(legs), width, earliest, latest - width, strict=True):
        starts = [best_start(stop.late, stop.early, size)]
        if stop.opens > -np.inf:
            starts.append(stop.opens)
        clipped = [min(max(start, first), last) for start in starts]
        options = [(start, *stop.risks(start, start + size)) for start in clipped]
        rows.append(min(options, key=lambda option: option[1] + option[2]))
    start, late_risk, early_risk = np.array(rows).reshape(-1, 3).T
    return RobustWindows(Windows(start, start + width), late_risk, early_risk)


def violation_index(legs: BoundedLegs, windows: Windows) -> Floats:
    stops = zip(_stops(legs), *windows, strict=True)
    return np.array([sum(stop.risks(start, end)) for stop, start, end in stops])


def two_point_laws(mean: Floats, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """Give each leg's worst law: its two bounds, and the chances of them that keep its mean."""
    slow = np.clip((mean - low) / np.where(high > low, high - low, 1), 0, 1)
    return np.column_stack([low, high]).astype(float), np.column_stack([1 - slow, slow])


def _stops(legs: BoundedLegs) -> Iterator[_Stop]:
    values, chances = two_point_laws(legs.mean, legs.low, legs.high)
    negated = -values
    wait_until = np.full(len(values), -np.inf) if legs.wait_until is None else legs.wait_until

    depart = anchor = planned = soonest = float(legs.depart)
    since = 0
    worst: Grid | None = None
    if (wait_until > depart + np.cumsum(legs.low)).any():
        worst = Grid(np.array([depart]), np.ones(1))
    waited = False
    for stop, opens in enumerate(map(float, wait_until)):
        end = stop + 1
        planned, soonest = planned + legs.mean[stop], soonest + legs.low[stop]
        if planned < opens:
            anchor, planned, since = opens, opens, end
        waited = waited or soonest < opens
        late = WorstCase(depart, values[:end], chances[:end])
        if worst is not None:
            times = np.maximum(np.add.outer(values[stop], worst.times), opens).ravel()
            weights = np.outer(chances[stop], worst.chances).ravel()
            worst = onto_grid(times[weights > 0], weights[weights > 0], WINDOWS.robust_cells)
            if waited:
                late = WorstCase(0.0, worst.times.reshape(1, -1), worst.chances.reshape(1, -1))
        yield _Stop(late, WorstCase(-anchor, negated[since:end], chances[since:end]), opens)

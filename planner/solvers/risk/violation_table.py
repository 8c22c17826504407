"""Tables give the window violation index fast enough for the search.

A leg's table holds how far its worst-case certainty equivalents lie above and below its mean, at
a fixed grid of risk tolerances. Legs are independent, so a path's table is the sum of theirs.
"""

import math

import numpy as np

from planner.model.arrays import Floats
from planner.solvers.engine.compiled import inlined, inner

GRID_POINTS = 48
MEAN, LIFT = 2 * GRID_POINTS, 2 * GRID_POINTS + 1
"""A table is the late side, the early side, the start at mean speeds, and how far above that
waits have lifted the late side's own mean."""


def tolerance_grid(scale: float) -> Floats:
    """Spread tolerances from 0 to far beyond `scale`, the usual range of a leg."""
    return np.concatenate([[0.0], np.geomspace(scale / 60, scale * 16, GRID_POINTS - 1)])


def leg_tables(mean: Floats, low: Floats, high: Floats, tolerances: Floats) -> Floats:
    """Each leg has a row. The worst law puts all its weight on the leg's two bounds."""
    spread = ((low < mean) & (mean < high))[:, None]
    up = np.where(spread, (high - mean)[:, None], 0.0)
    down = np.where(spread, (mean - low)[:, None], 0.0)
    span = np.where(spread, up + down, 1.0)
    fall = np.expm1(-span / tolerances[1:])
    with np.errstate(divide="ignore"):
        late = np.maximum(up + tolerances[1:] * np.log1p(up / span * fall), 0.0)
        early = np.maximum(down + tolerances[1:] * np.log1p(down / span * fall), 0.0)
    return np.hstack([up, late, down, early, mean[:, None], np.zeros_like(up)])


@inlined
def _tolerance(table: Floats, side: int, tolerances: Floats, room: float) -> tuple[float, float]:
    """Find the least tolerance that keeps one side within `room`, and its rise with 1 / room.

    A side falls off nearly as 1 / tolerance, so its reciprocal is what is interpolated.
    """
    low, high = 0, GRID_POINTS - 1
    while high - low > 1:
        middle = (low + high) // 2
        if table[side + middle] > room:
            low = middle
        else:
            high = middle
    if table[side + high] <= 0:
        return 0.0, 0.0
    near = 1 / table[side + low]
    rise = (tolerances[high] - tolerances[low]) / (1 / table[side + high] - near)
    if room >= table[side]:
        return 0.0, rise
    return tolerances[low] + rise * (1 / room - near), rise


@inner
def late_index(table: Floats, tolerances: Floats, limit: float) -> float:
    """Find the least α for a window that ends at `limit`."""
    room = limit - table[MEAN] - table[LIFT]
    if room >= table[0] - 1e-9:
        return 0.0
    return _tolerance(table, 0, tolerances, room)[0] if room > 0 else math.inf


@inner
def violation_index(table: Floats, tolerances: Floats, latest: float, width: float) -> float:
    """Find the least α + η of a window that ends by `latest`."""
    width -= table[LIFT]
    after = min(latest - table[MEAN] - table[LIFT], table[0], width)
    before = min(table[GRID_POINTS], width)
    if after < -1e-9 or (after <= 0 and table[0] > 0):
        return math.inf
    if before + after <= width:
        late = _tolerance(table, 0, tolerances, after)[0]
        return late + _tolerance(table, GRID_POINTS, tolerances, before)[0]
    least, reach = math.inf, width / 2
    for _ in range(3):
        reach = min(max(reach, width - before), after)
        late, late_rise = _tolerance(table, 0, tolerances, reach)
        early, early_rise = _tolerance(table, GRID_POINTS, tolerances, width - reach)
        least = min(least, late + early)
        better = width / (1 + math.sqrt(early_rise / late_rise))
        if not abs(better - reach) > 0.003 * width:
            break
        reach = better
    return least


@inner
def wait(table: Floats, tolerances: Floats, until: float) -> None:
    """Carry a table through a possible wait, as `promise` does, but roughly on the late side.

    That side takes the mean and variance that a normal arrival would have after the wait.
    """
    if table[MEAN] - table[GRID_POINTS] >= until:
        return
    mean = table[MEAN] + table[LIFT]
    top = max(mean + table[0], until)
    deviation = math.sqrt(2 * tolerances[-1] * table[GRID_POINTS - 1]) + 1e-12
    lead = max((mean - until) / deviation, -6.0)
    chance = 0.5 * math.erfc(-lead / math.sqrt(2))
    density = math.exp(-lead * lead / 2) / math.sqrt(2 * math.pi)
    excess = lead * chance + density
    shrink = min(max((lead * excess + chance) - excess * excess, 0.0), 1.0)
    waited = min(until + deviation * excess, top)
    for point in range(GRID_POINTS):
        above = max(table[point] * shrink, mean + table[point] - waited)
        table[point] = min(above, top - waited)
    if table[MEAN] < until:
        table[MEAN] = until
        for point in range(GRID_POINTS, MEAN):
            table[point] = 0.0
    table[LIFT] = max(waited - table[MEAN], 0.0)

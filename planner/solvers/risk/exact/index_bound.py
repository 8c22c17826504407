"""Subgradients that add up along a route give a lower bound on the violation index.

For any law Q of the legs, α·ln E exp(arrival / α) ≥ E_Q(arrival) - α·KL, where KL is the
divergence of Q from the legs' worst case. So each Q gives a tangent: a limit on the arrival needs
α ≥ (E_Q(arrival) - limit) / KL. The laws here tilt every leg by one rate from a grid, late or
early. Both terms are then sums over the legs, and a mixture of two laws is a law too.

A table holds the tilted means of the arrival, their divergences, and the same for its negative.
"""

import numpy as np

from planner.model.arrays import Floats
from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.risk.day import Day, Measure

RATES = 48
LATE, EARLY = 0, 2 * RATES
_NONE = 1e-12
"""This stands for a divergence of 0, so that it can be divided by."""
_SLACK = 1e-7


def tangent_tables(day: Day) -> Floats:
    """Each leg has a row. The first rate is 0, so the first column is the plain mean."""
    mean, low, high = day.bounds.T[:, :, None]
    tolerances = np.geomspace(day.measure.tolerances[-1], day.measure.tolerances[1], RATES - 2)
    rates = np.array([0.0, *1 / tolerances, 100 / tolerances[-1]])
    varies = (low < mean) & (mean < high)
    span = np.where(varies, high - low, 0.0)
    parts = []
    for sign, reach in (1, high - mean), (-1, mean - low):
        away = np.where(varies, reach, 0.0) / np.where(varies, span, 1.0)
        scale = 1 + away * np.expm1(-rates * span)
        tilted = away * np.exp(-rates * span) / scale
        divergence = np.maximum(-np.log(scale) - rates * span * tilted, 0.0)
        parts += [sign * mean + span * (away - tilted), divergence]
    return np.hstack(parts)


@inlined
def set_out(time: float, table: Floats) -> None:
    for rate in range(RATES):
        table[LATE + rate], table[EARLY + rate] = time, -time
        table[LATE + RATES + rate] = table[EARLY + RATES + rate] = _NONE


@inner
def least_index(
    measure: Measure, before: Floats, tail: int, head: int, closes: float, table: Floats
) -> tuple[float, float]:
    """Drive an arc, and fill in the table at its head.

    Returns a bound on the head's index, and one that leaves its hours aside.
    """
    stop, leg = measure.stops[head], measure.legs[measure.row[tail, head]]
    service = measure.stops[tail].service
    for column in range(len(table)):
        table[column] = before[column] + leg[column]
    for rate in range(RATES):
        table[LATE + rate] += service
        table[EARLY + rate] -= service
    if head == 0:
        return _one_side(table, LATE, closes)[0], 0.0
    _wait(table, stop.earliest)
    late, late_divergence = _one_side(table, LATE, stop.latest)
    anywhere = _both_sides(table, stop.width)
    least = max(late, anywhere)
    if late > 0:
        # Where a later window would be better, the one that ends with the hours is the best.
        early, early_divergence = _one_side(table, EARLY, stop.width - stop.latest)
        if late_divergence <= early_divergence:
            least = max(least, late + early)
    # Nobody is served before their hours, so a window that opens with them cannot be early.
    opening = stop.earliest + stop.width
    if table[LATE] < opening + 1:
        least = min(least, _one_side(table, LATE, opening)[0])
    return least, anywhere


@inlined
def _wait(table: Floats, until: float) -> None:
    """Service starts no sooner than `until`, under a law that need tilt no earlier leg."""
    planned = -table[EARLY] < until + _SLACK
    for rate in range(RATES if planned else 0):
        table[EARLY + rate], table[EARLY + RATES + rate] = -until, _NONE
        if table[LATE + rate] < until:
            table[LATE + rate], table[LATE + RATES + rate] = until, _NONE


@inner
def _one_side(table: Floats, side: int, limit: float) -> tuple[float, float]:
    """Give the highest tangent at that limit, and its divergence."""
    least, divergence = 0.0, np.inf
    for rate in range(side + RATES - 1, side - 1, -1):
        over = table[rate] - limit - _SLACK
        if over <= 0:
            break
        if over > least * table[rate + RATES]:
            least, divergence = over / table[rate + RATES], table[rate + RATES]
    return least, divergence


@inner
def _both_sides(table: Floats, width: float) -> float:
    """Two tangents of equal divergence sum to a bound in which the window's start cancels."""
    least, one, other = 0.0, LATE + RATES - 1, EARLY + RATES - 1
    while True:
        if table[one + RATES] < table[other + RATES]:
            one, other = other, one
        divergence, reach = table[one + RATES], table[other]
        if (other + 1) % RATES:
            above = table[other + 1 + RATES] - table[other + RATES]
            if above > 0:
                share = min((divergence - table[other + RATES]) / above, 1.0)
                reach += share * (table[other + 1] - table[other])
        over = table[one] + reach - width - _SLACK
        if over < 0.9 * least * divergence or over <= 0:
            return least
        least = max(least, over / divergence)
        if one % RATES == 0:
            return least
        one -= 1

"""Follow the zones that grow or fade, by smoothing their shares of the orders."""

import numpy as np

from planner.model.arrays import Floats
from planner.model.demand import Orders
from planner.solvers.demand.forecast.parameters import FORECAST

_LONG_RUN = 0.03
"""The whole history keeps this weight, so that a zone which has gone quiet is still planned for."""


def zone_shares(orders: Orders, zones: int) -> Floats:
    """Forecast each zone's share, with the half-life whose weekly forecasts had the least error."""
    counts = np.bincount(orders.week * zones + orders.zone, minlength=orders.weeks * zones)
    weeks = counts.reshape(orders.weeks, zones)
    weeks = weeks[weeks.any(axis=1)]
    long_run = counts.reshape(-1, zones).sum(axis=0) / counts.sum()
    if len(weeks) < FORECAST.fewest_weeks:
        return np.asarray(long_run)
    kept = 0.5 ** (1 / np.array(FORECAST.share_half_lives))[:, None]
    smoothed, loss = np.zeros((len(kept), zones)), np.zeros(len(kept))
    for number, week in enumerate(weeks):
        if number:
            shares = smoothed / smoothed.sum(axis=1, keepdims=True)
            loss *= 0.5 ** (1 / FORECAST.choice_half_life)
            loss += ((week.sum() * shares - week) ** 2).sum(axis=1)
        smoothed = kept * smoothed + week
    best = smoothed[loss.argmin()]
    return np.asarray((1 - _LONG_RUN) * best / best.sum() + _LONG_RUN * long_run)

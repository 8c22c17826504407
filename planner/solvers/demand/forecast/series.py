"""Turn a history's days into weekly demand, in which a closed day or an outage is no fall."""

from dataclasses import dataclass

import numpy as np

from planner.model.arrays import Bools, Floats
from planner.model.calendar import WEEK_DAYS
from planner.solvers.demand.forecast.parameters import FORECAST

_NEAR_WEEKS = 6
_LEAST_OPEN = 0.5
"""A week says nothing of demand if its open days usually bring less than this share."""


@dataclass(frozen=True, eq=False)
class Series:
    """Each array has an entry for each calendar week."""

    orders: Floats
    demand: Floats
    """This is what an ordinary week would have brought, or NaN where that is not known."""
    whole: Bools
    """These weeks had no closed day and no gap, so a forecast can be judged on them."""


def weekly_series(daily: Floats, closed: Bools, promoted: Floats) -> Series:
    """`daily` and `closed` are weeks by weekdays, and `promoted` has each week's promotion.

    A closed day's customers may have moved to other days, or not have ordered. So the week's
    demand lies between its orders and what its open days imply, and is taken as near to the weeks
    before it as that allows.
    """
    counts = daily / promoted[:, None]
    totals = counts.sum(axis=1)
    shares = counts.sum(axis=0) / max(counts.sum(), 1e-9)
    lost = _lost_days(counts, shares, closed)
    open_share = ~lost @ shares
    whole = open_share > 0.99
    demand = np.where(open_share < _LEAST_OPEN, np.nan, totals)
    for week in np.flatnonzero(~whole & (open_share >= _LEAST_OPEN)):
        before, after = totals[:week][whole[:week]], totals[week:][whole[week:]]
        near = before[-_NEAR_WEEKS:] if len(before) else after[:_NEAR_WEEKS]
        most = max(counts[week] @ ~lost[week] / open_share[week], totals[week])
        demand[week] = np.clip(np.median(near), totals[week], most) if len(near) else totals[week]
    return Series(daily.sum(axis=1), demand if np.nansum(demand) else totals, whole)


def _lost_days(counts: Floats, shares: Floats, closed: Bools) -> Bools:
    """Mark the closed days on which orders fell, and runs of days that are too quiet for chance."""
    from scipy.special import pdtr

    totals = counts.sum(axis=1)
    busy = np.flatnonzero(totals)
    if len(busy) < 3:
        return closed & (counts == 0)
    level = [
        np.median(totals[busy[max(at - _NEAR_WEEKS, 0) : at + _NEAR_WEEKS + 1]])
        for at in np.searchsorted(busy, np.arange(len(totals)))
    ]
    expected, seen = np.outer(level, shares).ravel(), counts.ravel()
    quiet = seen <= FORECAST.quiet_share * expected
    run = np.cumsum(~quiet)
    came, due, days = (np.bincount(run, quiet * each) for each in (seen, expected, seen > 0))
    # A trickle of orders that lasts over a week is a real fall.
    gap = (pdtr(came, due) < FORECAST.gap_chance) & (days <= WEEK_DAYS)
    fell = (seen == 0) | (pdtr(seen, expected) < FORECAST.closed_chance)
    return np.asarray((quiet & gap[run]) | (closed.ravel() & fell)).reshape(counts.shape)

"""Impatience and the weights of days and times are estimated from what was offered and taken."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, sparse

from planner.model.arrays import Floats, Ints
from planner.model.customers import SOONEST
from planner.solvers.demand.fitting.choices import FEWEST_ORDERS, Z_95, CustomerFit, Fitted
from planner.solvers.demand.fitting.offers import Menus

_NEARLY_ALL = 0.99
_AS_GOOD_AS_SOONEST = 3.0
"""At this impatience, a day later has a twentieth of the weight."""
_WIDEST_IMPATIENCE = 0.25
"""An interval that reaches further than this to each side says no more than a guess does."""
_WIDEST_WEIGHT = math.log(2)
_MOST_TIMES = 12

_RIDGE = 0.01
"""The ridge is too weak to move what the data settle. The rest stays finite, with a huge error."""


@dataclass(frozen=True, eq=False)
class Logit:
    coefficients: Floats
    covariance: Floats
    information: Floats


def estimate_choice(menus: Menus, fit: CustomerFit) -> None:
    """Fill in the fit's impatience, preferences and times, or why they are unknown."""
    hourly = len(np.unique(menus.start)) > _MOST_TIMES
    times, time = np.unique(menus.start // 60 * 60 if hourly else menus.start, return_inverse=True)
    rows = np.arange(len(time))
    # The columns are the wait, the seven days, and the times.
    values = np.concatenate([-menus.wait, np.ones(2 * len(rows))])
    columns = np.concatenate([0 * rows, 1 + menus.day, 8 + time])
    features = sparse.csr_array((values, (np.tile(rows, 3), columns)))
    logit = fit_logit(features, menus.menu, menus.taken.astype(float))

    _count_first_days(menus, fit)
    _impatience(logit, fit)
    if fit.impatience is None:
        fit.unknown["preferences"] = fit.unknown["impatience"]
    elif fit.impatience.value == SOONEST:
        fit.unknown["preferences"] = "customers take the first day, whichever it is"
    else:
        fit.preferences = _weights(logit, 1, menus.day, menus.taken)
        if not fit.preferences:
            fit.unknown["preferences"] = "too few orders set one day against another"
    weights = _weights(logit, 8, time, menus.taken)
    fit.times = {int(times[place]): weight for place, weight in weights.items()}
    if not fit.times:
        fit.unknown.setdefault("times", "too few orders set one time of day against another")


def _count_first_days(menus: Menus, fit: CustomerFit) -> None:
    firsts = np.flatnonzero(np.diff(menus.menu, prepend=-1))
    least = np.minimum.reduceat(menus.wait, firsts)[menus.menu]
    several = np.maximum.reduceat(menus.wait, firsts)[menus.menu] > least
    fit.with_choice = int(menus.taken[several].sum())
    fit.took_first = int(menus.taken[several & (menus.wait == least)].sum())


def _impatience(logit: Logit, fit: CustomerFit) -> None:
    value, half = float(logit.coefficients[0]), Z_95 * math.sqrt(logit.covariance[0, 0])
    widest = max(_WIDEST_IMPATIENCE, value / 2)
    if not fit.with_choice:
        fit.unknown["impatience"] = "each zone had one day, so nobody had a choice of days"
    elif fit.with_choice < FEWEST_ORDERS:
        fit.unknown["impatience"] = f"only {fit.with_choice} order(s) had a choice of days"
    elif fit.took_first >= _NEARLY_ALL * fit.with_choice or (
        value >= _AS_GOOD_AS_SOONEST and half <= widest
    ):
        # The likelihood rises without end, or nearly, so its curvature gives no interval.
        fit.impatience = Fitted(SOONEST, SOONEST, SOONEST)
    elif half <= widest:
        fit.impatience = Fitted(*(max(value + side * half, 0.0) for side in (0, -1, 1)))
    elif 3 * Z_95 / math.sqrt(logit.information[0, 0]) < half:
        # With the days' weights known, the interval would be far narrower.
        fit.unknown["impatience"] = (
            "nearly all orders were placed at the same point of the week, so a liking for the "
            "next day cannot be told from impatience"
        )
    else:
        fit.unknown["impatience"] = (
            f"its 95% interval, {max(value - half, 0):.2f} to {max(value + half, 0):.2f}, "
            "is too wide"
        )


def _weights(logit: Logit, offset: int, level: Ints, taken: Ints) -> dict[int, Fitted]:
    """Weigh the days or times that can be set against each other, with a geometric mean of 1.

    Only ratios can be learnt, and none between days that no chain of zones links. The largest
    linked set is taken, so that the others, which a config gives the weight 1, count as average.
    """
    levels = np.unique(level)
    covariance = logit.covariance[np.ix_(offset + levels, offset + levels)]
    variance = np.diag(covariance)
    linked = variance[:, None] + variance - 2 * covariance <= (_WIDEST_WEIGHT / Z_95) ** 2
    several = linked.sum(axis=1) > 1
    if not several.any():
        return {}
    known = linked[np.argmax(several * (linked @ np.bincount(level, taken)[levels]))]
    centring = np.eye(known.sum()) - 1 / known.sum()
    logs = centring @ logit.coefficients[offset + levels[known]]
    halves = Z_95 * np.sqrt(np.diag(centring @ covariance[np.ix_(known, known)] @ centring))
    return {
        int(each): Fitted(math.exp(log), math.exp(log - half), math.exp(log + half))
        for each, log, half in zip(levels[known], logs, halves, strict=True)
    }


def fit_logit(features: sparse.csr_array, menu: Ints, taken: Floats) -> Logit:
    """A row is an option of a menu, with how often it was taken. Menus run from 0, in order."""
    rows, size = features.shape
    firsts = np.flatnonzero(np.diff(menu, prepend=-1))
    customers = np.bincount(menu, taken)

    def log_shares(coefficients: Floats) -> Floats:
        utility = features @ coefficients
        utility -= np.maximum.reduceat(utility, firsts)[menu]
        return np.asarray(utility - np.log(np.bincount(menu, np.exp(utility)))[menu])

    def loss(coefficients: Floats) -> tuple[float, Floats]:
        logs = log_shares(coefficients)
        slope = features.T @ (customers[menu] * np.exp(logs) - taken) + _RIDGE * coefficients
        return float(_RIDGE / 2 * coefficients @ coefficients - taken @ logs), slope

    def information(coefficients: Floats) -> Floats:
        shares = np.exp(log_shares(coefficients))
        means = sparse.csr_array((shares, (menu, np.arange(rows)))) @ features
        squares = features.T @ sparse.diags_array(customers[menu] * shares) @ features
        spread = squares - means.T @ sparse.diags_array(customers) @ means
        return np.asarray(spread.toarray() + _RIDGE * np.eye(size))

    best = optimize.minimize(loss, np.zeros(size), jac=True, hess=information, method="trust-exact")
    curvature = information(best.x)
    return Logit(best.x, np.linalg.inv(curvature).astype(float), curvature)

"""Kernels read the customers' choice model as these tables."""

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats
from planner.model.calendar import WEEK_DAYS
from planner.model.customers import SOONEST
from planner.model.problem import Problem
from planner.solvers.engine.compiled import also_compiled

_MOST_IMPATIENCE = 30.0
"""Here one customer in 10¹³ waits a day longer, and a week's wait still does not underflow."""
_MOST_EXPONENT = 400.0
"""The longest wait of a cycle may lower a weight by this power of e."""
_CLOSED = 1e-100
"""A day with no vehicles is taken only where a schedule offers nothing else."""


class Logit(NamedTuple):
    """Each impatience in the config is one behaviour."""

    order_chance: Floats
    """A customer orders on each day of the cycle with this chance."""
    waits: Floats
    """Waits have a row for each day of ordering, and a column for each of the problem's days."""
    odds: Floats
    """A day has this weight against the other days, by behaviour, day of ordering and day."""
    appeal: Floats
    """A day has this weight against leaving. Those who take the soonest day ignore its wait."""
    times: Floats
    """A window's weight goes by the minute of its start. The last entry holds from then on."""
    leave: float
    wanted: Floats
    """Times these, the odds say which day a customer wants, even if it is closed."""
    week_days: int
    """Each week of the cycle has this many of the problem's days."""
    near: float
    """A wait below this lies in the first week that a customer can book."""


def logit(problem: Problem) -> Logit:
    customers = problem.customers
    waits = np.array(problem.days.waits(customers.notice), float)
    ordering = np.resize(customers.order_days, problem.days.length)
    weights = np.array([day.preference if day.vehicles else _CLOSED for day in problem.days])
    impatience = np.array(customers.impatience)[:, None, None]
    times = np.ones(int(max((start for start, _ in customers.times), default=0)) + 1)
    for start, weight in customers.times:
        times[int(start) :] = weight
    most = min(_MOST_IMPATIENCE, _MOST_EXPONENT / problem.days.length)
    return Logit(
        ordering / sum(ordering.tolist()),
        waits,
        weights * np.exp(-np.minimum(impatience, most) * (waits - customers.notice)),
        weights * np.exp(-np.where(impatience == SOONEST, 0, impatience) * waits),
        times,
        float(customers.leave),
        np.array([day.preference for day in problem.days]) / weights,
        problem.days.week_days,
        float(customers.notice + WEEK_DAYS),
    )


@also_compiled
def time_weight(model: Logit, start: float) -> float:
    return float(model.times[min(int(start), len(model.times) - 1)])


def day_shares(model: Logit, offered: Floats) -> Floats:
    """Share out a zone's orders by row, behaviour and day, given each day's window weights.

    Those who leave are not taken off.
    """
    weekday = np.arange(offered.shape[1]) % model.week_days
    sooner = (model.waits[:, :, None] < model.waits[:, None]) & (weekday[:, None] == weekday)
    next_turn = ~np.tensordot(offered > 0, sooner, (1, 1))
    odds = (offered[:, None] * next_turn)[:, None] * model.odds
    chances = odds / np.maximum(odds.sum(axis=3, keepdims=True), 1e-300)
    return np.asarray(model.order_chance @ chances)

"""The customers' choice model, as the tables that kernels read."""

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats
from planner.model.clock import WEEKDAYS
from planner.model.customers import SOONEST
from planner.model.problem import Problem

_MOST_IMPATIENCE = 30.0
"""Here one customer in 10¹³ waits a day longer, and a week's wait still does not underflow."""
_CLOSED = 1e-100
"""A day with no vehicles is taken only where a schedule offers nothing else."""


class Logit(NamedTuple):
    """Each impatience in the config is one behaviour."""

    order_chance: Floats
    """For each of the seven weekdays."""
    waits: Floats
    """Weekdays of ordering by the problem's days."""
    odds: Floats
    """Behaviours by weekdays of ordering by days: a day's weight against the other days."""
    appeal: Floats
    """The same against leaving. Those who take the soonest day do not count the wait here."""
    times: Floats
    """The weight of a window, by the minute of its start."""
    leave: float


def logit(problem: Problem) -> Logit:
    customers, days = problem.customers, [WEEKDAYS.index(day.name) for day in problem.days]
    waits = np.array([[customers.wait(ordered, d) for d in days] for ordered in range(7)], float)
    weights = np.array([day.preference if day.vehicles else _CLOSED for day in problem.days])
    impatience = np.array(customers.impatience)[:, None, None]
    times = np.ones(24 * 60 + 1)
    for start, weight in customers.times:
        times[int(start) :] = weight
    return Logit(
        np.array(customers.order_days) / sum(customers.order_days),
        waits,
        weights * np.exp(-np.minimum(impatience, _MOST_IMPATIENCE) * (waits - customers.notice)),
        weights * np.exp(-np.where(impatience == SOONEST, 0, impatience) * waits),
        times,
        float(customers.leave),
    )


def day_shares(model: Logit, offered: Floats) -> Floats:
    """Rows by behaviours by days: where a zone's orders fall, given each day's window weights.

    Those who leave are not taken off.
    """
    odds = offered[:, None, None, :] * model.odds
    chances = odds / np.maximum(odds.sum(axis=3, keepdims=True), 1e-300)
    return np.asarray(model.order_chance @ chances)

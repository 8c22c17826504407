"""The customers' choice model, as the tables that kernels read."""

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats
from planner.model.customers import SOONEST
from planner.model.problem import Problem
from planner.solvers.engine.compiled import also_compiled

_MOST_IMPATIENCE = 30.0
"""Here one customer in 10¹³ waits a day longer, and a week's wait still does not underflow."""
_CLOSED = 1e-100
"""A day with no vehicles is taken only where a schedule offers nothing else."""


class Logit(NamedTuple):
    """Each impatience in the config is one behaviour."""

    order_chance: Floats
    """This is the chance of ordering on each day of the cycle."""
    waits: Floats
    """Days of ordering by the problem's days."""
    odds: Floats
    """Behaviours by days of ordering by days: a day's weight against the other days."""
    appeal: Floats
    """The same against leaving. Those who take the soonest day do not count the wait here."""
    times: Floats
    """A window's weight goes by the minute of its start. The last entry holds from then on."""
    leave: float


def logit(problem: Problem) -> Logit:
    customers = problem.customers
    waits = np.array(problem.days.waits(customers.notice), float)
    ordering = np.resize(customers.order_days, problem.days.length)
    weights = np.array([day.preference if day.vehicles else _CLOSED for day in problem.days])
    impatience = np.array(customers.impatience)[:, None, None]
    times = np.ones(int(max((start for start, _ in customers.times), default=0)) + 1)
    for start, weight in customers.times:
        times[int(start) :] = weight
    return Logit(
        ordering / sum(ordering.tolist()),
        waits,
        weights * np.exp(-np.minimum(impatience, _MOST_IMPATIENCE) * (waits - customers.notice)),
        weights * np.exp(-np.where(impatience == SOONEST, 0, impatience) * waits),
        times,
        float(customers.leave),
    )


@also_compiled
def time_weight(model: Logit, start: float) -> float:
    return float(model.times[min(int(start), len(model.times) - 1)])


def day_shares(model: Logit, offered: Floats) -> Floats:
    """Rows by behaviours by days: where a zone's orders fall, given each day's window weights.

    Those who leave are not taken off.
    """
    odds = offered[:, None, None, :] * model.odds
    chances = odds / np.maximum(odds.sum(axis=3, keepdims=True), 1e-300)
    return np.asarray(model.order_chance @ chances)

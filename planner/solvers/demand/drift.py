"""A history's latest weeks are compared with the rest, taken alone, or joined into cycles."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Ints
from planner.model.calendar import WEEK_DAYS
from planner.model.demand import Orders

LATEST_WEEKS = 4
APART_SHARE = 0.1
APART_ERRORS = 2.5


class Drift(NamedTuple):
    """The last `weeks` average `latest` orders, where the sampled weeks average `expected`."""

    weeks: int
    latest: float
    expected: float


def recent_weeks(orders: Orders, weeks: int) -> Orders:
    """Zones with no recent order stay among the zones, so that they are still offered windows."""
    first = orders.weeks - weeks
    recent = orders.only(orders.week >= first)
    return replace(recent, week=recent.week - first, weeks=weeks)


def drift(sampled: Orders, later: Orders | None) -> Drift | None:
    """Compare the sampled weeks with all the weeks after them, or else with their own last few."""
    weeks = np.append(_volumes(sampled), _volumes(later))
    count = max(LATEST_WEEKS, len(weeks) - sampled.weeks)
    earlier, latest = weeks[:-count], weeks[-count:].mean()
    if len(earlier) < LATEST_WEEKS:
        return None
    expected = weeks[: sampled.weeks].mean()
    # From week to week, since the plain deviation would count a trend itself as noise.
    noise = math.sqrt(max(np.mean(np.diff(earlier) ** 2) / 2, expected))
    error = noise * math.sqrt(1 / count + 1 / len(earlier))
    apart = abs(latest - earlier.mean()) > APART_ERRORS * error
    if apart and abs(latest - expected) > APART_SHARE * expected:
        return Drift(count, latest, expected)
    return None


def _volumes(orders: Orders | None) -> Ints:
    if orders is None:
        return np.zeros(0, dtype=np.int64)
    return np.bincount(orders.week, minlength=orders.weeks)


def in_cycles(orders: Orders, weeks: int) -> Orders:
    """Join the weeks into whole cycles of so many, and leave out those at the end."""
    if weeks == 1:
        return orders
    kept = orders.only(orders.week < orders.weeks // weeks * weeks)
    cycle, week = np.divmod(kept.week, weeks)
    if kept.ordered is not None:
        kept = replace(
            kept, ordered=np.where(kept.ordered < 0, -1, kept.ordered + WEEK_DAYS * week)
        )
    return replace(kept, week=cycle, weeks=orders.weeks // weeks)

"""Learn how much longer driving takes in each hour of the day."""

from typing import NamedTuple

import numpy as np
import scipy

from planner.model.arrays import Floats, Ints
from planner.model.by_hour import EVEN, ByHour
from planner.model.driven import DrivenLegs
from planner.solvers.travel.parameters import FIT


class Hours(NamedTuple):
    """Each hour with enough trips has an entry. Factors are against those hours' mean."""

    hour: Ints
    legs: Ints
    factor: Floats
    error: Floats
    """In the factor's standard error, a trip's legs count as one, since they stray together."""

    @property
    def differ(self) -> bool:
        """Tell whether the hours differ by more than chance, and by enough to matter."""
        if len(self.hour) < 2 or np.ptp(self.factor) < FIT.least_hour_range:
            return False
        weights = self.error**-2
        strayed = weights @ (self.factor - np.average(self.factor, weights=weights)) ** 2
        return bool(scipy.special.chdtrc(len(self.hour) - 1, strayed) < FIT.hour_significance)

    @property
    def by_hour(self) -> ByHour:
        """Hours that were not measured have a factor of 1."""
        if not self.differ:
            return EVEN
        factors = np.ones(24)
        factors[self.hour] = self.factor.clip(0.1, 10).round(2)
        changes = np.flatnonzero(np.diff(factors, prepend=1.0))
        return ByHour(tuple((60.0 * hour, float(factors[hour])) for hour in changes.tolist()))


def measure_hours(legs: DrivenLegs, expected: Floats) -> Hours:
    """`expected` is each leg's time at a factor of 1. A leg counts in the hour of its middle."""
    depart = np.full(len(legs), np.nan) if legs.depart is None else legs.depart
    known = ~np.isnan(depart)
    hour = ((depart + legs.minutes / 2)[known] // 60 % 24).astype(np.int64)
    cells, cell = np.unique(24 * legs.shared[known] + hour, return_inverse=True)
    driven, usual = (np.bincount(cell, each[known]) for each in (legs.minutes, expected))
    rows = []
    for each in range(24):
        own = cells % 24 == each
        if own.sum() >= FIT.least_hour_trips and min(usual[own].sum(), driven[own].sum()) > 0:
            total = usual[own].sum()
            factor = driven[own].sum() / total
            error = np.linalg.norm(driven[own] - factor * usual[own]) / total
            rows.append((each, (hour == each).sum(), factor, max(error, 1e-6), total))
    hours, counts, factors, errors, weights = np.array(rows).reshape(-1, 5).T
    mean = np.average(factors, weights=weights) if rows else 1.0
    return Hours(hours.astype(np.int64), counts.astype(np.int64), factors / mean, errors / mean)


def free_minutes(legs: DrivenLegs, by_hour: ByHour) -> Floats:
    """Give what each leg would have taken at a factor of 1."""
    if not by_hour or legs.depart is None:
        return legs.minutes
    free = by_hour.free_minutes(legs.depart, legs.depart + legs.minutes)
    return np.where(np.isnan(legs.depart), legs.minutes, free)

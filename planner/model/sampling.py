"""Estimate the error of a mean over sampled weeks, and weigh the weeks to make it small."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Bools, Floats, Ints

STRATA = (0.9, 0.08, 0.02)
"""These shares of all weeks are ordinary, busy, and the busiest."""
FEWEST_TO_CALIBRATE = 4


class Spread(NamedTuple):
    """An estimate's `variance` is known to `degrees` degrees of freedom."""

    variance: float
    degrees: float = math.inf


def half_width(*spreads: Spread) -> float:
    """Give half of the 95% interval for a sum of independent errors, by Satterthwaite's rule."""
    from scipy.special import stdtrit

    total = sum(each.variance for each in spreads)
    if total <= 0:
        return 0.0
    doubt = sum((each.variance / total) ** 2 / each.degrees for each in spreads if each.variance)
    return float(stdtrit(1 / max(doubt, 1e-9), 0.975)) * math.sqrt(total)


def gamma_interval(mean: float, half: float, event: float) -> tuple[float, float]:
    """Skew the interval of a count's mean, after Fay and Feuer.

    Its top allows for one more event than was seen, which adds at least `event` to the mean.
    For a Poisson count this is the exact interval.
    """
    from scipy.special import gammaincinv, ndtri

    def quantile(mean: float, variance: float, share: float) -> float:
        if mean <= 0 or variance <= 1e-12 * mean**2:
            return max(mean, 0.0)
        return float(variance / mean * gammaincinv(mean**2 / variance, share))

    variance = (half / ndtri(0.975)) ** 2
    event = max(event, variance / mean if mean > 1e-9 else 0.0)
    return quantile(mean, variance, 0.025), quantile(mean + event, variance + event**2, 0.975)


@dataclass(frozen=True, eq=False)
class Sampling:
    """Weeks are drawn from a demand whose law of volume is known.

    Each method takes the values of all those weeks, or of the first so many.
    """

    mean_orders: float
    orders: Floats
    strata: Ints | None = None
    """Each week was drawn from this stratum. None asks for the plain mean."""
    numbers: Ints | None = None
    """The weeks' scenarios have these numbers, where they were picked."""
    beyond: Floats | None = None
    """Days exceed the busiest one up to each week by this many orders a week, on average."""

    @property
    def plain(self) -> bool:
        return self.strata is None

    def weights(self, weeks: int) -> Floats:
        """Weigh the weeks so that their orders have the known mean, which is a control variate.

        Each busy stratum has its share. The ordinary weeks have the rest, tilted exponentially
        (Deville and Särndal), so that no weight is negative.
        """
        weights, ordinary, gaps = self._untilted(weeks)
        if gaps is not None:
            tilt = _tilt(gaps)
            weights[ordinary] *= tilt / tilt.mean()
        return weights

    def mean(self, values: Floats) -> float:
        return float(np.average(values, weights=self._unless_plain(len(values))))

    def quantile(self, values: Floats, share: float) -> float:
        weights = self._unless_plain(len(values))
        return float(np.quantile(values, share, weights=weights, method="inverted_cdf"))

    def spreads(self, values: Floats) -> list[Spread]:
        """Give the errors of the mean, from what the weeks' orders do not explain."""
        weeks = len(values)
        if weeks < 2:
            return []
        if self.strata is None:
            return [Spread(float(values.var(ddof=1)) / weeks, weeks - 1)]
        (_, ordinary, gaps), weights = self._untilted(weeks), self.weights(weeks)
        leverage = shares = weights[ordinary] / weights[ordinary].sum()
        residuals = values - shares @ values[ordinary]
        if gaps is not None:
            slope = shares * gaps / (shares @ gaps**2)
            centred = self.orders[:weeks] - shares @ self.orders[:weeks][ordinary]
            residuals -= (slope @ values[ordinary]) * centred
            leverage = shares + slope * gaps
        # A fit passes nearer to the weeks that it was made from than to any others. The power
        # is between those of HC2 and HC3, which cover too little and too much on a few weeks.
        squares = (weights * residuals)[ordinary] ** 2 / np.maximum(1 - leverage, 0.1) ** 1.5
        # The busy weeks are at least as much a matter of chance as the ordinary ones.
        squares *= (weights @ weights) / (weights[ordinary] @ weights[ordinary])
        found = [Spread(float(squares.sum()), len(squares) - 1 - (gaps is not None))]
        for stratum in np.unique(self.strata[:weeks][~ordinary]):
            # A busy stratum is narrow, so even one week tells its excess to within about half.
            own = (weights * residuals)[self.strata[:weeks] == stratum]
            found.append(Spread(float(np.sum((own - own.mean() / 2) ** 2))))
        return found

    def unseen(self, weeks: int) -> float:
        """Bound the orders a week that only days busier than these would leave unserved."""
        return 0.0 if self.beyond is None else float(self.beyond[weeks - 1])

    def _unless_plain(self, weeks: int) -> Floats | None:
        return None if self.plain else self.weights(weeks)

    def _untilted(self, weeks: int) -> tuple[Floats, Bools, Floats | None]:
        """Give the weights by strata alone, and which weeks are ordinary.

        If those can be calibrated, also give their orders less the mean that they should have.
        """
        strata = np.zeros(weeks, dtype=int) if self.strata is None else self.strata[:weeks]
        weights, ordinary = np.array(STRATA)[strata] / np.bincount(strata)[strata], strata == 0
        rest, orders = 1 - weights[~ordinary].sum(), self.orders[:weeks]
        weights[ordinary] = rest / ordinary.sum()
        gaps = orders[ordinary] - (self.mean_orders - weights[~ordinary] @ orders[~ordinary]) / rest
        enough = not self.plain and len(gaps) >= FEWEST_TO_CALIBRATE
        return weights, ordinary, gaps if enough and gaps.min() < 0 < gaps.max() else None


def _tilt(gaps: Floats) -> Floats:
    """Find the exponential of the gaps under which their mean is zero, by bisection."""
    gaps = gaps / np.abs(gaps).max()
    low, high = -200.0, 200.0
    for _ in range(50):
        rate = (low + high) / 2
        low, high = (low, rate) if np.exp(rate * gaps) @ gaps > 0 else (rate, high)
    return np.exp(rate * gaps)

"""The error of a mean over sampled weeks, and the weights that make it small."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats

FEWEST_TO_CALIBRATE = 4


class Spread(NamedTuple):
    """The variance of an estimate, with the degrees of freedom that it is known to."""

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
    """How some weeks were drawn from a demand whose law of volume is known.

    Each method takes the values of all those weeks, or of the first so many.
    """

    mean_orders: float
    orders: Floats
    odds: Floats | None = None
    """Each week's true chance over the chance it was drawn with. None asks for the plain mean."""
    beyond: Floats | None = None
    """For each week, the mean number of orders by which another week would exceed it."""

    def weights(self, weeks: int) -> Floats:
        """Weigh the weeks so that their orders have the known mean, which is a control variate.

        The odds are tilted exponentially (Deville and Särndal), so no weight is negative.
        """
        odds = np.ones(weeks) if self.odds is None else self.odds[:weeks]
        if self._calibrates(weeks):
            odds = odds * _tilt(odds, self.orders[:weeks] - self.mean_orders)
        return np.asarray(odds / odds.sum())

    def mean(self, values: Floats) -> float:
        return float(np.average(values, weights=self._unless_plain(len(values))))

    def quantile(self, values: Floats, share: float) -> float:
        weights = self._unless_plain(len(values))
        return float(np.quantile(values, share, weights=weights, method="inverted_cdf"))

    def spread(self, values: Floats) -> Spread:
        """Give the error of the mean, from what the weeks' orders do not explain."""
        weeks = len(values)
        if weeks < 2:
            return Spread(0.0)
        if self.odds is None:
            return Spread(float(values.var(ddof=1)) / weeks, weeks - 1)
        weights, fitted = self.weights(weeks), 1 + self._calibrates(weeks)
        residuals, leverage = values - weights @ values, weights
        if self._calibrates(weeks):
            gaps = self.orders[:weeks] - self.mean_orders
            slope = weights * gaps / (weights @ gaps**2)
            residuals, leverage = residuals - (slope @ values) * gaps, weights + slope * gaps
        # A fit passes nearer to the weeks that it was made from than to any others.
        squares = (weights * residuals) ** 2 / np.maximum(1 - leverage, 0.05)
        return Spread(float(squares.sum()), weeks - fitted)

    def unseen(self, weeks: int) -> float:
        """Bound the orders a week that only weeks busier than these would leave unserved."""
        return 0.0 if self.beyond is None else float(self.beyond[:weeks].min())

    def _unless_plain(self, weeks: int) -> Floats | None:
        return None if self.odds is None else self.weights(weeks)

    def _calibrates(self, weeks: int) -> bool:
        orders = self.orders[:weeks]
        enough = self.odds is not None and weeks >= FEWEST_TO_CALIBRATE
        return bool(enough and orders.min() < self.mean_orders < orders.max())


def _tilt(odds: Floats, gaps: Floats) -> Floats:
    """Find the exponential of the gaps under which their mean is zero, by bisection."""
    gaps = gaps / np.abs(gaps).max()
    low, high = -200.0, 200.0
    for _ in range(50):
        rate = (low + high) / 2
        low, high = (low, rate) if odds * np.exp(rate * gaps) @ gaps > 0 else (rate, high)
    return np.exp(rate * gaps)

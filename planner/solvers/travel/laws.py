"""Each law of a leg's driving time is set by its mean and its spread."""

import functools
import math

import numpy as np
import scipy  # Its parts load on first use.

from planner.model.arrays import Floats
from planner.model.trip import Legs
from planner.solvers.travel.parameters import FIT


def mid_levels(count: int) -> Floats:
    """Give the probabilities at the middle of `count` equally likely bins."""
    return (np.arange(count) + 0.5) / count


def quantile(legs: Legs, leg: int, levels: Floats) -> Floats:
    """Give a leg's own time at each probability level. No leg takes less than no time."""
    mean, sd = legs.mean[leg], legs.sd[leg]
    if legs.law == "samples":
        ordered = np.sort(legs.samples[leg])
        return ordered[(levels * len(ordered)).astype(np.int64)]
    if sd == 0 or mean == 0:
        return np.full(len(levels), mean)
    if legs.law == "normal":
        return np.maximum(mean + sd * scipy.special.ndtri(levels), 0)
    if legs.law == "lognormal":
        return lognormal_quantile(mean, sd, levels)
    if legs.law == "gamma":
        return gamma_quantile(mean, sd, levels)
    if legs.law == "weibull":
        shape = _weibull_shape(sd / mean)
        return mean / math.gamma(1 + 1 / shape) * (-np.log1p(-levels)) ** (1 / shape)
    low, mode, high = triangle(mean, legs.low[leg], legs.high[leg])
    span = high - low
    rising = low + np.sqrt(levels * span * (mode - low))
    falling = high - np.sqrt((1 - levels) * span * (high - mode))
    return np.where(levels * span < mode - low, rising, falling)


def lognormal_quantile(mean: float, sd: float, levels: Floats) -> Floats:
    variance = math.log1p((sd / mean) ** 2)
    return mean * np.exp(math.sqrt(variance) * scipy.special.ndtri(levels) - variance / 2)


def gamma_quantile(mean: float, sd: float, levels: Floats) -> Floats:
    if sd == 0 or mean == 0:
        return np.full(len(levels), mean)
    # The exact inverse is slow, and against the normal score it is nearly a straight line.
    scores = np.linspace(-5.5, 5.5, 221)
    exact = scipy.special.gammaincinv((mean / sd) ** 2, scipy.special.ndtr(scores)) * sd**2 / mean
    return np.interp(scipy.special.ndtri(levels), scores, exact)


@functools.lru_cache(maxsize=1024)
def _weibull_shape(variation: float) -> float:
    from scipy.optimize import brentq

    if variation < 1e-4:
        return math.pi / math.sqrt(6) / variation
    target = math.log1p(min(variation, 1e3) ** 2)
    return float(
        brentq(lambda k: math.lgamma(1 + 2 / k) - 2 * math.lgamma(1 + 1 / k) - target, 0.02, 1e5)
    )


def triangle(mean: Floats, low: Floats, high: Floats) -> tuple[Floats, Floats, Floats]:
    """Give the ends and the mode of the widest triangular law with that mean inside the bounds.

    A triangle's mean lies in its middle third, so a mean outside that pulls the far end in.
    """
    low, high = np.maximum(low, 3 * mean - 2 * high), np.minimum(high, 3 * mean - 2 * low)
    return low, np.clip(3 * mean - low - high, low, high), high


def triangle_sd(mean: Floats, low: Floats, high: Floats) -> Floats:
    low, mode, high = triangle(mean, low, high)
    return np.sqrt(((high - low) ** 2 + (mode - low) ** 2 + (high - mode) ** 2) / 36)


def triangle_bounds(mean: Floats, sd: Floats) -> tuple[Floats, Floats]:
    """Give the ends of a triangular law with that deviation: symmetric, unless it would pass 0."""
    reach = math.sqrt(6) * sd
    skewed = (3 * mean + np.sqrt(np.maximum(24 * sd**2 - 3 * mean**2, 0))) / 2
    return np.maximum(mean - reach, 0), np.where(reach <= mean, mean + reach, skewed)


def lognormal_factor(sd: float) -> Floats:
    """Give equally likely values of a trip's factor with mean 1 and that deviation."""
    if sd == 0:
        return np.ones(1)
    values = lognormal_quantile(1.0, sd, mid_levels(FIT.factor_values))
    return values / values.mean()

"""Driving time against distance is a mixture of non-negative regressions, fitted by EM.

After Bekker et al., appendix C. A forecast uses the whole mixture, since the line that a leg
will follow is not known until it has been driven.
"""

import math
from dataclasses import dataclass

import numpy as np
import scipy  # Its parts load on first use.

from planner.model.arrays import Floats
from planner.model.control import Deadline
from planner.solvers.travel.parameters import FIT


@dataclass(frozen=True, eq=False)
class Mixture:
    """With chance `weight[k]`, a leg takes `intercept[k] + slope[k] * distance`, give or take."""

    weight: Floats
    intercept: Floats
    slope: Floats
    sd: Floats

    def sample(self, distance: Floats, rng: np.random.Generator) -> Floats:
        line = rng.choice(len(self.weight), size=distance.shape, p=self.weight / self.weight.sum())
        noise = self.sd[line] * rng.standard_normal(distance.shape)
        return np.maximum(self.intercept[line] + self.slope[line] * distance + noise, 0)

    def mean(self, distance: Floats) -> Floats:
        """Give the mean of `sample`, whose draws stop at zero."""
        total = np.zeros(distance.shape)
        for weight, intercept, slope, sd in zip(
            self.weight, self.intercept, self.slope, self.sd, strict=True
        ):
            score = (intercept + slope * distance) / sd
            density = np.exp(-(score**2) / 2) / math.sqrt(2 * math.pi)
            total += weight * sd * (score * scipy.special.ndtr(score) + density)
        return total

    def quantile(self, distance: float, levels: Floats) -> Floats:
        centre = self.intercept + self.slope * distance
        times = np.sort((centre + self.sd * np.linspace(-4, 4, 33)[:, None]).ravel())
        below = scipy.special.ndtr((times[:, None] - centre) / self.sd) @ self.weight
        return np.maximum(np.interp(levels, below, times), 0)


def fit_mixture(
    distance: Floats, minutes: Floats, rng: np.random.Generator, deadline: Deadline
) -> Mixture:
    """Add lines for as long as the Bayesian information criterion improves."""
    if len(minutes) > FIT.most_legs:
        chosen = rng.choice(len(minutes), FIT.most_legs, replace=False)
        distance, minutes = distance[chosen], minutes[chosen]
    best, best_score = fit_lines(distance, minutes, 1, deadline)
    for lines in range(2, min(FIT.most_lines, len(minutes) // FIT.legs_per_line) + 1):
        if deadline.passed:
            break
        mixture, likelihood = fit_lines(distance, minutes, lines, deadline)
        score = likelihood - 2 * (lines - 1) * math.log(len(minutes))
        if score <= best_score:
            break
        best, best_score = mixture, score
    return best


def fit_lines(
    distance: Floats, minutes: Floats, lines: int, deadline: Deadline
) -> tuple[Mixture, float]:
    """Fit a mixture of that many lines, and give its log-likelihood too."""
    count = len(minutes)
    # Start with the legs in bands from fast to slow, which needs no random restarts.
    intercept, slope = nonnegative_lines(distance, minutes, np.ones((1, count)))
    pace = minutes / np.maximum(intercept + slope * distance, 1e-9)
    band = np.argsort(np.argsort(pace, kind="stable")) * lines // count
    share = (band == np.arange(lines)[:, None]).astype(float)
    # Without a floor, one line can shrink onto a few equal times and win without bound.
    least_sd = max(0.01 * float(minutes.mean()), 1e-6)
    before = -math.inf
    for _ in range(FIT.mixture_rounds):
        size = share.sum(axis=1) + 1e-12
        intercept, slope = nonnegative_lines(distance, minutes, share)
        squares = (minutes - intercept[:, None] - slope[:, None] * distance) ** 2
        sd = np.maximum(np.sqrt((share * squares).sum(axis=1) / size), least_sd)
        weight = size / size.sum()
        logs = np.log(weight / sd)[:, None] - squares / (2 * sd[:, None] ** 2)
        peak = logs.max(axis=0)
        share = np.exp(np.maximum(logs - peak, -200))
        total = share.sum(axis=0)
        share /= total
        likelihood = float((peak + np.log(total)).sum())
        if likelihood - before < FIT.least_gain * count or deadline.passed:
            break
        before = likelihood
    return Mixture(weight, intercept, slope, sd), likelihood


def nonnegative_lines(x: Floats, y: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """For each row of weights, fit the least-squares intercept and slope, both at least zero.

    With x and y at least zero, a line that breaks one bound has its optimum on that bound.
    """
    size = weights.sum(axis=1) + 1e-12
    mean_x, mean_y, mean_xx, mean_xy = (weights @ term / size for term in (x, y, x * x, x * y))
    variance = mean_xx - mean_x**2
    through_origin = mean_xy / np.maximum(mean_xx, 1e-300)
    # Legs of one length say nothing of the slope: take time to grow in step with distance.
    varied = variance > 1e-9 * mean_xx
    free = (mean_xy - mean_x * mean_y) / np.where(varied, variance, 1)
    slope = np.clip(np.where(varied, free, through_origin), 0, through_origin)
    return np.maximum(mean_y - slope * mean_x, 0), slope

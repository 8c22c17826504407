"""All legs of a trip share one factor, for weather, traffic or a slow driver."""

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solvers.travel.laws import mid_levels
from planner.solvers.travel.parameters import FIT


class TripFactor(NamedTuple):
    values: Floats
    """The factor takes these equally likely values, with mean 1."""
    of_trip: Floats
    """Each trip has the best guess at its own factor here."""


def fit_factor(
    minutes: Floats, expected: Floats, trip: Ints, rng: np.random.Generator
) -> TripFactor:
    """The factor's variance comes from how legs stray together, and its shape from trip totals."""
    residual = minutes - expected
    planned, planned_squares = np.bincount(trip, expected), np.bincount(trip, expected**2)
    strayed, strayed_squares = np.bincount(trip, residual), np.bincount(trip, residual**2)
    pairs = planned**2 - planned_squares
    usable = np.flatnonzero(pairs > 1e-9)
    none = TripFactor(np.ones(1), np.ones(len(planned)))
    if len(usable) < FIT.least_trips:
        return none
    variance = float((strayed**2 - strayed_squares).sum() / pairs.sum())
    if variance < 1e-6:
        return none

    own = max(strayed_squares.sum() / planned_squares.sum() - variance, 1e-6) / (1 + variance)
    planned = np.maximum(planned, 1e-9)
    ratio = 1 + strayed / planned
    noise = np.maximum(own * planned_squares / planned**2, 1e-8)
    chosen = rng.choice(usable, min(len(usable), FIT.most_trips), replace=False)
    values = _deconvolve(ratio[chosen], np.sqrt(noise[chosen]))
    values = with_spread(values / values.mean(), variance**0.5)
    guess = 1 + (ratio - 1) * variance / (variance + noise)
    return TripFactor(values, np.maximum(guess, 0.1))


def with_spread(values: Floats, sd: float) -> Floats:
    """Stretch the values about their mean to that deviation, as far as staying above 0 allows."""
    mean = values.mean()
    if values.std() < 1e-12:
        return values
    stretched = np.maximum(mean + (values - mean) * sd / values.std(), 0)
    return stretched * mean / stretched.mean()


def _deconvolve(ratio: Floats, noise: Floats) -> Floats:
    """Fit the factor's likeliest law, of any shape, to noisy observations by EM on a grid.

    A bell curve would not do: one slow day in five gives two humps.
    """
    low, high = np.maximum(np.quantile(ratio, [0.001, 0.999]), 0.05)
    candidates = np.linspace(low, high, FIT.factor_candidates)
    sd = np.maximum(noise[:, None] * candidates, max(candidates[1] - candidates[0], 1e-6) / 2)
    likelihood = np.exp(-0.5 * np.minimum(((ratio[:, None] - candidates) / sd) ** 2, 200)) / sd
    chances = np.full(FIT.factor_candidates, 1 / FIT.factor_candidates)
    for _ in range(FIT.factor_rounds):
        chances *= 1 / (likelihood @ chances) @ likelihood / len(ratio)
        chances = np.maximum(chances, 1e-30)
    return np.interp(mid_levels(FIT.factor_values), np.cumsum(chances) - chances / 2, candidates)

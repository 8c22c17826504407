"""Traffic comes from a stated spread or a fitted model, and some of its arcs make a trip's legs."""

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.trip import Law, Legs
from planner.solvers.risk.traffic import Bounds, Modelled
from planner.solvers.travel.fitted import TravelModel
from planner.solvers.travel.laws import lognormal_factor, mid_levels, quantile, triangle_bounds
from planner.solvers.travel.legs import straight


def stated_traffic(minutes: Floats, law: Law, spread: float, trip_spread: float) -> Modelled:
    """Each leg varies about its mean by that law, times a factor common to the whole day.

    Spreads are deviations as shares of the mean. A leg's bounds are its 1% and 99% quantiles.
    """
    one, deviation = np.ones(1), np.full(1, spread)
    own = quantile(Legs(law, one, deviation, *triangle_bounds(one, deviation)), 0, mid_levels(4096))
    own /= own.mean()
    factor = lognormal_factor(trip_spread)
    low, high = np.quantile(np.outer(own[4::8], factor), [0.01, 0.99])

    def draw(tails: Ints, heads: Ints, count: int, rng: np.random.Generator) -> Floats:
        shared = rng.choice(factor, count)
        times = own[rng.integers(len(own), size=(len(tails), count), dtype=np.int16)]
        times *= shared
        times *= minutes[tails, heads, None]
        return times

    def limits(tails: Ints, heads: Ints) -> Bounds:
        mean = minutes[tails, heads]
        return mean, mean * min(low, 1), mean * max(high, 1)

    return Modelled(draw, limits)


def stated_legs(mean: Floats, law: Law, spread: float, trip_spread: float) -> Legs:
    sd = spread * mean
    return Legs(law, mean, sd, *triangle_bounds(mean, sd), factor=lognormal_factor(trip_spread))


def observed_legs(samples: Floats) -> Legs:
    """Split the variance of some arcs × samples into a factor that they share, and each one's own.

    The factor's variance is the covariance of two arcs over the product of their means, pooled.
    """
    mean, variance = samples.mean(axis=1), samples.var(axis=1)
    pairs = mean.sum() ** 2 - (mean**2).sum()
    covariance = samples.sum(axis=0).var() - variance.sum()
    shared = min(covariance / pairs, 4.0) if min(pairs, covariance) > 1e-9 else 0.0
    sd = np.sqrt(np.maximum(variance - shared * mean**2, 0) / (1 + shared))
    factor = lognormal_factor(float(np.sqrt(shared)))
    return Legs("normal", mean, sd, *triangle_bounds(mean, sd), factor=factor)


def fitted_traffic(model: TravelModel, points: Floats) -> Modelled:
    """Draw a fitted model's minutes for the arcs asked for. A sample's arcs share one factor."""
    line = straight(points[:, None], points, model.geographic)
    mean = model.mean_matrix(points)
    special = model.has_own_times(points)

    def draw(tails: Ints, heads: Ints, count: int, rng: np.random.Generator) -> Floats:
        shared = rng.choice(model.factor, count)
        times = np.empty((len(tails), count))
        for sample in range(0, count, 50):
            block = times[:, sample : sample + 50]
            block[:] = model.mixture.sample(
                np.broadcast_to(line[tails, heads, None], block.shape), rng
            )
        for arc in np.flatnonzero(special[tails, heads]):
            times[arc] = rng.choice(model.own_times(points[tails[arc]], points[heads[arc]]), count)
        times *= shared
        return times

    def limits(tails: Ints, heads: Ints) -> Bounds:
        """Bounds that follow from length alone are worked out for some arcs, and interpolated."""
        length, known = line[tails, heads], special[tails, heads]
        low, high = np.zeros((2, len(tails)))
        if known.any():
            legs = model.legs(points[tails[known]], points[heads[known]])
            low[known], high[known] = legs.low, legs.high
        if not known.all():
            rest = np.flatnonzero(~known)[length[~known].argsort()]
            some = rest[np.unique(np.linspace(0, len(rest) - 1, 200).astype(int))]
            legs = model.legs(points[tails[some]], points[heads[some]])
            low[rest] = np.interp(length[rest], length[some], legs.low)
            high[rest] = np.interp(length[rest], length[some], legs.high)
        middle = mean[tails, heads]
        return middle, np.minimum(low, middle), np.maximum(high, middle)

    return Modelled(draw, limits)

"""Random service times are carried by the arcs that leave each stop, as in Hoogeboom et al."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solvers.risk.traffic import HELD_OUT, Bounds, Traffic
from planner.solvers.travel.laws import gamma_quantile, mid_levels, triangle_bounds

_TRAINING_STREAM, _HELD_OUT_STREAM = 3, 4
_ARCS_AT_ONCE = 256


@dataclass(frozen=True, eq=False)
class WithService:
    """An arc's time is its driving, plus how far the service at its tail strays from its mean.

    `mean` and `sd` have an entry for each place. As in `promise`, service is gamma, and
    independent of traffic and of other stops. In one sample, a stop's service takes the same
    time whichever arc is driven next.
    """

    driving: Traffic
    mean: Floats
    sd: Floats
    seed: int = 0

    def training(self, tails: Ints, heads: Ints) -> Floats:
        return self._add(self.driving.training(tails, heads), tails, held_out=False)

    def held_out(self, tails: Ints, heads: Ints) -> Floats:
        """A few recorded days are each met many times, with new service times."""
        times = self.driving.held_out(tails, heads)
        repeated = np.tile(times, max(HELD_OUT // times.shape[1], 1))
        return self._add(repeated, tails, held_out=True)

    def bounds(self, tails: Ints, heads: Ints) -> Bounds:
        mean, low, high = self.driving.bounds(tails, heads)
        shorter, longer = self.overrun_bounds(tails)
        return mean, low + shorter, high + longer

    def overrun_bounds(self, places: Ints) -> Floats:
        bounds = triangle_bounds(self.mean, np.where(self.mean > 0, self.sd, 0.0))
        return np.asarray((np.array(bounds) - self.mean)[:, places])

    def overruns(self, places: Ints, count: int, held_out: bool) -> Floats:
        """Each stop takes every quantile once, in an order of its own, which cuts the noise."""
        rows, stream = (
            np.zeros((len(places), count)),
            _HELD_OUT_STREAM if held_out else _TRAINING_STREAM,
        )
        for row, place in zip(rows, places.tolist(), strict=True):
            law = _overrun_law(self.mean[place], self.sd[place], count)
            row[:] = np.random.default_rng([self.seed, stream, place]).permutation(law)
        return rows

    def _add(self, times: Floats, tails: Ints, held_out: bool) -> Floats:
        places, row = np.unique(tails, return_inverse=True)
        overruns = self.overruns(places, times.shape[1], held_out)
        for first in range(0, len(tails), _ARCS_AT_ONCE):
            arcs = slice(first, first + _ARCS_AT_ONCE)
            times[arcs] += overruns[row[arcs]]
        return times


@lru_cache(maxsize=512)
def _overrun_law(mean: float, sd: float, count: int) -> Floats:
    minutes = gamma_quantile(mean, sd, mid_levels(count))
    return minutes - minutes.mean()

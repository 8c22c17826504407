"""These classes hold the law of the time at which service starts, for many stops at once.

Every method takes and returns an array with one entry for each stop.
"""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.special import ndtr, ndtri

from planner.model.arrays import Bools, Floats, Ints
from planner.model.clock import TOLERANCE
from planner.model.promise import Windows
from planner.solvers.promise.parameters import WINDOWS

LEAST_SD = 1e-9
"""This stands in for no spread, so that a certain arrival needs no case of its own."""


class Arrivals(Protocol):
    @property
    def mean(self) -> Floats: ...

    def lower(self, tail: Floats | float) -> Floats:
        """Give the time with that chance of an earlier arrival."""

    def upper(self, tail: Floats | float) -> Floats:
        """Give the time with that chance of a later arrival."""

    def cdf(self, time: Floats) -> Floats: ...

    def excess(self, time: Floats) -> Floats:
        """Give the expected minutes by which the arrival is after that time."""

    def narrowest(self, coverage: float, earliest: Floats, latest: Floats) -> Windows:
        """Give the narrowest window within the hours with that coverage, or else the fullest."""

    def only(self, stops: Bools) -> "Arrivals": ...


def normal_density(score: Floats) -> Floats:
    return np.exp(-0.5 * score * score) / math.sqrt(2 * math.pi)


class NormalArrivals:
    """Arrivals are normal, and those before `floor` wait until then."""

    def __init__(self, centre: Floats, sd: Floats, floor: Floats) -> None:
        self.centre, self.sd, self.floor = centre, np.maximum(sd, LEAST_SD), floor

    def only(self, stops: Bools) -> "NormalArrivals":
        return NormalArrivals(self.centre[stops], self.sd[stops], self.floor[stops])

    @property
    def mean(self) -> Floats:
        base = np.maximum(self.floor, self.centre - 10 * self.sd)
        return base + self.excess(base)

    def lower(self, tail: Floats | float) -> Floats:
        return np.maximum(self.centre + self.sd * ndtri(tail), self.floor)

    def upper(self, tail: Floats | float) -> Floats:
        return np.maximum(self.centre - self.sd * ndtri(tail), self.floor)

    def cdf(self, time: Floats) -> Floats:
        return np.where(time < self.floor, 0, ndtr((time - self.centre) / self.sd))

    def excess(self, time: Floats) -> Floats:
        base = np.maximum(time, self.floor)
        score = (base - self.centre) / self.sd
        return base - time + self.sd * (normal_density(score) - score * ndtr(-score))

    def narrowest(self, coverage: float, earliest: Floats, latest: Floats) -> Windows:
        before = self.cdf(earliest - TOLERANCE)
        spare = self.cdf(latest + TOLERANCE) - coverage
        # The window is as central as the hours allow, unless waiting makes their start better.
        tail = np.maximum(np.minimum((1 - coverage) / 2, spare), before)
        start, end = self.lower(tail), self.lower(np.minimum(tail + coverage, 1))
        first_end = self.lower(np.minimum(before + coverage, 1))
        first = first_end - earliest < end - start
        start, end = np.where(first, earliest, start), np.where(first, first_end, end)
        return _or_fullest(self, Windows(start, end), spare >= before, earliest, latest)


@dataclass(frozen=True, eq=False)
class SampledArrivals:
    """Each stop has a row of equally likely times, in rising order."""

    times: Floats

    @classmethod
    def of(cls, samples: Floats) -> "SampledArrivals":
        """Take a row of samples for each stop, in any order."""
        return cls(np.sort(samples, axis=1))

    def only(self, stops: Bools) -> "SampledArrivals":
        return self if stops.all() else SampledArrivals(self.times[stops])

    @property
    def mean(self) -> Floats:
        return self.times.mean(axis=1)

    def lower(self, tail: Floats | float) -> Floats:
        return self._at(self._rank(tail))

    def upper(self, tail: Floats | float) -> Floats:
        return self._at(-1 - self._rank(tail))

    def cdf(self, time: Floats) -> Floats:
        return (self.times <= time[:, None]).mean(axis=1)

    def excess(self, time: Floats) -> Floats:
        return np.maximum(self.times - time[:, None], 0).mean(axis=1)

    def narrowest(self, coverage: float, earliest: Floats, latest: Floats) -> Windows:
        count = self.times.shape[1]
        held = max(math.ceil(coverage * count - 1e-9), 1)
        starts, ends = self.times[:, : count - held + 1], self.times[:, held - 1 :]
        fits = (starts >= earliest[:, None] - TOLERANCE) & (ends <= latest[:, None] + TOLERANCE)
        first = np.where(fits, ends - starts, np.inf).argmin(axis=1)
        best = Windows(self._at(first), self._at(first + held - 1))
        return _or_fullest(self, best, np.asarray(fits.any(axis=1)), earliest, latest)

    def _rank(self, tail: Floats | float) -> Ints:
        count = self.times.shape[1]
        return np.minimum(np.multiply(tail, count).astype(np.int64), count - 1)

    def _at(self, rank: Ints) -> Floats:
        return self.times[np.arange(len(self.times)), rank]


def _or_fullest(
    arrivals: Arrivals, best: Windows, reached: Bools, earliest: Floats, latest: Floats
) -> Windows:
    start = np.where(reached, best.start, arrivals.lower(WINDOWS.negligible_chance))
    end = np.where(reached, best.end, np.minimum(latest, arrivals.upper(1e-12)))
    return Windows(np.clip(start, earliest, latest), np.clip(end, earliest, latest))


def chance_inside(arrivals: Arrivals, windows: Windows) -> Floats:
    return arrivals.cdf(windows.end + TOLERANCE) - arrivals.cdf(windows.start - TOLERANCE)


def minutes_outside(arrivals: Arrivals, windows: Windows) -> tuple[Floats, Floats]:
    """Give the expected minutes early, and the expected minutes late."""
    early = arrivals.excess(windows.start) + windows.start - arrivals.mean
    return np.maximum(early, 0), np.maximum(arrivals.excess(windows.end), 0)

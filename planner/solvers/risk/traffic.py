"""Traffic supplies driving times, and keeps those for training apart from those for scoring."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from planner.model.arrays import Floats, Ints

Bounds = tuple[Floats, Floats, Floats]
"""Bounds are the mean, least and most minutes of some arcs."""

HELD_OUT = 10_000


class Traffic(Protocol):
    """Each method takes the places at the two ends of some arcs.

    Samples are arcs × samples, in a new array that the caller may change.
    """

    def training(self, tails: Ints, heads: Ints) -> Floats: ...

    def held_out(self, tails: Ints, heads: Ints) -> Floats: ...

    def bounds(self, tails: Ints, heads: Ints) -> Bounds: ...


@dataclass(frozen=True, eq=False)
class Observed:
    """Each array of recorded driving times is shaped samples × places × places.

    `index` says where each place of the problem stands in them, if not in the same order.
    """

    seen: Floats
    unseen: Floats
    index: Ints | None = None

    def training(self, tails: Ints, heads: Ints) -> Floats:
        return self._arcs(self.seen, tails, heads)

    def held_out(self, tails: Ints, heads: Ints) -> Floats:
        return self._arcs(self.unseen, tails, heads)

    def bounds(self, tails: Ints, heads: Ints) -> Bounds:
        samples = self.training(tails, heads)
        low, high = samples.min(axis=1), samples.max(axis=1)
        return np.clip(samples.mean(axis=1), low, high), low, high

    def _arcs(self, samples: Floats, tails: Ints, heads: Ints) -> Floats:
        if self.index is not None:
            tails, heads = self.index[tails], self.index[heads]
        return np.ascontiguousarray(samples[:, tails, heads].T, dtype=float)


@dataclass(frozen=True, eq=False)
class Modelled:
    """Driving times are drawn from a law. Training and scoring use separate streams of the seed."""

    draw: Callable[[Ints, Ints, int, np.random.Generator], Floats]
    limits: Callable[[Ints, Ints], Bounds]
    seed: int = 0
    training_count: int = 200
    held_out_count: int = HELD_OUT

    def training(self, tails: Ints, heads: Ints) -> Floats:
        return self.draw(tails, heads, self.training_count, np.random.default_rng([self.seed, 1]))

    def held_out(self, tails: Ints, heads: Ints) -> Floats:
        return self.draw(tails, heads, self.held_out_count, np.random.default_rng([self.seed, 2]))

    def bounds(self, tails: Ints, heads: Ints) -> Bounds:
        return self.limits(tails, heads)

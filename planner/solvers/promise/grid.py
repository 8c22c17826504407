"""A law of times is held as chances on an even grid."""

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats


class Grid(NamedTuple):
    times: Floats
    chances: Floats


def spread(times: Floats, chances: Floats, first: float, step: float) -> Floats:
    """Give the chances at `first`, `first + step` and so on.

    Each time is shared between its two neighbours, which keeps the mean, and can only raise the
    expectation of a convex cost.
    """
    position = (times - first) / step
    cell = position.astype(np.int64)
    ahead = (position - cell) * chances
    size = int(cell.max()) + 2
    shares = np.bincount(cell, chances - ahead, size) + np.bincount(cell + 1, ahead, size)
    return np.asarray(shares, dtype=float)


def onto_grid(times: Floats, chances: Floats, cells: int) -> Grid:
    """Put the law on that many cells between its own ends."""
    first, last = float(times.min()), float(times.max())
    if last - first < 1e-9:
        return Grid(np.array([last]), np.ones(1))
    shares = spread(times, chances, first, (last - first) / cells)[: cells + 1]
    return Grid(np.linspace(first, last, cells + 1), shares / shares.sum())

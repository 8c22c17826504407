"""Priorities become penalties, so that no order is left out to serve any number of lower ones."""

import numpy as np

from planner.model.arrays import Floats

_HEAVIEST = np.log(1e14)
"""Beside a greater penalty than e to this power, a sum would no longer tell distances apart."""


def by_priority(penalties: Floats, priority: Floats) -> Floats:
    """Add to each penalty those of all the orders with a lower priority.

    Where that would grow too large, the levels keep their order but come closer together.
    """
    levels, logs = _log_sums(penalties, priority)
    if len(logs) > 2 and logs[-1] > _HEAVIEST > logs[1]:
        logs[1:] = np.interp(logs[1:], [logs[1], logs[-1]], [logs[1], _HEAVIEST])
    return np.asarray(penalties + np.exp(np.minimum(logs, _HEAVIEST))[levels])


def are_strict(penalties: Floats, priority: Floats) -> bool:
    """Tell whether `by_priority` can put each level above all the lower orders together."""
    return bool(_log_sums(penalties, priority)[1].max(initial=0) <= _HEAVIEST)


def _log_sums(penalties: Floats, priority: Floats) -> tuple[np.ndarray, Floats]:
    """Give each order's level, and for each level the logarithm of all the weight below it."""
    levels = np.unique(priority, return_inverse=True)[1]
    counts, sums = np.bincount(levels), np.bincount(levels, penalties)
    logs = np.full(len(counts), -np.inf)
    for level in range(len(counts) - 1):
        own = np.log(max(sums[level], 1.0))
        logs[level + 1] = np.logaddexp(logs[level] + np.log(counts[level] + 1), own)
    return levels, logs

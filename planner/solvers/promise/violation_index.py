"""These kernels give one stop's window violation index, after Hoogeboom et al."""

import math
from typing import NamedTuple

from planner.model.arrays import Floats
from planner.solvers.engine.compiled import inner, kernel

GOLDEN = (math.sqrt(5) - 1) / 2
SLACK = 1e-9


class WorstCase(NamedTuple):
    """A time is `shift` plus independent terms. Each row holds one term's values and chances."""

    shift: float
    values: Floats
    chances: Floats


@inner
def _top(case: WorstCase, term: int) -> tuple[float, float]:
    """Give a term's largest possible value, and that value's chance."""
    top, chance = -math.inf, 1.0
    for k in range(case.values.shape[1]):
        if case.chances[term, k] > 0 and case.values[term, k] > top:
            top, chance = case.values[term, k], case.chances[term, k]
    return top, chance


@inner
def _extent(case: WorstCase) -> tuple[float, float, float]:
    """Give the sum's mean, its largest value, and minus the log of that value's chance."""
    mean, largest, rarity = case.shift, case.shift, 0.0
    for term in range(case.values.shape[0]):
        top, chance = _top(case, term)
        largest += top
        rarity -= math.log(chance)
        for k in range(case.values.shape[1]):
            mean += case.chances[term, k] * case.values[term, k]
    return mean, largest, rarity


@kernel
def risk(case: WorstCase, limit: float) -> float:
    """Find the least α with α·ln E exp(sum / α) ≤ limit: infinite unless the mean is below it."""
    mean, largest, rarity = _extent(case)
    if largest <= limit + SLACK:
        return 0.0
    if mean >= limit - SLACK:
        return math.inf
    # In 1/α the condition is convex, so Newton's method falls to the root from this bound above.
    rate = rarity / (largest - limit)
    for _ in range(100):
        gap, slope = rate * (largest - limit), case.shift - limit
        for term in range(case.values.shape[0]):
            top, _chance = _top(case, term)
            total = moment = 0.0
            for k in range(case.values.shape[1]):
                if case.chances[term, k] > 0:
                    part = case.chances[term, k] * math.exp(rate * (case.values[term, k] - top))
                    total += part
                    moment += part * case.values[term, k]
            gap += math.log(total)
            slope += moment / total
        step = gap / slope
        if not 1e-12 * rate < step < rate:
            break
        rate -= step
    return 1 / rate


@kernel
def best_start(late: WorstCase, early: WorstCase, width: float) -> float:
    """Find the start with the least sum of the two risks. `early` is for the negated arrival."""
    late_mean, last, _ = _extent(late)
    early_mean, first, _ = _extent(early)
    if last + first <= width:
        return (last - first - width) / 2
    low, high = max(-first, late_mean - width), min(last - width, -early_mean)
    if low >= high:
        return (low + high) / 2
    # The sum is convex in the start. Each round of golden section keeps one of its two probes.
    near = far = high - GOLDEN * (high - low)
    least = risk(late, near + width) + risk(early, -near)
    for _ in range(36):
        rising = near - low < high - near
        far = low + GOLDEN * (high - low) if rising else high - GOLDEN * (high - low)
        index = risk(late, far + width) + risk(early, -far)
        if index < least:
            near, far, least = far, near, index
        if far < near:
            low = far
        else:
            high = far
    return near

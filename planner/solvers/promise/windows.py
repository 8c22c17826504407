"""These windows balance expected minutes early and late (Bekker et al., sections 4 and 5).

At an optimum, a minute more at either end of the window saves the same amount, its price:
(1 − ω)·F(start) = ω·(1 − F(end)). Each price gives one window, and a higher price a narrower
one, so each method is a search for one price per stop.
"""

from collections.abc import Callable

import numpy as np

from planner.model.arrays import Floats
from planner.model.promise import Policy, Windows
from planner.solvers.promise.arrivals import Arrivals, minutes_outside
from planner.solvers.promise.parameters import WINDOWS


def optimal_windows(
    arrivals: Arrivals, policy: Policy, earliest: Floats, latest: Floats
) -> Windows:
    """WOS gives each stop the start and width of least cost, within its hours."""
    weight, power = policy.late_weight, policy.width_power

    def at(price: Floats | float) -> Windows:
        start = np.minimum(np.maximum(arrivals.lower(price / (1 - weight)), earliest), latest)
        return Windows(start, np.maximum(np.minimum(arrivals.upper(price / weight), latest), start))

    def worth_paying_for(log_price: Floats) -> Floats:
        return np.exp(np.minimum((log_price - np.log(policy.width_cost)) / (power - 1), 30))

    if power > 1:
        return _search(at, worth_paying_for, weight, len(earliest))
    start, end = at(min(policy.width_cost, weight * (1 - weight)))
    no_width = policy.width_cost >= weight * (1 - weight)
    return Windows(start, start if no_width else end)


def fixed_windows(
    arrivals: Arrivals, width: Floats, earliest: Floats, latest: Floats, late_weight: float = 0.5
) -> Windows:
    """Place windows of given widths within the hours, for the least expected minutes outside."""

    def at(price: Floats | float) -> Windows:
        return Windows(
            arrivals.lower(price / (1 - late_weight)), arrivals.upper(price / late_weight)
        )

    width = np.minimum(width, latest - earliest)
    found = _search(at, lambda _: width, late_weight, len(width))
    # A window wider than every arrival shares what is left over between its two ends.
    start = np.clip((found.start + found.end - width) / 2, earliest, latest - width)
    return Windows(start, start + width)


def uniform_windows(
    arrivals: Arrivals, policy: Policy, earliest: Floats, latest: Floats
) -> Windows:
    """UWOS finds the one width of least cost. A customer with shorter hours gets those hours."""
    from scipy.optimize import minimize_scalar

    def placed(width: float) -> Windows:
        widths = np.full(len(earliest), width)
        return fixed_windows(arrivals, widths, earliest, latest, policy.late_weight)

    def cost(width: float) -> float:
        outside = outside_cost(arrivals, placed(width), policy.late_weight)
        return float(outside.mean() + width_cost(np.array(width), policy))

    widest = float(optimal_windows(arrivals, policy, earliest, latest).width.max())
    if widest < 1e-6:
        return placed(0.0)
    best = minimize_scalar(cost, bounds=(0, widest), method="bounded", options={"xatol": 1e-6})
    return placed(best.x)


def outside_cost(arrivals: Arrivals, windows: Windows, late_weight: float) -> Floats:
    early, late = minutes_outside(arrivals, windows)
    return late_weight * late + (1 - late_weight) * early


def width_cost(width: Floats, policy: Policy) -> Floats:
    return policy.width_cost / policy.width_power * width**policy.width_power


def _search(
    at: Callable[[Floats], Windows],
    wanted: Callable[[Floats], Floats],
    late_weight: float,
    stops: int,
) -> Windows:
    """Bisect the log price until the window `at` that price has the width `wanted` at it."""
    step = WINDOWS.price_range
    cheap = np.full(stops, np.log(late_weight * (1 - late_weight)) - step)
    at_once = 5 if stops <= WINDOWS.few_stops else 1
    cuts = np.arange(1, 2**at_once)[:, None]
    for _ in range(WINDOWS.halvings // at_once):
        step /= 2**at_once
        tried = cheap + step * cuts
        cheap = cheap + step * (at(np.exp(tried)).width > wanted(tried)).sum(axis=0)
    # Sampled arrivals make the width jump, and then the answer lies between the two windows.
    wide, narrow = at(np.exp(cheap)), at(np.exp(cheap + step))
    over = np.maximum(wide.width - wanted(cheap), 0)
    under = np.maximum(wanted(cheap + step) - narrow.width, 0)
    share = over / np.maximum(over + under, 1e-300)
    start = wide.start + share * (narrow.start - wide.start)
    return Windows(start, np.maximum(wide.end + share * (narrow.end - wide.end), start))

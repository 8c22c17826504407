"""Customers choose among the windows that their zone is offered."""

import math
from dataclasses import dataclass

from planner.model.calendar import WEEK_DAYS

SOONEST = math.inf
"""A customer with this impatience always takes the first day on offer."""


@dataclass(frozen=True)
class Customers:
    """A multinomial logit weighs a window as preference · time · exp(−impatience · wait)."""

    impatience: tuple[float, ...] = (0.0,)
    """Impatience counts for each day of waiting. Sampled weeks take several values in turn."""
    notice: int = 1
    """At least this many days pass from ordering to delivery."""
    order_days: tuple[float, ...] = (1.0,) * WEEK_DAYS
    """The days of ordering have these weights, from Monday."""
    times: tuple[tuple[float, float], ...] = ()
    """Each pair is a time of day and the weight of windows from then on. Earlier ones weigh 1."""
    leave: float = 0.0
    """Not ordering at all has this weight."""

    def time_weight(self, start: float) -> float:
        return next((weight for time, weight in reversed(self.times) if time <= start), 1.0)

"""How customers choose among the windows that their zone is offered."""

import math
from dataclasses import dataclass

from planner.model.calendar import WEEK_DAYS

SOONEST = math.inf
"""The impatience of a customer who always takes the first day on offer."""


@dataclass(frozen=True)
class Customers:
    """A multinomial logit. A window's weight is preference · time · exp(−impatience · wait)."""

    impatience: tuple[float, ...] = (0.0,)
    """For each day of waiting. With several, the sampled weeks take them in turn."""
    notice: int = 1
    """The least days from ordering to delivery."""
    order_days: tuple[float, ...] = (1.0,) * WEEK_DAYS
    """Weights for the day of ordering, from Monday."""
    times: tuple[tuple[float, float], ...] = ()
    """A time of day, and the weight of a window that starts from then on. Earlier ones weigh 1."""
    leave: float = 0.0
    """The weight of not ordering at all."""

    def time_weight(self, start: float) -> float:
        return next((weight for time, weight in reversed(self.times) if time <= start), 1.0)

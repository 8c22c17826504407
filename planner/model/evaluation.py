"""What a schedule costs on a sample of weeks."""

import math
from dataclasses import dataclass

from planner.model.arrays import Floats


@dataclass(frozen=True)
class Estimate:
    """A mean with its 95% interval."""

    mean: float
    low: float
    high: float

    @classmethod
    def of(cls, values: Floats, floor: float = -math.inf) -> "Estimate":
        """Student's interval, cut at `floor`. A single value has no spread to go by."""
        from scipy.special import stdtrit

        count, mean = len(values), float(values.mean())
        if count < 2:
            return cls(mean, mean, mean)
        half = float(stdtrit(count - 1, 0.975) * values.std(ddof=1)) / math.sqrt(count)
        return cls(mean, max(floor, mean - half), mean + half)


@dataclass(frozen=True, eq=False)
class Evaluation:
    """The first five arrays have an entry for each week, so two schedules can be paired."""

    cost: Floats
    """Distance and penalties at the problem's prices, less the value of first choices."""
    unserved: Floats
    distance: Floats
    orders: Floats
    first_choice: Floats
    """The number of customers who were offered their first choice of day."""
    day_orders: Floats
    """This and the next three are weeks by days."""
    day_unserved: Floats
    day_minutes: Floats
    """Driving and service, without waiting."""
    day_load: Floats
    zone_orders: Floats
    """A mean week's, for each of the problem's zones; the same for `zone_unserved`."""
    zone_unserved: Floats
    rounds: int
    """The routing effort: ALNS rounds for each day."""
    settled: bool
    """Whether tripling that effort was seen to move the figures by under 3%."""

"""What a schedule costs on a sample of weeks."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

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

    @classmethod
    def of_ratio(cls, totals: Floats, counts: Floats) -> "Estimate":
        """The mean for each thing counted, from every week's total and count."""
        ratio = totals.sum() / counts.sum()
        return cls.of(ratio + (totals - ratio * counts) / counts.mean(), floor=0.0)


@dataclass(frozen=True)
class WeekRange:
    """Another week falls from `low` to `high` with a chance of at least `share`."""

    low: float
    high: float
    share: float

    @classmethod
    def of(cls, values: Floats) -> "WeekRange":
        """Order statistics that hold 90%, or all the values where there are under 19."""
        count, ordered = len(values), np.sort(values)
        rank = max(1, (count + 1) // 20)
        share = min(0.9, (count - 1) / (count + 1))
        return cls(float(ordered[rank - 1]), float(ordered[-rank]), share)


@dataclass(frozen=True)
class Effort:
    """The ALNS rounds that each day was routed for, and what is known of their being enough."""

    rounds: int
    settled: bool
    """Whether rising from `fewer_rounds`, a third as many, moved the figures by under 3%."""
    far_off: bool = False
    """Whether the rounds are too few for days of this size."""
    withheld: bool = False
    """Far off for lack of time, and not by the user's own choice: the figures are not shown."""
    fewer_rounds: int = 0
    unserved_moved: float = 0.0
    """The largest change in a week's mean that the rise made; the same for `distance_moved`."""
    distance_moved: float = 0.0
    live: bool = False
    """The routes are those that `Bookings` makes, so their effort is part of what is scored."""


@dataclass(frozen=True)
class Lateness:
    """What random driving times do to the planned routes."""

    late: Estimate
    """Orders a week whose service starts after their window."""
    overrun_share: float
    """Of tours: those that are back after their shift's end."""


@dataclass(frozen=True, eq=False)
class Evaluation:
    """The arrays down to `wait` have an entry for each week, so two schedules can be paired."""

    cost: Floats
    """Distance and penalties at the problem's prices, less the value of first choices."""
    unserved: Floats
    distance: Floats
    orders: Floats
    """All who came to order, also those who `left` on seeing the windows."""
    first_choice: Floats
    """The number of customers who were offered their first choice of day."""
    left: Floats
    turned_away: Floats
    booked: Floats
    wait: Floats
    """The days from ordering to delivery, summed over those who booked."""
    day_orders: Floats
    """This and the next three are weeks by days."""
    day_unserved: Floats
    day_minutes: Floats
    """Driving and service, without waiting."""
    day_load: Floats
    zone_orders: Floats
    """A mean week's, for each of the problem's zones; the same for `zone_unserved`."""
    zone_unserved: Floats
    zone_wait: Floats
    """An order's mean wait, or NaN where there was none."""
    caps_reached: Floats
    """For each of the schedule's caps, the share of weeks in which it was reached."""
    week_ranges: Mapping[str, WeekRange]
    """Of orders, unserved and lost orders, distance and cost."""
    effort: Effort
    lateness: Lateness | None = None
    vehicle_cost: Floats = field(default_factory=lambda: np.zeros(1))
    """The fixed and hourly part of the cost."""
    cut_short: bool = False
    """Whether weeks were abandoned at the time limit. If none are left, it is also withheld."""

    @property
    def lost(self) -> Floats:
        return self.turned_away + self.unserved

    def excess_over(self, other: "Evaluation") -> Estimate:
        """This cost less the other's, on the weeks that both were scored on."""
        weeks = min(len(self.cost), len(other.cost))
        return Estimate.of(self.cost[:weeks] - other.cost[:weeks])

    @property
    def wait_days(self) -> Estimate | None:
        return Estimate.of_ratio(self.wait, self.booked) if self.booked.any() else None


@dataclass(frozen=True)
class Behaviour:
    """What a schedule does for customers who choose as planned, at random, or the soonest day."""

    name: Literal["planned", "random", "soonest"]
    weeks: int
    busiest_day: float
    """The mean orders on the weekday that gets the most."""
    wait_days: Estimate | None
    unserved: Estimate | None
    """With those whom caps turn away. None where there was no time to route."""
    more_unserved: Estimate | None
    """Than with the planned behaviour, on the same weeks."""
    much_worse: bool


@dataclass(frozen=True)
class Loosened:
    """A schedule's figures with so many orders added to each cap. None stands for no such caps."""

    day_change: int | None
    window_change: int | None
    weeks: int
    turned_away: Estimate
    unserved: Estimate
    lost: Estimate

"""An evaluation says what a schedule costs on a sample of weeks."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from planner.model.arrays import Floats
from planner.model.correction import Correction
from planner.model.sampling import Sampling, Spread, gamma_interval, half_width

FEW_WEEKS = 20
_TOO_WIDE = 0.25
_RARE = ("unserved", "lost")


@dataclass(frozen=True)
class Estimate:
    """The mean's 95% interval runs from `low` to `high`."""

    mean: float
    low: float
    high: float

    @classmethod
    def of(cls, values: Floats, floor: float = -math.inf) -> "Estimate":
        """Give Student's interval, cut at `floor`. A single value has no spread to go by."""
        half = half_width(*Sampling(math.nan, values).spreads(values))
        return cls.around(float(values.mean()), half, floor)

    @classmethod
    def around(cls, mean: float, half: float, floor: float = -math.inf) -> "Estimate":
        return cls(mean, max(floor, mean - half), mean + half)

    def moved(self, by: float, floor: float = -math.inf) -> "Estimate":
        return Estimate(*(max(value + by, floor) for value in (self.mean, self.low, self.high)))

    @property
    def half_width(self) -> float:
        return (self.high - self.low) / 2


@dataclass(frozen=True)
class WeekRange:
    """Another week falls from `low` to `high` with a chance of at least `share`."""

    low: float
    high: float
    share: float

    @classmethod
    def of(cls, values: Floats, sampling: Sampling | None = None) -> "WeekRange":
        """Take order statistics that hold 90%, or all the values where there are under 19.

        Weeks that were drawn with unequal chances need their `sampling`.
        """
        count, ordered = len(values), np.sort(values)
        if sampling and count >= 19:
            return cls(sampling.quantile(values, 0.05), sampling.quantile(values, 0.95), 0.9)
        rank = max(1, (count + 1) // 20)
        share = min(0.9, (count - 1) / (count + 1))
        return cls(float(ordered[rank - 1]), float(ordered[-rank]), share)


@dataclass(frozen=True)
class Effort:
    """Each day was routed for `rounds` of ALNS. The rest says whether those were enough."""

    rounds: int
    settled: bool
    """Figures are settled if they moved under 3% from `fewer_rounds`, a third as many."""
    far_off: bool = False
    """Figures are far off if the rounds are too few for days of this size."""
    withheld: bool = False
    """Figures are not shown if they are far off for lack of time, not by the user's choice."""
    fewer_rounds: int = 0
    unserved_moved: float = 0.0
    """This and `distance_moved` are the largest changes that the rise made in a week's mean."""
    distance_moved: float = 0.0
    live: bool = False
    """The routes are those that `Bookings` makes, so their effort is part of what is scored."""
    brief_rounds: int = 0
    """If set, the weeks were routed for so many, and only `careful_days` of them for `rounds`."""
    careful_days: int = 0
    enough_seconds: float = 0.0
    """This time limit would give the figures that are withheld. It is 0 if none is known."""


@dataclass(frozen=True)
class Lateness:
    """Random driving times make some of the planned routes run late."""

    late: Estimate
    """This many orders a week have their service start after their window."""
    overrun_share: float
    """This share of tours is back after the shift's end."""


@dataclass(frozen=True, eq=False)
class Evaluation:
    """The arrays down to `wait` have an entry for each week, so two schedules can be paired.

    The weeks may have unequal weights, so ask `estimate` for a mean.
    """

    cost: Floats
    """Cost is distance and penalties at the problem's prices, less the value of first choices."""
    unserved: Floats
    distance: Floats
    orders: Floats
    """Orders count all who came to order, also those who `left` on seeing the windows."""
    first_choice: Floats
    """This many customers were offered their first choice of day."""
    left: Floats
    turned_away: Floats
    booked: Floats
    wait: Floats
    """The days from ordering to delivery are summed over those who booked."""
    day_orders: Floats
    """This and the next three are weeks by days."""
    day_unserved: Floats
    day_minutes: Floats
    """The minutes count driving and service, but not waiting."""
    day_load: Floats
    zone_orders: Floats
    """`zone_orders` and `zone_unserved` give a mean week for each of the problem's zones."""
    zone_unserved: Floats
    zone_wait: Floats
    """Each zone has its orders' mean wait, or NaN where it had none."""
    caps_reached: Floats
    """Each of the schedule's caps was reached in this share of the weeks."""
    week_ranges: Mapping[str, WeekRange]
    """Orders, unserved and lost orders, distance and cost each have a range."""
    effort: Effort
    sampling: Sampling
    corrections: Mapping[str, Correction] = field(default_factory=dict)
    """If the weeks were routed briefly, each measure that routing moves has a correction."""
    late: Floats | None = None
    """Late orders are served after their window. It is None where driving times are certain."""
    overrun_share: float = 0.0
    vehicle_cost: Floats = field(default_factory=lambda: np.zeros(1))
    """This part of the cost is daily, fixed or hourly."""
    roster_cost: float = 0.0
    """This part of `vehicle_cost` is paid whether the vehicles drive or not."""
    day_tours: Floats = field(default_factory=lambda: np.zeros((0, 0)))
    day_used: Floats = field(default_factory=lambda: np.zeros((0, 0, 0)))
    """Vehicles that drove are counted as weeks by days by types, with no correction."""
    day_loads: Floats = field(default_factory=lambda: np.zeros((0, 0, 0)))
    """Loads in the further capacities are weeks by days by capacities."""
    cycle: int = 1
    """Each entry is the mean week of a cycle of so many. The days are all those of the cycle."""
    cut_short: bool = False
    """Weeks were abandoned at the time limit. If none are left, the figures are withheld too."""

    @property
    def weeks(self) -> int:
        return len(self.cost) * self.cycle

    @property
    def vehicles(self) -> Floats:
        """Count each week's tours, which are the days that vehicles drove."""
        return np.asarray(self.day_tours.sum(axis=1) / self.cycle)

    @property
    def hours(self) -> Floats:
        """Give each week's hours of driving and service."""
        return np.asarray(self.day_minutes.sum(axis=1) / 60 / self.cycle)

    @property
    def lost(self) -> Floats:
        return self.turned_away + self.unserved

    @property
    def lateness(self) -> Lateness | None:
        return None if self.late is None else Lateness(self.estimate("late"), self.overrun_share)

    @property
    def wait_days(self) -> Estimate | None:
        return self.ratio("wait", "booked")

    @property
    def vague(self) -> bool:
        """Say whether the weeks are too few for intervals that anyone could use."""
        return 0 < len(self.cost) < FEW_WEEKS and any(
            each.half_width > _TOO_WIDE * abs(each.mean)
            for each in map(self.estimate, ("distance", "cost"))
        )

    def mean(self, name: str) -> float:
        return self.sampling.mean(getattr(self, name))

    def estimate(self, name: str, weeks: int | None = None) -> Estimate:
        """Give the mean of a weekly array, from all of its weeks or from the first so many."""
        sampling, values = self.sampling, getattr(self, name)[:weeks]
        if name == "orders":
            return Estimate.around(sampling.mean_orders, 0.0)
        mean, fix = sampling.mean(values), self.corrections.get(name)
        half = self._half_width(values + (fix.noise[:weeks] if fix else 0.0), self)
        low, high = mean - half, mean + half
        if (name in _RARE or (name == "turned_away" and values.any())) and not sampling.plain:
            event = max(sampling.weights(len(values)).max(), fix.unmended if fix else 0.0)
            low, high = gamma_interval(mean, half, event)
            high += sampling.unseen(len(values))
        if fix:
            low, high = low - fix.below, high + fix.above
        # The value of first choices can make a cost negative.
        return Estimate(mean, max(low, 0.0) if values.min() >= 0 else low, high)

    def ratio(self, total: str, count: str, weeks: int | None = None) -> Estimate | None:
        """Give the mean for each thing counted, or None if nothing was."""
        totals, counts = getattr(self, total)[:weeks], getattr(self, count)[:weeks]
        if not counts.any():
            return None
        counted = self.sampling.mean(counts)
        ratio = self.sampling.mean(totals) / counted
        half = half_width(*self.sampling.spreads((totals - ratio * counts) / counted))
        return Estimate.around(ratio, half, floor=0.0)

    def excess_over(self, other: "Evaluation", name: str = "cost") -> Estimate:
        """Subtract the other week by week, which cancels most of the weeks' own spread."""
        weeks = min(len(self.cost), len(other.cost))
        ours, theirs = self.corrections.get(name), other.corrections.get(name)
        if bool(ours) != bool(theirs):
            return self._brief_excess_over(other, name, weeks)
        mine, yours = getattr(self, name)[:weeks], getattr(other, name)[:weeks]
        # Variants of the demand have other orders, and so other weights.
        mean = self.sampling.mean(mine) - other.sampling.mean(yours)
        if not (ours and theirs):
            return Estimate.around(mean, self._half_width(mine - yours, other))
        half = self._half_width(mine - yours + ours.noise[:weeks] - theirs.noise[:weeks], other)
        shifts = 0.0, theirs.below - ours.below, ours.above - theirs.above
        return Estimate(mean, mean - half + min(shifts), mean + half + max(shifts))

    def _brief_excess_over(self, other: "Evaluation", name: str, weeks: int) -> Estimate:
        """Only one of the two was corrected, so compare them at the effort that both had.

        Careful routing might gain a third more or less on one, and halve a gap in unserved orders.
        The other may also leave none or twice as many in the busy weeks that it was spared.
        """

        def gaps(measure: str) -> Floats:
            return self._brief(measure)[:weeks] - other._brief(measure)[:weeks]

        corrected = self if self.corrections else other
        fix, sampling = corrected.corrections[name], corrected.sampling
        effort = abs(corrected.mean(name) - sampling.mean(fix.brief)) / 3
        unserved = max(abs(sampling.mean(gaps("unserved"))) / 2, corrected.mean("unserved"))
        effort += fix.per_unserved * unserved
        half = math.hypot(half_width(*sampling.spreads(gaps(name))), effort)
        return Estimate.around(sampling.mean(gaps(name)), half)

    def _brief(self, name: str) -> Floats:
        return self.corrections[name].brief if self.corrections else getattr(self, name)

    def _half_width(self, values: Floats, other: "Evaluation") -> float:
        """A spread that holds a correction's error is known no better than its days tell it."""
        days = [each.effort.careful_days for each in (self, other) if each.corrections]
        most = max(min(days, default=math.inf) - 1, 1)
        spreads = self.sampling.spreads(values)
        return half_width(*(Spread(variance, min(degrees, most)) for variance, degrees in spreads))


@dataclass(frozen=True)
class Behaviour:
    """A schedule is scored for customers who choose as planned, at random, or the soonest day."""

    name: Literal["planned", "random", "soonest"]
    weeks: int
    busiest_day: float
    """The busiest weekday gets this many orders on average."""
    wait_days: Estimate | None
    unserved: Estimate | None
    """The count includes those whom caps turn away. It is None if there was no time to route."""
    more_unserved: Estimate | None
    """This many more go unserved than with the planned behaviour, on the same weeks."""
    much_worse: bool


@dataclass(frozen=True)
class Loosened:
    """A schedule is scored with so many orders added to each cap. None means no such caps."""

    day_change: int | None
    window_change: int | None
    weeks: int
    turned_away: Estimate
    unserved: Estimate
    lost: Estimate


@dataclass(frozen=True)
class Margin:
    """One vehicle of a type more or fewer on a weekday changes a week by this much."""

    day: str
    kind: str
    step: int
    cost: Estimate
    unserved: Estimate

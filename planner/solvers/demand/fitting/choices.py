"""These classes hold what customers chose, and what a fit makes of it."""

from dataclasses import dataclass, field

from planner.model.arrays import Bools, Floats, Ints

Z_95 = 1.96
FEWEST_ORDERS = 100
"""Nothing is learnt from fewer orders than this."""
LONGEST_WAIT = 365
"""An order placed more days ahead than this has a placeholder date or a mistyped year."""


@dataclass(frozen=True, eq=False)
class Choices:
    """Each past order has an entry."""

    zone: Ints
    """An order with no zone has -1."""
    point: Floats
    date: Ints
    """The date of delivery is in days from 1970."""
    wait: Floats
    """The wait is the days from ordering to delivery, or NaN where either date is not known."""
    start: Floats
    """The order's window starts this many minutes after midnight. NaN means that it has none."""

    def __len__(self) -> int:
        return len(self.date)

    def only(self, kept: Bools) -> "Choices":
        return self if kept.all() else Choices(*(each[kept] for each in vars(self).values()))


@dataclass(frozen=True)
class Fitted:
    """`low` and `high` bound the value's 95% interval."""

    value: float
    low: float
    high: float


@dataclass
class CustomerFit:
    """Weekdays count from 0 for Monday, and times are in minutes."""

    impatience: Fitted | None = None
    notice: int | None = None
    order_days: dict[int, Fitted] = field(default_factory=dict)
    preferences: dict[int, Fitted] = field(default_factory=dict)
    times: dict[int, Fitted] = field(default_factory=dict)
    unknown: dict[str, str] = field(default_factory=dict)
    """Each field that the orders cannot settle has its reason here, under its name."""
    with_choice: int = 0
    """This many orders had several days to choose from, and `took_first` of them took the first."""
    took_first: int = 0
    sooner: float = 0.0
    """This share of the orders came with less than the notice."""
    left_out: dict[str, int] = field(default_factory=dict)
    """The orders that played no part in the fit of the choice are counted by reason."""
    pooled: bool = False
    """It is true if the whole area was taken as one zone."""

    def without(self, choices: Choices, unfit: Bools, reason: str) -> Choices:
        """Leave out the unfit orders, and count them under that reason."""
        if unfit.any():
            self.left_out[reason] = int(unfit.sum())
        return choices.only(~unfit)

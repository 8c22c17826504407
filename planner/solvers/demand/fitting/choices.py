"""What customers chose, and what a fit makes of it."""

from dataclasses import dataclass, field

from planner.model.arrays import Bools, Floats, Ints

Z_95 = 1.96
FEWEST_ORDERS = 100
"""Nothing is learnt from fewer."""
LONGEST_WAIT = 365
"""An earlier date of ordering is a placeholder or a mistyped year."""


@dataclass(frozen=True, eq=False)
class Choices:
    """One entry for each past order."""

    zone: Ints
    """-1 where an order has none."""
    point: Floats
    date: Ints
    """Of delivery, in days from 1970."""
    wait: Floats
    """The days from ordering to delivery. NaN where either date is not known."""
    start: Floats
    """Of the order's window, in minutes after midnight, or NaN."""

    def __len__(self) -> int:
        return len(self.date)

    def only(self, kept: Bools) -> "Choices":
        return self if kept.all() else Choices(*(each[kept] for each in vars(self).values()))


@dataclass(frozen=True)
class Fitted:
    """With its 95% interval."""

    value: float
    low: float
    high: float


@dataclass
class CustomerFit:
    """What could be learnt. Weekdays count from 0 for Monday, and times are in minutes."""

    impatience: Fitted | None = None
    notice: int | None = None
    order_days: dict[int, Fitted] = field(default_factory=dict)
    preferences: dict[int, Fitted] = field(default_factory=dict)
    times: dict[int, Fitted] = field(default_factory=dict)
    unknown: dict[str, str] = field(default_factory=dict)
    """Why the orders cannot tell, by the name of a field above."""
    with_choice: int = 0
    """How many orders had several days to choose from."""
    took_first: int = 0
    """How many of those took the first."""
    sooner: float = 0.0
    """The share of orders that came with less than the notice."""
    left_out: dict[str, int] = field(default_factory=dict)
    """How many orders played no part in the fit of the choice, by reason."""
    pooled: bool = False
    """Whether the whole area was taken as one zone."""

    def without(self, choices: Choices, unfit: Bools, reason: str) -> Choices:
        """The other orders. Those that are unfit are counted."""
        if unfit.any():
            self.left_out[reason] = int(unfit.sum())
        return choices.only(~unfit)

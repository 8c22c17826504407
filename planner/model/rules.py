"""A zone's windows must obey these rules, which are as a planner states them."""

from dataclasses import dataclass
from typing import Literal

from planner.model.errors import InputError


@dataclass(frozen=True)
class VisitRange:
    """The visits a week are fixed where `least == most`. No `most` means every open day."""

    least: int
    most: int | None


@dataclass(frozen=True)
class AutoVisits:
    """A zone gets as many visits as its work calls for, and `plus` more."""

    plus: int = 0


Visits = VisitRange | AutoVisits | Literal["all"]
"""`all` is as many visits as the zone's other rules allow."""

ALL_DAY: Literal["all-day"] = "all-day"
Width = float | Literal["all-day"]


@dataclass(frozen=True)
class FixedWindow:
    """Without `end` a window has the zone's width. Without `start` only its day is fixed."""

    day: str
    start: float | None = None
    end: float | None = None


@dataclass(frozen=True)
class Rules:
    """`None` sets no rule. Windows lie between `opens` and `closes`, and in the depot's hours."""

    width: Width
    step: float
    visits: Visits
    days: tuple[str, ...] | None = None
    opens: float | None = None
    closes: float | None = None
    min_gap: int = 1
    """Visits lie at least this many days apart: Monday to Wednesday is 2."""
    fixed: tuple[FixedWindow, ...] = ()
    per_day: int = 1
    every: int = 1
    """The zone is served in one week of so many, and the other rules are for that week."""


class RuleError(InputError):
    """A zone's rules leave it no choice. `key` is the rule at fault, where one is."""

    def __init__(self, key: str | None, message: str) -> None:
        super().__init__(message)
        self.key = key

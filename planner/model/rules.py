"""The rules that a zone's windows must obey, as a planner states them."""

from dataclasses import dataclass
from typing import Literal

from planner.model.errors import InputError


@dataclass(frozen=True)
class VisitRange:
    """A fixed number of visits a week where `least == most`. No `most` means every open day."""

    least: int
    most: int | None


@dataclass(frozen=True)
class AutoVisits:
    """As many visits as the zone's work calls for, and `plus` more."""

    plus: int = 0


Visits = VisitRange | AutoVisits | Literal["all"]
"""`all` is as many visits as the zone's other rules allow."""

ALL_DAY: Literal["all-day"] = "all-day"
Width = float | Literal["all-day"]


@dataclass(frozen=True)
class FixedWindow:
    """Without an `end` it has the zone's width. Without a `start` only its day is fixed."""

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
    """The least number of days from one visit to the next: Monday to Wednesday is 2."""
    fixed: tuple[FixedWindow, ...] = ()
    per_day: int = 1


class RuleError(InputError):
    """A zone's rules leave it no choice. `key` is the rule at fault, where one is."""

    def __init__(self, key: str | None, message: str) -> None:
        super().__init__(message)
        self.key = key

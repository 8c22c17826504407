"""A calendar is a cycle of whole weeks, with the days on which a firm delivers and their hours.

A day is named `Mon` in the first week of a cycle, and `Mon 2` in the second. Its times are minutes
after its own midnight, and may pass 24:00.
"""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from planner.model.fleet import Vehicle

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
WEEK_DAYS = len(WEEKDAYS)
DAY_MINUTES = 24 * 60
MAX_CYCLE_WEEKS = 4
MAX_CYCLE_DAYS = MAX_CYCLE_WEEKS * WEEK_DAYS


def day_name(number: int) -> str:
    """Name the day that comes so many days after the first Monday of a cycle."""
    week, weekday = divmod(number, WEEK_DAYS)
    return f"{WEEKDAYS[weekday]} {week + 1}" if week else WEEKDAYS[weekday]


def day_number(name: str) -> int:
    """Count the days from the first Monday of a cycle to the named day."""
    weekday, _, week = name.partition(" ")
    return WEEKDAYS.index(weekday) + WEEK_DAYS * (int(week or 1) - 1)


def in_week(name: str, week: int) -> str:
    """Name the same weekday in a week of the cycle. Weeks count from 0."""
    return day_name(day_number(name) % WEEK_DAYS + WEEK_DAYS * week)


def week_of(name: str) -> int:
    return day_number(name) // WEEK_DAYS


def monday_of(date: dt.date) -> dt.date:
    return date - dt.timedelta(date.weekday())


def in_order(names: Iterable[str]) -> list[str]:
    return sorted(names, key=day_number)


def weekday_of(date: dt.date) -> str:
    return WEEKDAYS[date.weekday()]


def weekday_after(name: str, days: int) -> str:
    return WEEKDAYS[(day_number(name) + days) % WEEK_DAYS]


def next_date(name: str, first: dt.date) -> dt.date:
    """Give the first date, from `first` on, that falls on the named weekday."""
    return first + dt.timedelta((day_number(name) - first.weekday()) % WEEK_DAYS)


@dataclass(frozen=True)
class Day:
    """A delivery day that is closed has no vehicles."""

    name: str
    opens: float
    closes: float
    vehicles: tuple[Vehicle, ...]
    preference: float = 1.0
    """Customers give the day this weight when they choose."""

    def count(self, kind: str) -> int:
        return sum(van.kind == kind for van in self.vehicles)

    def with_count(self, van: Vehicle, count: int, kinds: Sequence[str]) -> "Day":
        """Give the day so many vehicles of that one's type. Types stay in the order of `kinds`."""
        if self.count(van.kind) == count:
            return self
        fleet = [*(each for each in self.vehicles if each.kind != van.kind), *van.times(count)]
        return replace(self, vehicles=tuple(sorted(fleet, key=lambda v: kinds.index(v.kind))))


class Calendar(tuple[Day, ...]):
    """A calendar lists a cycle's delivery days in order. It ends with the last one's week."""

    @property
    def length(self) -> int:
        """Count the days until the cycle repeats, with or without deliveries."""
        last = max((day_number(day.name) for day in self), default=0)
        return WEEK_DAYS * (last // WEEK_DAYS + 1)

    @property
    def weeks(self) -> int:
        return self.length // WEEK_DAYS

    @property
    def week_days(self) -> int:
        """Count the delivery days of one week. Every week of a cycle has the same."""
        return len(self) // self.weeks

    def over(self, weeks: int) -> "Calendar":
        """Repeat the first week, to make a cycle of so many."""
        first = self[: self.week_days]
        return Calendar(replace(d, name=in_week(d.name, n)) for n in range(weeks) for d in first)

    @property
    def open_days(self) -> list[Day]:
        return [day for day in self if day.vehicles]

    def waits(self, notice: int) -> list[list[int]]:
        """Give the days from an order on each day of the cycle to each delivery day's next turn."""
        numbers, length = [day_number(day.name) for day in self], self.length
        return [
            [notice + (number - ordered - notice) % length for number in numbers]
            for ordered in range(length)
        ]

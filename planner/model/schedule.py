"""A schedule holds the windows that each zone is offered, and any caps on orders."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from planner.model.booking_system import BookingSystem
from planner.model.calendar import in_week, week_of
from planner.model.clock import hhmm
from planner.model.fleet import Roster


@dataclass(frozen=True)
class Window:
    """Service must start between `start` and `end` on the weekday `day`."""

    day: str
    start: float
    end: float
    week: int = 1
    """The window is offered in this week of each `every` weeks, counted from 1."""
    every: int = 1

    @property
    def hours(self) -> str:
        return f"{hhmm(self.start)}-{hhmm(self.end)}"

    @property
    def turn(self) -> str:
        """Say in which week it is offered, as text to follow its hours. A weekly one has none."""
        return f" (week {self.week} of {self.every})" if self.every > 1 else ""

    @property
    def weekly(self) -> "Window":
        return Window(self.day, self.start, self.end) if self.every > 1 else self

    def falls_in(self, week: int) -> bool:
        """Say whether it is offered so many weeks after the start of a cycle."""
        return week % self.every == self.week - 1

    def days_in(self, weeks: int) -> list[str]:
        """Name the days on which it is offered, in a cycle of so many weeks."""
        return [in_week(self.day, week) for week in range(self.week - 1, weeks, self.every)]

    def shares_a_day(self, other: "Window") -> bool:
        apart = (self.week - other.week) % math.gcd(self.every, other.every)
        return self.day == other.day and not apart

    def overlaps(self, other: "Window") -> bool:
        """Two windows do not overlap if one starts as the other ends."""
        return self.start < other.end and other.start < self.end and self.shares_a_day(other)

    def __str__(self) -> str:
        return f"{self.day} {self.hours}{self.turn}"


@dataclass(frozen=True)
class Cap:
    """A cap limits the orders of a day, or of the window of `zone` that begins at `start`."""

    day: str
    """The day is named as the calendar names it, so each week of a cycle has its own caps."""
    orders: int
    zone: str | None = None
    start: float | None = None


@dataclass(frozen=True)
class Schedule:
    """Each zone's windows are in the order of the week. Those of one day do not overlap."""

    windows: Mapping[str, tuple[Window, ...]]
    caps: tuple[Cap, ...] = ()
    read_for: BookingSystem | None = field(default=None, compare=False)
    """A schedule that the user brings for this system takes only the caps that hold there."""
    roster: Roster = field(default_factory=dict)
    """These vehicles were chosen with the windows, where the fleet is a range."""

    @property
    def weeks(self) -> int:
        """Count the weeks until the schedule repeats."""
        return math.lcm(*{window.every for own in self.windows.values() for window in own})

    def of_week(self, week: int) -> "Schedule":
        """Give what is offered so many weeks after the start of a cycle, as a weekly schedule."""
        windows = {
            zone: tuple(window.weekly for window in own if window.falls_in(week))
            for zone, own in self.windows.items()
        }
        week %= self.weeks
        caps = (replace(c, day=in_week(c.day, 0)) for c in self.caps if week_of(c.day) == week)
        return replace(self, windows=windows, caps=tuple(caps))

    def on_days(self, days: Collection[str]) -> "Schedule":
        """Keep the windows and caps of those weekdays alone."""
        windows = {z: tuple(w for w in own if w.day in days) for z, own in self.windows.items()}
        caps = tuple(cap for cap in self.caps if in_week(cap.day, 0) in days)
        return replace(self, windows=windows, caps=caps)

    @property
    def cap_by_place(self) -> dict[tuple[str, str | None, float | None], int]:
        return {(cap.day, cap.zone, cap.start): cap.orders for cap in self.caps}

    def changed_zones(self, previous: "Schedule") -> list[str]:
        """List the zones that are in both schedules, and whose windows differ."""
        return [
            zone
            for zone, windows in self.windows.items()
            if zone in previous.windows and set(windows) != set(previous.windows[zone])
        ]

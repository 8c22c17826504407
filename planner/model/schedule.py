"""A schedule holds the windows that each zone is offered, and any caps on orders."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from planner.model.booking_system import BookingSystem
from planner.model.clock import hhmm


@dataclass(frozen=True)
class Window:
    """Service must start between `start` and `end` on `day`, as the calendar names it."""

    day: str
    start: float
    end: float

    @property
    def hours(self) -> str:
        return f"{hhmm(self.start)}-{hhmm(self.end)}"

    def overlaps(self, other: "Window") -> bool:
        """Two windows do not overlap if one starts as the other ends."""
        return self.day == other.day and self.start < other.end and other.start < self.end

    def __str__(self) -> str:
        return f"{self.day} {self.hours}"


@dataclass(frozen=True)
class Cap:
    """A cap limits the orders of a day, or of the window of `zone` that begins at `start`."""

    day: str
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

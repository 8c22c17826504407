"""The windows that each zone is offered."""

from collections.abc import Mapping
from dataclasses import dataclass

from planner.model.clock import hhmm


@dataclass(frozen=True)
class Window:
    """Service must start between `start` and `end` on `day`, one of `WEEKDAYS`."""

    day: str
    start: float
    end: float

    @property
    def hours(self) -> str:
        return f"{hhmm(self.start)}-{hhmm(self.end)}"

    def __str__(self) -> str:
        return f"{self.day} {self.hours}"


@dataclass(frozen=True)
class Schedule:
    """Each zone's windows in the order of the week, at most one a day."""

    windows: Mapping[str, tuple[Window, ...]]

    def changed_zones(self, previous: "Schedule") -> list[str]:
        """The zones of both schedules whose windows differ."""
        return [
            zone
            for zone, windows in self.windows.items()
            if zone in previous.windows and set(windows) != set(previous.windows[zone])
        ]

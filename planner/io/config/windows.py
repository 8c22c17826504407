"""The `windows` block sets the rules for windows. An entry under `zones` takes the same keys."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from planner.io.config.block import Block, KeyFault
from planner.io.config.values import (
    Clock,
    Count,
    PositiveCount,
    Step,
    VisitsValue,
    Weekday,
    Weekdays,
    WidthValue,
)
from planner.model.calendar import MAX_CYCLE_WEEKS, WEEK_DAYS
from planner.model.limits import MAX_WINDOWS_A_DAY
from planner.model.rules import AutoVisits, FixedWindow, Rules

Gap = Annotated[Count, Field(le=WEEK_DAYS)]


class FixedConfig(Block):
    day: Weekday
    start: Clock | None = None
    end: Clock | None = None

    @model_validator(mode="after")
    def _start_with_end(self) -> Self:
        if self.start is None and self.end is not None:
            raise KeyFault("start", "this key is missing. A window with an end needs a start")
        return self


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, Mapping) else value


class ZoneConfig(Block):
    """Each key that is given takes the place of the same key of `windows`."""

    width: WidthValue | None = None
    step: Step | None = None
    visits: VisitsValue | None = None
    days: Weekdays | None = None
    opens: Clock | None = None
    closes: Clock | None = None
    per_day: Annotated[PositiveCount, Field(le=MAX_WINDOWS_A_DAY)] | None = None
    min_gap: Gap | None = None
    every: Annotated[PositiveCount, Field(le=MAX_CYCLE_WEEKS)] | None = None
    fixed: Annotated[tuple[FixedConfig, ...], BeforeValidator(_listed)] | None = None


class WindowsConfig(ZoneConfig):
    width: WidthValue = 180.0
    step: Step = 60.0
    visits: VisitsValue = AutoVisits()

    def rules(self, zone: ZoneConfig | None = None) -> Rules:
        given = {key: value for key, value in (*self, *(zone or ())) if value is not None}
        fixed = tuple(FixedWindow(w.day, w.start, w.end) for w in given.pop("fixed", ()))
        return Rules(**given, fixed=fixed)

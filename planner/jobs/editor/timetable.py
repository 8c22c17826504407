"""The page sends a whole timetable as a list of windows, which is checked and made a schedule."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from planner.io.config.values import parse_weekday
from planner.io.tables.times import parse_time
from planner.model.calendar import WEEKDAYS
from planner.model.clock import hhmm, window_end
from planner.model.errors import FieldError
from planner.model.limits import MAX_WINDOWS_A_DAY
from planner.model.problem import Problem
from planner.model.schedule import Schedule, Window
from planner.solvers.schedule.rules.zones import broken_rules

Clock = Annotated[str, Field(pattern=r"^([0-3]?[0-9]|4[0-7]):[0-5][0-9]$")]


class WindowFields(BaseModel):
    model_config = ConfigDict(extra="forbid")

    zone: Annotated[str, BeforeValidator(lambda z: str(z) if type(z) is int else z)]
    day: Annotated[str, BeforeValidator(parse_weekday)]
    start: Clock
    end: Clock
    week: int = Field(1, ge=1, le=4)
    every: int = Field(1, ge=1, le=4)


def window_fields(zone: str, window: Window) -> dict[str, Any]:
    times = {"start": hhmm(window.start), "end": hhmm(window.end)}
    return {"zone": zone, "day": window.day, **times, "week": window.week, "every": window.every}


def schedule_fields(schedule: Schedule) -> list[dict[str, Any]]:
    return [window_fields(zone, w) for zone, own in schedule.windows.items() for w in own]


def window_of(fields: WindowFields) -> Window:
    start, end = parse_time(fields.start), parse_time(fields.end)
    return Window(fields.day, start, window_end(start, end), fields.week, fields.every)


def schedule_of(windows: Sequence[WindowFields], problem: Problem, base: Schedule) -> Schedule:
    """It keeps the base's roster. A broken rule is no fault here, but an impossible window is."""
    known = dict.fromkeys([*(zone.name for zone in problem.zones), *base.windows])
    found: dict[str, set[Window]] = {zone: set() for zone in known}
    for number, fields in enumerate(windows):
        field, window = f"windows.{number}", window_of(fields)
        if fields.zone not in known:
            raise FieldError(f"{field}.zone", f"there is no zone {fields.zone[:60]!r}. Correct it.")
        if window.end <= window.start:
            raise FieldError(
                f"{field}.end", f"{window} does not end after it starts. Swap its ends."
            )
        if window.week > window.every or problem.days.weeks % window.every:
            fault = f"week {window.week} of {window.every} does not fit the plan's cycle"
            raise FieldError(
                f"{field}.week", f"{fault} of {problem.days.weeks} week(s). Correct it."
            )
        found[fields.zone].add(window)
    for zone, own in found.items():
        for day, count in Counter(window.day for window in own).most_common(1):
            if count > MAX_WINDOWS_A_DAY:
                fault = f"zone {zone} has over {MAX_WINDOWS_A_DAY} windows on {day}. Remove some."
                raise FieldError("windows", fault)
    ordered = {zone: in_order(own) for zone, own in found.items() if own}
    return replace(base, windows=ordered, caps=())


def in_order(windows: Collection[Window]) -> tuple[Window, ...]:
    return tuple(sorted(windows, key=lambda w: (w.week, WEEKDAYS.index(w.day), w.start, w.end)))


def faults(problem: Problem, schedule: Schedule) -> dict[str, list[str]]:
    """Give each zone that breaks a rule its faults, which name the rule."""
    found = {
        zone.name: [f"{fault} (rule: {rule})" for rule, fault in broken]
        for zone in problem.zones
        for broken in [broken_rules(zone, schedule.windows.get(zone.name, ()))]
    }
    return {zone: own for zone, own in found.items() if own}

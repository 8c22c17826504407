"""List the windows that a zone may be offered: those that fit its rules and a vehicle can keep."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from planner.model.calendar import DAY_MINUTES, Day
from planner.model.clock import TOLERANCE, hhmm
from planner.model.fleet import Vehicle
from planner.model.rules import ALL_DAY, FixedWindow, RuleError, Rules, Width
from planner.model.schedule import Window
from planner.model.travel import NO_ROAD


@dataclass(frozen=True)
class Reach:
    """It takes these minutes to get to a zone's typical customer, to serve, and to get back."""

    out: float
    service: float
    back: float

    def keeps(self, window: Window, vehicle: Vehicle) -> bool:
        start = max(window.start, vehicle.opens + self.out)
        return start <= min(window.end, vehicle.closes - self.back - self.service) + TOLERANCE

    def __str__(self) -> str:
        if max(self.out, self.back) > NO_ROAD / 2:
            way = "from the depot to it" if self.out > self.back else "from it to the depot"
            return f"there is no road {way}"
        return (
            f"it is {self.out:.0f} minutes from the depot and {self.back:.0f} back, "
            f"with {self.service:.0f} of service"
        )


def candidates(rules: Rules, days: Sequence[Day], reach: Reach) -> tuple[Window, ...]:
    """List windows in the week's order. Raise RuleError for none, or an impossible fixed one."""
    allowed = _allowed_days(rules, days)
    fitting = {
        d.name: _on_grid(d.name, *_hours(rules, d), rules.width, rules.step) for d in allowed
    }
    required = fixed_windows(rules, days)
    for window in required:
        fitting[window.day] = tuple(each for each in required if each.day == window.day)
    if not any(fitting.values()):
        raise _too_wide(rules, allowed)
    kept = []
    for day, windows in zip(allowed, fitting.values(), strict=True):
        shifts = {(vehicle.opens, vehicle.closes): vehicle for vehicle in day.vehicles}.values()
        today = [w for w in windows if any(reach.keeps(w, vehicle) for vehicle in shifts)]
        missed = [window for window in windows if window in required and window not in today]
        if missed or (not today and any(fixed.day == day.name for fixed in rules.fixed)):
            if not windows:
                raise _too_wide(rules, [day])
            what = (
                (missed or windows)[0]
                if missed or len(windows) == 1
                else f"any window on {day.name}"
            )
            raise RuleError("fixed", f"no vehicle can keep {what}, as {reach}. Move the window")
        kept += today
    if not kept:
        raise RuleError(
            None,
            f"no vehicle can reach it within any of its windows and be back by closing time, as "
            f"{reach}. Lengthen the hours, check the travel block, or leave its orders out",
        )
    return tuple(kept)


def fixed_windows(rules: Rules, days: Sequence[Day]) -> tuple[Window, ...]:
    """List the windows whose hours are fixed too, each day's in order of time."""
    pairs = [(fixed, _fixed_day(fixed, rules, days)) for fixed in rules.fixed]
    windows = [_fixed_window(fixed, rules, day) for fixed, day in pairs if fixed.start is not None]
    windows.sort(key=lambda window: (window.day, window.start))
    for one, other in pairwise(windows):
        if one.overlaps(other):
            raise RuleError("fixed", f"the windows {one} and {other} overlap. Move one")
    return tuple(windows)


def most_apart(windows: Sequence[Window], day: str) -> int:
    """Count the most of that day's windows that can be had with no overlap."""
    count, free = 0, 0.0
    for window in sorted((w for w in windows if w.day == day), key=lambda window: window.end):
        if window.start >= free:
            count, free = count + 1, window.end
    return count


def _allowed_days(rules: Rules, days: Sequence[Day]) -> list[Day]:
    names = [day.name for day in days]
    for name in rules.days or ():
        if name not in names:
            raise RuleError("days", f"{name} is not one of {', '.join(names)}. Add it to days")
    allowed = [d for d in days if d.vehicles and (rules.days is None or d.name in rules.days)]
    if not allowed:
        raise RuleError("days", "none of its allowed days is open with vehicles. Allow another")
    return allowed


def _hours(rules: Rules, day: Day) -> tuple[float, float]:
    opens, closes = (
        own + DAY_MINUTES * (own + DAY_MINUTES <= day.closes) if own is not None else usual
        for own, usual in ((rules.opens, day.opens), (rules.closes, day.closes))
    )
    return max(day.opens, opens), min(day.closes, closes)


@lru_cache(maxsize=256)  # most zones have the same rules, and can share their windows
def _on_grid(
    day: str, opens: float, closes: float, width: Width, step: float
) -> tuple[Window, ...]:
    if closes <= opens:
        return ()
    span = closes - opens if width == ALL_DAY else width
    starts = np.arange(opens, closes - span + TOLERANCE, step).tolist()
    return tuple(Window(day, start, start + span) for start in starts)


def _too_wide(rules: Rules, days: Sequence[Day]) -> RuleError:
    day = max(days, key=lambda day: _hours(rules, day)[1] - _hours(rules, day)[0])
    opens, closes = _hours(rules, day)
    if closes <= opens or rules.width == ALL_DAY:
        until = DAY_MINUTES if rules.closes is None else rules.closes
        own = f"{hhmm(rules.opens or 0)}-{hhmm(until)}"
        return RuleError(
            "closes" if rules.opens is None else "opens",
            f"its hours {own} cross midnight or miss the depot's, {hhmm(day.opens)}-"
            f"{hhmm(day.closes)}. Give hours that lie within the depot's",
        )
    return RuleError(
        "width",
        f"a window of {rules.width:g} minutes is wider than the day, {hhmm(opens)}-{hhmm(closes)}. "
        f"Lower width to {closes - opens:g} or less, or lengthen the hours",
    )


def _fixed_day(fixed: FixedWindow, rules: Rules, days: Sequence[Day]) -> Day:
    day = next((day for day in days if day.name == fixed.day and day.vehicles), None)
    if day is None:
        raise RuleError("fixed", f"{fixed.day} is not an open day with vehicles. Fix another day")
    if rules.days is not None and fixed.day not in rules.days:
        raise RuleError("fixed", f"{fixed.day} is not one of its allowed days. Add it to days")
    count = sum(other.day == fixed.day for other in rules.fixed)
    if count > rules.per_day:
        raise RuleError(
            "fixed",
            f"{'two' if count == 2 else count} windows are fixed on {fixed.day}. "
            f"Keep {rules.per_day} a day, or raise per_day",
        )
    if count > 1 and fixed.start is None:
        raise RuleError("fixed", f"{fixed.day} has several fixed windows. Give each a start")
    return day


def _fixed_window(fixed: FixedWindow, rules: Rules, day: Day) -> Window:
    assert fixed.start is not None
    opens, closes = _hours(rules, day)
    start = fixed.start + DAY_MINUTES * (fixed.start + DAY_MINUTES < day.closes)
    end = closes if rules.width == ALL_DAY else start + rules.width
    if fixed.end is not None:
        end = fixed.end + DAY_MINUTES * (fixed.end + DAY_MINUTES <= day.closes)
    window = Window(day.name, start, end)
    if window.end <= window.start:
        raise RuleError(
            "fixed",
            f"the window {window} is empty, or crosses midnight while the depot is closed. "
            "End it after it starts",
        )
    if window.start < opens or window.end > closes:
        raise RuleError(
            "fixed",
            f"the window {window} does not lie within the hours {hhmm(opens)}-{hhmm(closes)}. "
            "Move it, give it an earlier end, or lengthen the hours",
        )
    return window

"""Positions on an axis are percentages, so a chart fills any width and its text keeps its size."""

import datetime as dt
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from planner.model.clock import hhmm

MOST_STEPS = 6
_MONTH_DAYS = 30.5


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    step: float
    label: Callable[[float], str]

    def at(self, value: float) -> float:
        """Place a value from 0 to 100. One beyond the axis is put at its end."""
        share = (value - self.low) / (self.high - self.low)
        return round(100 * min(1.0, max(0.0, share)), 2)

    def down(self, value: float) -> float:
        """Place a value on an upright axis, since a page is measured from its top."""
        return round(100 - self.at(value), 2)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        first, last = math.ceil(self.low / self.step), math.floor(self.high / self.step)
        values = [number * self.step for number in range(first, last + 1)]
        return [(self.at(value), self.label(value)) for value in values]


def round_step(least: float) -> float:
    """Return the first of 1, 2, 5, 10, 20 and so on, at any scale, that reaches `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)


def number_axis(values: Iterable[float], margin: float = 0.08) -> Axis:
    low, high = _extent(values)
    room = (high - low) * margin if high > low else max(abs(high) * 0.05, 1.0)
    step = round_step((high - low + 2 * room) / MOST_STEPS)
    # A little room below zero keeps a marker off the frame, but earns no negative tick.
    floor = max(low - room, -step / 2) if low >= 0 else low - room
    digits = max(0, -math.floor(math.log10(step)))
    return Axis(floor, high + room, step, lambda value: f"{value:,.{digits}f}")


def clock_axis(minutes: Iterable[float]) -> Axis:
    low, high = _extent(minutes)
    room = max((high - low) * 0.02, 5.0)
    least = (high - low + 2 * room) / MOST_STEPS
    step = next((step for step in (5, 10, 15, 30, 60, 120, 180, 240) if step >= least), None)
    return Axis(low - room, high + room, step or 60 * round_step(least / 60), hhmm)


@dataclass(frozen=True)
class DateAxis(Axis):
    """Values are ordinal days. Ticks fall on firsts of months, or in a short span on Mondays."""

    def on(self, date: dt.date) -> float:
        return self.at(date.toordinal())

    @property
    def ticks(self) -> list[tuple[float, str]]:
        days = map(dt.date.fromordinal, range(math.ceil(self.low), math.floor(self.high) + 1))
        if self.step < _MONTH_DAYS:
            mondays = [day for day in days if not day.weekday()][:: math.ceil(self.step / 7)]
            return [(self.on(day), f"{day.day} {day:%b}") for day in mondays]
        least = self.step / _MONTH_DAYS
        months = next((n for n in (1, 2, 3, 6) if n >= least), 12 * math.ceil(least / 12))
        firsts = (d for d in days if d.day == 1 and not (12 * d.year + d.month - 1) % months)
        return [(self.on(day), f"{day:%Y}" if day.month == 1 else f"{day:%b}") for day in firsts]


def date_axis(dates: Iterable[dt.date]) -> DateAxis:
    low, high = _extent(date.toordinal() for date in dates)
    room = max((high - low) * 0.02, 3.0)
    return DateAxis(low - room, high + room, (high - low + 2 * room) / MOST_STEPS, str)


def _extent(values: Iterable[float]) -> tuple[float, float]:
    finite = [value for value in values if math.isfinite(value)]
    return min(finite, default=0.0), max(finite, default=0.0)

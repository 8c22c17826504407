"""A firm's dates say when it is closed, and what a schedule offers on any one date."""

import datetime as dt
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from planner.model.calendar import WEEK_DAYS, WEEKDAYS, monday_of, next_date, weekday_of
from planner.model.schedule import Schedule, Window

FIRST_WEEK = dt.date(2027, 1, 4)
"""Never move this default: every stored cycle would change its weeks."""


def _no_holidays(year: int) -> Mapping[dt.date, str]:
    return {}


@dataclass(frozen=True)
class Dates:
    first_week: dt.date = FIRST_WEEK
    """Week 1 of every cycle starts on this Monday."""
    holidays: Callable[[int], Mapping[dt.date, str]] = _no_holidays
    """This gives a year's public holidays, with their names."""
    closed: frozenset[dt.date] = frozenset()
    open: frozenset[dt.date] = frozenset()
    promotions: Mapping[dt.date, float] = field(default_factory=dict)
    """A week's Monday maps to the factor on its orders."""

    def why_closed(self, date: dt.date) -> str | None:
        """Give a closed date's holiday, or the word `closed`. An open date gives None."""
        holiday = None if date in self.open else self.holidays(date.year).get(date)
        return holiday or ("closed" if date in self.closed else None)

    def week_number(self, date: dt.date) -> int:
        """Count the weeks since the start of a cycle. Earlier ones are negative."""
        return (date - self.first_week).days // WEEK_DAYS

    def next_turn(self, window: Window, first: dt.date) -> dt.date:
        """Give the first date, from `first` on, that the window falls on, closed or not."""
        date = next_date(window.day, first)
        return date + dt.timedelta(weeks=(window.week - 1 - self.week_number(date)) % window.every)

    def promotion(self, monday: dt.date) -> float:
        return self.promotions.get(monday, 1.0)


@dataclass(frozen=True)
class DatedSchedule:
    """The standing schedule gives way to a week's own plan, and both to a closed date."""

    standing: Schedule
    dates: Dates = field(default_factory=Dates)
    planned: Mapping[dt.date, Schedule] = field(default_factory=dict)
    """A week that has its own windows is listed by its Monday."""

    def usual(self, date: dt.date) -> Schedule:
        """Give the standing schedule's windows for the date's week."""
        return self.standing.of_week(self.dates.week_number(date))

    def of_week(self, date: dt.date) -> Schedule:
        """Give what is really offered in the date's week."""
        days = [weekday_of(day) for day in week_dates(date) if not self.dates.why_closed(day)]
        return (self.planned.get(monday_of(date)) or self.usual(date)).on_days(days)

    def offered(self, zone: str, date: dt.date) -> list[Window]:
        if self.dates.why_closed(date):
            return []
        own = self.planned.get(monday_of(date), self.standing).windows.get(zone, ())
        day, week = weekday_of(date), self.dates.week_number(date)
        return [window.weekly for window in own if window.day == day and window.falls_in(week)]


def week_dates(date: dt.date) -> Iterator[dt.date]:
    """Yield the seven dates of the date's week."""
    return (monday_of(date) + dt.timedelta(day) for day in range(WEEK_DAYS))


def date_in(monday: dt.date, weekday: str) -> dt.date:
    return monday + dt.timedelta(WEEKDAYS.index(weekday))


def spoken(date: dt.date) -> str:
    """Write a date as `Wed 6 Jan 2027`."""
    return f"{weekday_of(date)} {date.day} {date:%b %Y}"

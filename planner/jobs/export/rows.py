"""List what the exports show: the standing windows with their caps, and the dates that differ."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace

from planner.model.calendar import in_week, monday_of, weekday_of
from planner.model.dates import DatedSchedule, week_dates
from planner.model.schedule import Schedule, Window

HOLIDAY_WEEKS = 104
"""Public holidays are listed for this many weeks."""


@dataclass(frozen=True)
class Row:
    zone: str
    window: Window
    cap: int | None
    day_cap: int | None


@dataclass(frozen=True)
class SpecialDate:
    date: dt.date
    closed: str | None
    usual: list[Row]
    offered: list[Row]

    @property
    def dropped(self) -> list[Row]:
        kept = {(row.zone, row.window) for row in self.offered}
        return [row for row in self.usual if (row.zone, row.window) not in kept]

    @property
    def added(self) -> list[Row]:
        had = {(row.zone, row.window) for row in self.usual}
        return [row for row in self.offered if (row.zone, row.window) not in had]


def window_rows(schedule: Schedule) -> list[Row]:
    """Give a row for each window, or one for each week of the cycle where its caps differ."""
    caps, weeks, rows = schedule.cap_by_place, schedule.weeks, []
    for zone, windows in schedule.windows.items():
        for window in windows:
            turns = {
                week: (caps.get((day, zone, window.start)), caps.get((day, None, None)))
                for week in range(window.week - 1, weeks, window.every)
                for day in [in_week(window.day, week)]
            }
            if len(set(turns.values())) == 1:
                rows.append(Row(zone, window, *turns[window.week - 1]))
                continue
            for week, limits in turns.items():
                rows.append(Row(zone, replace(window, week=week + 1, every=weeks), *limits))
    return rows


def special_dates(schedule: DatedSchedule, first_date: dt.date) -> list[SpecialDate]:
    """Start a week early, since the days before the first date are still being booked."""
    start = monday_of(first_date) - dt.timedelta(weeks=1)
    coming = (start + dt.timedelta(day) for day in range(7 * (HOLIDAY_WEEKS + 1)))
    dates = {date for date in coming if schedule.dates.why_closed(date)} | schedule.dates.closed
    dates |= {date for monday in schedule.planned for date in week_dates(monday)}
    return list(_differing(schedule, sorted(date for date in dates if date >= start)))


def _differing(schedule: DatedSchedule, dates: list[dt.date]) -> Iterator[SpecialDate]:
    for date in dates:
        usual, offered = (
            window_rows(week.on_days([weekday_of(date)]))
            for week in (schedule.usual(date), schedule.of_week(date))
        )
        if set(usual) != set(offered):
            yield SpecialDate(date, schedule.dates.why_closed(date), usual, offered)


def date_columns(dates: list[SpecialDate]) -> dict[str, list[str]]:
    """Give a row for each window that a date drops, adds, or caps otherwise."""
    changes = []
    for each in dates:
        usual, added = set(each.usual), set(each.added)
        changes += [(each, row, "closed" if each.closed else "dropped") for row in each.dropped]
        changes += [
            (each, row, "added" if row in added else "capped")
            for row in each.offered
            if row not in usual
        ]

    def limit(value: int | None, change: str) -> str:
        return "" if value is None or change in ("closed", "dropped") else str(value)

    return {
        "zone": [row.zone for _, row, _ in changes],
        "date": [str(each.date) for each, _, _ in changes],
        "hours": [row.window.hours for _, row, _ in changes],
        "change": [change for _, _, change in changes],
        "cap": [limit(row.cap, change) for _, row, change in changes],
        "day_cap": [limit(row.day_cap, change) for _, row, change in changes],
    }

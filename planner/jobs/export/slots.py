"""slots.csv has a row for each window, with all that a booking system asks for."""

import datetime as dt
from collections.abc import Mapping

from planner.io.schedules.schedule_file import turn_columns
from planner.io.tables import csv_text
from planner.jobs.export.rows import SpecialDate, date_columns, window_rows
from planner.model.calendar import DAY_MINUTES, WEEK_DAYS, weekday_after
from planner.model.clock import hhmm
from planner.model.dates import DatedSchedule


def cutoff(day: str, notice: int = 1, opens: float = 0.0, time: float | None = None) -> str:
    """Give the last moment to order for a day. With no notice, it is when the vehicles leave."""
    if time is None:
        time = DAY_MINUTES - 1 if notice else opens
    last = f"{weekday_after(day, -notice)} {hhmm(time)}"
    return last if notice < WEEK_DAYS else f"{last}, {notice} days before"


def slots_csv(
    schedule: DatedSchedule,
    postcodes: Mapping[str, str],
    cutoffs: Mapping[str, str],
    first_date: dt.date,
) -> str:
    rows = window_rows(schedule.standing)
    windows = [row.window for row in rows]
    turns = turn_columns(windows)
    if turns:
        turns["first_date"] = [str(schedule.dates.next_turn(w, first_date)) for w in windows]
    return csv_text(
        {
            "zone": [row.zone for row in rows],
            "postcodes": [postcodes[row.zone] for row in rows],
            "day": [w.day for w in windows],
            "start": [hhmm(w.start) for w in windows],
            "end": [hhmm(w.end) for w in windows],
            "cap": [row.cap for row in rows],
            "day_cap": [row.day_cap for row in rows],
            "cutoff": [cutoffs.get(w.day) or cutoff(w.day) for w in windows],
            **turns,
        }
    )


def slot_dates_csv(dates: list[SpecialDate], postcodes: Mapping[str, str]) -> str:
    """A booking system takes single dates apart from its weekly slots."""
    columns = date_columns(dates)
    return csv_text(columns | {"postcodes": [postcodes[zone] for zone in columns["zone"]]})

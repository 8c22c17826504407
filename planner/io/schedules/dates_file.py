"""dates.csv has one row for each window that is offered in a planned week."""

import datetime as dt
import math
from collections.abc import Iterable, Mapping

from planner.io.schedules.schedule_file import check_room, in_cycle, row_window
from planner.io.tables.column import Column
from planner.io.tables.reader import read_table
from planner.io.tables.source import Source
from planner.io.tables.writer import csv_text
from planner.model.calendar import monday_of, weekday_of
from planner.model.clock import hhmm
from planner.model.dates import date_in
from planner.model.schedule import Cap, Schedule, Window
from planner.solvers.demand.zone_names import match_zones

NAME = "dates.csv"
EARLIER = "earlier-dates.csv"
"""This file keeps the week before, which is still being booked when a new plan is taken up."""
_COLUMNS = (
    Column("zone"),
    Column("date", "date"),
    Column("start", "clock"),
    Column("end", "clock"),
    Column("cap", "number", required=False, blank=True, least=0),
    Column("day_cap", "number", required=False, blank=True, least=0),
)


def dates_csv(monday: dt.date, week: Schedule) -> str:
    rows = [(zone, window) for zone, windows in week.windows.items() for window in windows]
    columns: dict[str, list[object]] = {
        "zone": [zone for zone, _ in rows],
        "date": [str(date_in(monday, w.day)) for _, w in rows],
        "start": [hhmm(w.start) for _, w in rows],
        "end": [hhmm(w.end) for _, w in rows],
    }
    if caps := week.cap_by_place:
        columns["cap"] = [caps.get((w.day, zone, w.start)) for zone, w in rows]
        columns["day_cap"] = [caps.get((w.day, None, None)) for _, w in rows]
    return csv_text(columns)


def read_dates(source: Source, zones: Iterable[str]) -> Mapping[dt.date, Schedule]:
    """Give each week that has a row, by its Monday. Every zone must be one of `zones`."""
    table, known = read_table(source, _COLUMNS, empty=True), list(zones)
    weeks: dict[dt.date, dict[str, set[Window]]] = {}
    caps: dict[dt.date, dict[Cap, None]] = {}
    limits = table.get("cap", math.nan), table.get("day_cap", math.nan)
    for index, zone in enumerate(match_zones(table["zone"], known)):
        date = table["date"][index].astype("datetime64[D]").item()
        monday, window = monday_of(date), row_window(table, index, zone, weekday_of(date))
        if monday not in weeks:
            weeks[monday], caps[monday] = {name: set() for name in known}, {}
        if (own := weeks[monday].get(zone)) is None:
            raise table.error(index, f"the schedule has no zone {zone}. Correct or remove the row.")
        if window not in own:
            check_room(table, index, zone, window, own)
            own.add(window)
        if not math.isnan(most := limits[0][index]):
            caps[monday][Cap(window.day, int(most), zone, window.start)] = None
        if not math.isnan(most := limits[1][index]):
            caps[monday][Cap(window.day, int(most))] = None
    return {
        monday: Schedule(
            {zone: tuple(sorted(own, key=in_cycle)) for zone, own in windows.items()},
            tuple(caps[monday]),
        )
        for monday, windows in weeks.items()
    }

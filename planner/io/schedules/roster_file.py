"""roster.csv has a row for each day and type, and roster-dates.csv for each date and type."""

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Any

from planner.io.config.values import parse_weekday
from planner.io.tables.column import Column
from planner.io.tables.reader import read_table
from planner.io.tables.source import Source
from planner.io.tables.table import Table
from planner.io.tables.writer import csv_text
from planner.model.calendar import monday_of, weekday_of
from planner.model.dates import date_in
from planner.model.fleet import Roster
from planner.model.limits import MAX_VEHICLES

NAME, DATED = "roster.csv", "roster-dates.csv"
UNTYPED = "vehicle"
"""A fleet without types has this one in a file."""
_COUNTS = (Column("type", required=False, blank=True), Column("vehicles", "number", least=0))
_Counts = dict[tuple[str, str], int]


def roster_csv(rows: Sequence[Mapping[str, Any]]) -> str:
    return csv_text({name: [row[name] for row in rows] for name in rows[0]})


def dated_roster_csv(weeks: Mapping[dt.date, Roster]) -> str:
    return roster_csv(
        [
            {"date": str(date_in(monday, day)), "type": kind or UNTYPED, "vehicles": count}
            for monday, roster in sorted(weeks.items())
            for (day, kind), count in roster.items()
        ]
    )


def read_roster(source: Source, types: Sequence[str] | None = None) -> Roster:
    """Each row's type must be one of `types`, where those are known."""
    table, roster = read_table(source, (Column("day"), *_COUNTS)), _Counts()
    for index, day in enumerate(table["day"]):
        try:
            name = parse_weekday(day)
        except ValueError as fault:
            raise table.error(index, f"{fault}.") from None
        _add(roster, table, index, name, types)
    return roster


def read_dated_rosters(source: Source, types: Sequence[str] | None) -> Mapping[dt.date, Roster]:
    """Give each week that has a row, by its Monday."""
    table = read_table(source, (Column("date", "date"), *_COUNTS))
    weeks: dict[dt.date, _Counts] = {}
    for index, date in enumerate(table["date"].astype("datetime64[D]").tolist()):
        _add(weeks.setdefault(monday_of(date), {}), table, index, weekday_of(date), types)
    return weeks


def _add(roster: _Counts, table: Table, index: int, day: str, types: Sequence[str] | None) -> None:
    kind, count = str(table.get("type", "")[index]), float(table["vehicles"][index])
    if types is not None and len(types) == 1 and kind in ("", UNTYPED):
        kind = types[0]
    if types is not None and kind not in types:
        cure = f"Name one of {', '.join(types)}" if any(types) else f"Write {UNTYPED}"
        raise table.error(index, f"the config's fleet has no type '{kind}'. {cure}.")
    if count % 1 or count > MAX_VEHICLES:
        raise table.error(index, f"vehicles is {count:g}. Give a count of up to {MAX_VEHICLES:,}.")
    if roster.setdefault((day, kind), int(count)) != count:
        raise table.error(index, "an earlier row has another number for the same. Keep one.")

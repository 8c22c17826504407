"""A tracker logs each stop with its times. The legs lie between one stop and the next."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from planner.io.orders.places import PLACE_COLUMNS
from planner.io.tables import Column, Reading, Source, Table, read_table
from planner.io.tables.cells import no_value
from planner.io.tables.dates import DateOrderError, parse_dates
from planner.io.tables.times import parse_times
from planner.model.arrays import Floats
from planner.model.calendar import DAY_MINUTES
from planner.model.errors import InputError

_ARRIVALS = (
    "arrived",
    "arrive",
    "arrival time",
    "arrived at",
    "time in",
    "stop start",
    "start time",
)
_DEPARTURES = (
    "departure",
    "departed",
    "departure time",
    "departed at",
    "left",
    "left at",
    "time out",
    "stop end",
    "end time",
)
COLUMNS = (
    Column("arrival", aliases=_ARRIVALS, blank=True),
    Column("depart", aliases=_DEPARTURES, blank=True, unless=("service",)),
    Column("service", "duration", required=False, least=0),
    Column("planned_service", "duration", required=False, least=0),
    *PLACE_COLUMNS,
    Column("trip", aliases=("trip id", "tour", "route", "route id"), unless=("vehicle",)),
    Column("vehicle", required=False, aliases=("device", "device id", "driver")),
    Column("date", "date", required=False),
)
_LONGEST_STOP = 4 * 60
"""A vehicle that stands for longer, or is not heard from, has ended its trip."""


def legs_of_log(path: Source, headers: Mapping[str, str]) -> Table:
    """Give a table of legs. Each is named by the row of the stop where it ends."""
    table = read_table(path, COLUMNS, reading=Reading(headers))
    axes = ("lat", "lon") if "lat" in table and "lon" in table else ("x", "y")
    if not all(axis in table for axis in axes):
        raise InputError(f"{path}: its stops have no place. Add lat and lon, or x and y.")
    arrival = _moments(table, "arrival")
    depart = _moments(table, "depart") if "depart" in table else arrival + table["service"]
    names = pd.factorize(table.get("vehicle", "") + "\n" + table.get("trip", ""))[0]
    order = np.lexsort((np.fmin(arrival, depart), names))
    arrival, depart, table = arrival[order], depart[order], table.take(order)
    for row in np.flatnonzero(depart < arrival)[:1]:
        raise table.error(
            row, "it departs before it arrives. Correct the times, or add their dates."
        )
    minutes, stood = arrival[1:] - depart[:-1], depart - arrival
    gaps = np.fmin(arrival, depart)[1:] - np.fmax(arrival, depart)[:-1]
    apart = (np.diff(names[order]) != 0) | (gaps > _LONGEST_STOP)
    trip = np.cumsum(apart | (stood[:-1] > _LONGEST_STOP))
    began = pd.Series(depart[:-1]).groupby(trip * 2 + apart).transform("min").to_numpy()
    values = {
        "minutes": np.where(minutes >= 0, minutes, np.nan),
        **{f"from_{axis}": table[axis][:-1] for axis in axes},
        **{f"to_{axis}": table[axis][1:] for axis in axes},
        "trip": trip.astype(str).astype(object),
        "depart": depart[:-1] - began // DAY_MINUTES * DAY_MINUTES,
        "service": np.where(stood > _LONGEST_STOP, np.nan, stood)[1:],
        "planned_service": table.get("planned_service", np.nan)[1:],
    }
    if np.nanmax(arrival, initial=0) > 2 * DAY_MINUTES:
        values["date"] = pd.to_datetime(began // DAY_MINUTES, unit="D").to_numpy("M8[s]")
    legs = replace(table.take(np.arange(1, len(table))), values=values, unreadable={})
    return replace(legs, headers={"minutes": table.headers["arrival"]}).take(~apart)


def _moments(table: Table, name: str) -> Floats:
    """Count the minutes since 1970, or since midnight where the log has no dates."""
    text = pa.array(table[name], pa.string())
    dated = np.array([len(cell) > len("12:00:00.000") for cell in table[name]], dtype=bool)
    minutes = parse_times(text, None, bare_hours=False)
    if "date" in table:
        minutes = minutes + (
            table["date"].astype("M8[D]") - np.datetime64(0, "D")
        ) / np.timedelta64(1, "m")
    try:
        stamps = parse_dates(text.filter(dated), None)
    except DateOrderError as doubt:
        raise InputError(f"{table.path}: {doubt}. Write dates as 2024-01-31.") from None
    minutes[dated] = (stamps - np.datetime64(0, "s")) / np.timedelta64(1, "m")
    for row in np.flatnonzero(np.isnan(minutes) & ~no_value(text))[:1]:
        cure = "Write a time such as 08:30 with its date, or as 2024-01-31 08:30."
        raise table.error(row, f"{table.headers[name]} is {table[name][row]!r}. {cure}")
    return np.asarray(minutes)

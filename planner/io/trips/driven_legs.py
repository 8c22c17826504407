"""Read the table of driven legs that `fit` learns from."""

import logging
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from planner.io.tables import (
    Column,
    Reading,
    Source,
    Table,
    read_table,
)
from planner.io.trips import tracker_log
from planner.model.arrays import Bools, Floats, Ints, Records
from planner.model.calendar import DAY_MINUTES
from planner.model.driven import DrivenLegs
from planner.model.errors import InputError
from planner.solvers.demand.strays import point_faults
from planner.solvers.travel.fitted import cells
from planner.solvers.travel.legs import straight

log = logging.getLogger("planner")

LEAST_LEGS = 10
LONGEST_MINUTES = 1440
CLOCK_ROUNDING = 1.0
"""Departures are often cut to the minute, so a stop may seem this much shorter than nothing."""
_AXES = {True: ("lat", "lon"), False: ("x", "y")}
_COLUMNS = (
    Column("minutes", "duration", blank=True, least=0),
    *(
        Column(f"{end}_{axis}", "number", required=False)
        for end in ("from", "to")
        for axis in ("lat", "lon", "x", "y")
    ),
    Column("trip", required=False, aliases=("trip id", "tour", "route", "route id")),
    Column("date", "date", required=False),
    Column("depart", "time", required=False, aliases=("departure", "departure time")),
    Column("service", "duration", required=False, least=0),
    Column("planned_service", "duration", required=False, least=0, aliases=("planned stop time",)),
)
_MINUTES_IN = {"seconds": 1 / 60, "hours": 60.0}
"""These keys stand for `minutes`, where a header does not give the unit."""
_BY_FLAG = "To read it from another header, add --column KEY=HEADER."

USUAL_KMH = (2.5, 130.0)
POSSIBLE_KMH = (1.0, 300.0)
"""Speeds are measured in a straight line, so the slowest is well below walking pace."""


def read_driven_legs(
    path: Source, columns: Mapping[str, str] | None = None
) -> tuple[DrivenLegs, dict[str, int]]:
    """Return the usable legs, and the number of rows skipped for each reason.

    `columns` gives the file's own header for some of the columns.
    """
    table = _table(path, dict(columns or {}))
    origins, destinations, geographic = _ends(table)
    faults = point_faults(origins, geographic, source=path)
    faults = np.where(faults == "", point_faults(destinations, geographic, source=path), faults)
    faults[np.isnan(table["minutes"])] = "no minutes"
    if geographic:
        sound = faults == ""
        ends = origins[sound], destinations[sound]
        check_speeds(path, table.headers["minutes"], table["minutes"][sound], *ends)
    faults[table["minutes"] > LONGEST_MINUTES] = "a leg of more than a day"
    for name in ("service", "planned_service"):
        faults[table.get(name, 0.0) > LONGEST_MINUTES] = "a stop of more than a day"
    dated = "date" in table and not np.isnat(table["date"]).all()
    if dated:
        faults[np.isnat(table["date"])] = "no date"
    skipped = _report(table, faults)
    kept = np.flatnonzero(faults == "")
    if len(kept) < LEAST_LEGS:
        raise InputError(
            f"{path}: it has {len(kept)} usable legs, and a fit needs at least {LEAST_LEGS}. "
            "Add more, or use `planner promise` with leg_mean and leg_sd."
        )

    day = table["date"].astype("datetime64[D]").astype(np.int64) if dated else None
    names = table.get("trip", "")
    trip = shared = _numbered(names, day, alone=names == "")
    if (names == "").all():
        if day is None:
            log.warning(
                f"{path} has no trip or date column, so legs are taken as independent. "
                "Windows late in a route will be too narrow."
            )
        else:
            shared = day
            log.warning(f"{path} has no trip column, so the legs of a date share one factor.")
    depart = table.get("depart", np.nan)[kept]
    rows = kept[np.lexsort((kept if np.isnan(depart).any() else depart, trip[kept]))]
    legs = DrivenLegs(
        table["minutes"][rows],
        origins[rows],
        destinations[rows],
        geographic,
        trip[rows],
        shared[rows],
        None if day is None else day[rows],
        table.get("service", np.nan)[rows],
        table.get("planned_service", np.nan)[rows],
        None if np.isnan(depart).all() else table["depart"][rows] % DAY_MINUTES,
    )
    if np.isnan(legs.service).all():
        legs = replace(legs, service=_time_between(table, rows, legs))
    return legs, skipped


def _table(path: Source, headers: dict[str, str]) -> Table:
    keys = list(
        dict.fromkeys(
            [*_MINUTES_IN, *(column.name for column in (*_COLUMNS, *tracker_log.COLUMNS))]
        )
    )
    if unknown := [key for key in headers if key not in keys]:
        raise InputError(f"--column {unknown[0]}: there is no such key. Use {', '.join(keys)}.")
    if _is_log(path, headers):
        return tracker_log.legs_of_log(path, headers)
    key, *others = [key for key in ("minutes", *_MINUTES_IN) if key in headers] or ["minutes"]
    if others:
        raise InputError(f"--column gives both {key} and {others[0]}. Keep one.")
    time, *rest = _COLUMNS
    if key in _MINUTES_IN:
        headers["minutes"], time = headers.pop(key), replace(time, kind="number")
    try:
        table = read_table(path, [time, *rest], reading=Reading(headers))
    except InputError as error:
        if "column. It has" not in str(error):
            raise
        raise InputError(f"{error} {_BY_FLAG}") from None
    minutes = table["minutes"] * _MINUTES_IN.get(key, 1.0)
    return replace(table, values={**table.values, "minutes": minutes})


def _is_log(path: Source, headers: Mapping[str, str]) -> bool:
    """A log of stops has arrivals, and no place where a leg starts."""
    columns = [tracker_log.COLUMNS[0], Column("from_lat"), Column("from_x")]
    columns = [replace(column, required=False, optional=True, minor=True) for column in columns]
    try:
        found = read_table(path, columns, reading=Reading(headers), lenient=True, quiet=True)
    except InputError:  # Reading it as legs will word the fault.
        return False
    return list(found.values) == ["arrival"]


def _time_between(table: Table, rows: Ints, legs: DrivenLegs) -> Floats:
    """Time the stop from each leg's end to its trip's next departure, where that starts there."""
    depart = table.get("depart", np.nan)[rows]
    gaps = np.diff(depart) - legs.minutes[:-1]
    here, there = (cells(ends, legs.geographic) for ends in (legs.destinations, legs.origins))
    joined = (np.diff(legs.trip) == 0) & (here[:-1] == there[1:]).all(axis=1)
    overlap = joined & (gaps < -CLOCK_ROUNDING)
    if overlap.any():
        log.warning(
            f"{table.path}: {overlap.sum():,} leg(s), as in row "
            f"{table.row_name(rows[1:][overlap][0])}, depart before the leg before them has ended. "
            "Check depart and minutes."
        )
    gaps = np.where(joined & ~overlap, np.maximum(gaps, 0), np.nan)
    if not np.isnan(gaps).all():
        log.info(
            "Service is taken as the time from one leg's end to the next one's departure. "
            "If vans also wait for bookings, add a service column."
        )
    return np.append(gaps, np.nan)


def _ends(table: Table) -> tuple[Floats, Floats, bool]:
    for geographic, axes in _AXES.items():
        names = [f"{end}_{axis}" for end in ("from", "to") for axis in axes]
        if all(name in table for name in names):
            points = np.column_stack([table[name] for name in names])
            return points[:, :2], points[:, 2:], geographic
    missing = [n for n in ("from_lat", "from_lon", "to_lat", "to_lon") if n not in table]
    raise InputError(
        f"{table.path}: there is no {' or '.join(missing)} column. Legs need from_lat, from_lon, "
        f"to_lat and to_lon, or the same with x and y. {_BY_FLAG}"
    )


def _numbered(names: Records, day: Ints | None, alone: Bools) -> Ints:
    """Number each trip. The same name on another date is another trip."""
    keys = pd.DataFrame({"name": names, "row": np.where(alone, np.arange(len(names)), -1)})
    keys["day"] = 0 if day is None else day
    return np.asarray(keys.groupby(["day", "name", "row"], sort=False).ngroup(), dtype=np.int64)


def _report(table: Table, faults: Records) -> dict[str, int]:
    skipped = {}
    for reason in sorted(set(faults) - {""}):
        rows = np.flatnonzero(faults == reason)
        skipped[reason] = len(rows)
        shown = ", ".join(map(table.row_name, rows[:5])) + (", …" if len(rows) > 5 else "")
        log.warning(f"{table.path}: skipped {len(rows):,} row(s) with {reason} (row {shown}).")
    return skipped


def check_speeds(
    source: object, header: str, minutes: Floats, origins: Floats, destinations: Floats
) -> None:
    """The ends are in degrees. Only the longer legs count: short ones are mostly parking."""
    km = straight(origins, destinations, geographic=True)
    moved = (km > 0) & (minutes > 0)
    if not moved.any():
        return
    longer = moved & (km >= np.median(km[moved]))
    speed = float(np.median(60 * km[longer] / minutes[longer]))
    if USUAL_KMH[0] <= speed <= USUAL_KMH[1]:
        return
    unit = "seconds" if speed < USUAL_KMH[0] else "hours"
    shown = f"{speed:,.0f}" if speed >= 10 else f"{speed:.2g}"
    message = (
        f"{source}: the times in {header!r} imply a typical speed of {shown} km/h. Check their "
        f'unit, and that they are of driving alone. If they are {unit}, add --column "{unit}='
        f'{header}".'
    )
    if not POSSIBLE_KMH[0] <= speed <= POSSIBLE_KMH[1]:
        raise InputError(message)
    log.warning(message)

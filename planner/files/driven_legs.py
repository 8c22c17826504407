"""The table of driven legs that `fit` learns from."""

import logging
from pathlib import Path

import numpy as np
import pandas as pd

from planner.files.places import point_faults
from planner.files.table import Column, Table, read_table
from planner.model.arrays import Bools, Floats, Ints, Records
from planner.model.driven import DrivenLegs
from planner.model.errors import InputError

log = logging.getLogger("planner")

LEAST_LEGS = 10
LONGEST_MINUTES = 1440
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
)


def read_driven_legs(path: Path) -> tuple[DrivenLegs, dict[str, int]]:
    """The usable legs, and the number of rows skipped for each reason."""
    table = read_table(path, _COLUMNS)
    origins, destinations, geographic = _ends(table)
    faults = point_faults(origins, geographic, source=path)
    faults = np.where(faults == "", point_faults(destinations, geographic, source=path), faults)
    faults[np.isnan(table["minutes"])] = "no minutes"
    faults[table["minutes"] > LONGEST_MINUTES] = "a leg of more than a day"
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
    )
    return legs, skipped


def _ends(table: Table) -> tuple[Floats, Floats, bool]:
    for geographic, axes in _AXES.items():
        names = [f"{end}_{axis}" for end in ("from", "to") for axis in axes]
        if all(name in table for name in names):
            points = np.column_stack([table[name] for name in names])
            return points[:, :2], points[:, 2:], geographic
    missing = [n for n in ("from_lat", "from_lon", "to_lat", "to_lon") if n not in table]
    raise InputError(
        f"{table.path}: there is no {' or '.join(missing)} column. Legs need from_lat, from_lon, "
        "to_lat and to_lon, or the same with x and y. Add the columns, or rename them."
    )


def _numbered(names: Records, day: Ints | None, alone: Bools) -> Ints:
    """A number for each trip. The same name on another date is another trip."""
    keys = pd.DataFrame({"name": names, "row": np.where(alone, np.arange(len(names)), -1)})
    keys["day"] = 0 if day is None else day
    return np.asarray(keys.groupby(["day", "name", "row"], sort=False).ngroup(), dtype=np.int64)


def _report(table: Table, faults: Records) -> dict[str, int]:
    skipped = {}
    for reason in sorted(set(faults) - {""}):
        rows = table.rows[faults == reason]
        skipped[reason] = len(rows)
        shown = ", ".join(map(str, rows[:5])) + (", …" if len(rows) > 5 else "")
        log.warning(f"{table.path}: skipped {len(rows):,} row(s) with {reason} (row {shown}).")
    return skipped

"""Rebuild tours from the rows of routes.csv and promises.csv."""

import math
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from planner.io.pages.tours import Span, Stop, Tour
from planner.model.arrays import Floats

Row = Mapping[str, Any]


def table_tours(
    routes: Sequence[Row], promises: Sequence[Row], returns: Mapping[str, Any]
) -> list[Tour]:
    """Each vehicle's rows begin with its departure. A tour is mapped if every stop has a place."""
    promised, tours = {(row["vehicle"], row["order_id"]): row for row in promises}, []
    for vehicle, group in groupby(routes, key=lambda row: row["vehicle"]):
        depot, *visits = group
        stops = tuple(_stop(row, promised.get((vehicle, row["order_id"]))) for row in visits)
        points = places([depot, *visits]) if all(map(_place, visits)) else None
        departure, back = _minutes(depot["start"]), _minutes(returns.get(vehicle))
        tours.append(Tour(vehicle, departure, stops, back, points, _place(depot) is not None))
    return tours


def places(rows: Sequence[Row]) -> Floats:
    """Give the points of the rows that have one."""
    return np.array([point for row in rows if (point := _place(row))], dtype=float).reshape(-1, 2)


def _place(row: Row) -> tuple[float, float] | None:
    first, second = (row.get(name, math.nan) for name in (("lat", "lon") if "lat" in row else "xy"))
    return None if math.isnan(first + second) else (first, second)


def _minutes(cell: Any) -> float:
    """Read a number as it is, HH:MM or HH:MM:SS as minutes, and an empty cell as NaN."""
    if cell is None or cell == "":
        return math.nan
    if isinstance(cell, str):
        return sum(float(part) / 60**power for power, part in enumerate(cell.split(":"), -1))
    return float(cell)


def _booked(earliest: float, latest: float) -> Span | None:
    opens, closes = math.isfinite(earliest), math.isfinite(latest)
    if not (opens or closes):
        return None
    return earliest if opens else -math.inf, latest if closes else math.inf


def _stop(row: Row, promise: Row | None) -> Stop:
    start, kind = _minutes(row["start"]), row.get("kind", "order")
    if kind != "order":
        return Stop(
            kind.title(), _minutes(row["arrival"]), start, start + row["service"], kind=kind
        )
    return Stop(
        row["order_id"],
        _minutes(row["arrival"]),
        start,
        start + row["service"],
        _booked(_minutes(row.get("earliest")), _minutes(row.get("latest"))),
        (promise["start_min"], promise["end_min"]) if promise else None,
        (promise or row).get("on_time"),
    )

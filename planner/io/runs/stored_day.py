"""A `route` or `promise` run holds a day, from which later routes and the drivers' sheets start."""

import csv
import io
import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

from planner.io.runs.result import Run, open_run, output_text
from planner.io.runs.run_folder import SUMMARY
from planner.io.tables.times import parse_time
from planner.io.tables.writer import csv_text, unguarded
from planner.model.errors import InputError

DETAILS = "order_details.csv"
PROMISED_ROUTES = "promised_routes.csv"
"""A `promise` run keeps here the routes that it was given."""
Row = dict[str, str]


@dataclass(frozen=True)
class StoredDay:
    """Rows are text, as the run's files have them."""

    name: str
    summary: Mapping[str, Any]
    tours: dict[str, list[Row]]
    promised: dict[str, tuple[float, float]]
    details: dict[str, Row]
    """Each order's id maps to the columns of its own."""
    unserved: list[str]


def details_text(details: Mapping[str, Mapping[str, str]]) -> str:
    names = list(next(iter(details.values())))
    own = {header: list(cells.values()) for header, cells in details.items()}
    return csv_text(with_own({"order_id": names}, own))


def with_own(ours: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    """Add the orders' own columns, and rename any that has the name of one of ours."""
    taken = {name.casefold() for name in ours}
    return {**ours, **{f"{n} (order)" if n.casefold() in taken else n: own[n] for n in own}}


def day_run(given: object) -> Run | None:
    """Give the `route` or `promise` run that is meant by a run, its folder or its routes.csv."""
    if isinstance(given, str | Path):
        path = Path(given)
        folder = path.parent if path.name == "routes.csv" else path
        given = open_run(folder) if (folder / SUMMARY).is_file() else None
    if isinstance(given, Run) and (
        {"routes.csv", "promises.csv"} & set(given.summary.get("outputs", ()))
    ):
        return given
    return None


def read_day(given: object) -> StoredDay:
    """The `promise` runs of earlier releases kept only each vehicle's orders and their windows."""
    if (run := day_run(given)) is None:
        name = given.folder or "That run" if isinstance(given, Run) else given
        raise InputError(f"{name} has no day's routes. Name the folder of a route or promise run.")
    promises = _rows(run, "promises.csv")
    routes = _rows(run, "routes.csv") or _rows(run, PROMISED_ROUTES)
    routes = routes or [{name: row[name] for name in ("vehicle", "order_id")} for row in promises]
    try:
        promised = {
            row["order_id"]: (minutes(row["promised_start"]), minutes(row["promised_end"]))
            for row in routes
            if row.get("promised_start")
        }
        promised |= {r["order_id"]: (float(r["start_min"]), float(r["end_min"])) for r in promises}
        tours = {name: list(rows) for name, rows in groupby(routes, lambda row: row["vehicle"])}
        details = {row.pop("order_id"): row for row in _rows(run, DETAILS)}
        unserved = [row["order_id"] for row in _rows(run, "unserved.csv")]
    except (KeyError, ValueError):
        raise InputError(
            f"The tables in {run.folder} are damaged. Run the command again."
        ) from None
    unserved += run.summary.get("left_out", [])
    return StoredDay(str(run.folder or "the run"), run.summary, tours, promised, details, unserved)


def minutes(cell: str | None) -> float:
    """Read a stored time, or give NaN for an empty cell."""
    return (parse_time(cell) if ":" in cell else float(cell)) if cell else math.nan


def _rows(run: Run, name: str) -> list[Row]:
    text = output_text(run, name)
    if text is None and run._files is None and name in run.summary.get("outputs", ()):
        raise InputError(f"{run.folder} has lost its {name}. Run the command again.")
    header, *rows = list(csv.reader(io.StringIO(text or "", newline=""))) or [[]]
    names = list(map(unguarded, header))
    return [dict(zip(names, map(unguarded, row), strict=False)) for row in rows if row]

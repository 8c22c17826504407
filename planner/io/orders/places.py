"""An order is placed by lat and lon, or by x and y."""

import numpy as np

from planner.io.tables import Column, Table
from planner.io.tables.points import holds_points
from planner.model.arrays import Floats
from planner.model.errors import InputError

PLACE_COLUMNS = (
    *(
        Column(name, "number", required=False, by_apps=True, fits=holds_points)
        for name in ("lat", "lon")
    ),
    *(Column(name, "number", required=False) for name in ("x", "y")),
)


def read_points(table: Table, geographic: bool | None = None) -> tuple[Floats, bool]:
    """Return each row's (lat, lon) or (x, y), and which it is. None prefers lat and lon."""
    has = {True: "lat" in table and "lon" in table, False: "x" in table and "y" in table}
    kind = geographic
    if kind is None:
        kind = not has[False] or (has[True] and not np.isnan(table["lat"]).all())
    names = ("lat", "lon") if kind else ("x", "y")
    if has[not kind] and not has[kind]:
        other = "x and y" if kind else "lat and lon"
        raise InputError(
            f"{table.path}: it has {other}, but the depot has {' and '.join(names)}. "
            "Give both in the same coordinates."
        )
    if not has[kind]:
        missing = " or ".join(repr(name) for name in names if name not in table)
        raise InputError(
            f"{table.path}: there is no {missing} column. Orders need lat and lon, or x and y: "
            "addresses are not looked up. Add the columns, rename them, or name them in "
            "demand.columns."
        )
    return np.column_stack([table[name] for name in names]), kind

"""Find the orders that several exports have, so that the last export alone counts."""

import numpy as np
import pandas as pd
import pyarrow as pa

from planner.io.orders.cells import days_of, has, split
from planner.io.orders.grouping import PLACE
from planner.io.tables import Table
from planner.io.tables.dates import likely_dates
from planner.model.arrays import Bools, Ints, Records
from planner.solvers.demand.zone_names import zone_key

_NEAR = 1e-5
"""Formats keep different numbers of digits, so closer figures are equal. In degrees it is 1 m."""


def across_files(
    table: Table, owner: Ints, known: Bools, skipped: Bools, date_order: str | None
) -> tuple[Ints, Bools]:
    """Give an order that is in two files one number, and mark the rows that a later file replaces.

    An order's items may span several files.
    """

    def last_file(group: Ints) -> Ints:
        last = np.zeros(group.max() + 1, dtype=np.int64)
        np.maximum.at(last, group, table.file_number)
        return last[group]

    if "order_id" in table:  # A spreadsheet drops the leading zeros of an id.
        ids = pd.factorize(pd.Series(table["order_id"]).str.lstrip("0"))[0]
        owner = split(np.where(has(table, "order_id") & known, len(table) + ids, owner), known)
    unmoved = _unmoved(table, owner, known, date_order)
    same = _with_moves(table, owner, unmoved)
    earlier = table.file_number < last_file(same)
    if "item" not in table:
        return same, earlier
    called_off = np.bincount(same, ~earlier & ~skipped)[same] == 0
    moved = last_file(unmoved) < last_file(same)
    item_again = table.file_number < last_file(split(same, table["item"]))
    return same, item_again | moved | (earlier & called_off)


def _unmoved(table: Table, owner: Ints, known: Bools, date_order: str | None) -> Ints:
    """Number the rows by their owner, place and day, since some exports count from 1 each day.

    A row with no owner is known by all its cells, if it has a point, and by how many such rows
    came before it.
    """
    place = [table[name] for name in PLACE[:-1] if _in_every_file(table, name)]
    if _in_every_file(table, "zone"):
        index, zones = pd.factorize(table["zone"])
        place.append(np.array([zone_key(zone) for zone in zones], dtype=object)[index])
    if "date" not in table:
        return _alike(owner, *place)
    dates = table["date"]
    if dates.dtype == object:
        dates = likely_dates(pa.array(dates, pa.string()), date_order)
    nameless = ~known & has(table, "lat", "x") & has(table, "date") & ~table.overlong
    if nameless.any():
        names = (*PLACE[:-1], "size", "service", "earliest", "latest")
        cells = [dates, *(table[name] for name in names if name in table)]
        alike = _alike(np.zeros(nameless.sum(), dtype=np.int64), *(c[nameless] for c in cells))
        nth = pd.Series(alike).groupby([alike, table.file_number[nameless]]).cumcount()
        owner = owner.copy()
        owner[nameless] = len(table) + split(alike, nth.to_numpy())
    days = days_of(dates, date_order)
    if "ordered" in table:  # The day of delivery may have been moved between two exports.
        fixed = has(table, "order_id") & ~np.isnat(table["ordered"])
        days = np.where(fixed, table["ordered"].astype(days.dtype), days)
    return _alike(owner, days, *place)


def _with_moves(table: Table, owner: Ints, same: Ints) -> Ints:
    """Join the rows of an id whose place or day has changed, where two files share their ids.

    They share them if half of the ids that both have are unmoved. Two shops that each count
    from 1 do not.
    """
    rows = pd.DataFrame({"id": owner, "file": table.file_number, "same": same})
    rows = rows[has(table, "order_id")].drop_duplicates()
    rows.loc[rows.duplicated(["id", "file"], keep=False), "same"] = -1
    rows = rows.drop_duplicates().sort_values(["id", "file"])
    before = rows.groupby("id").shift()
    single = (rows["same"] >= 0) & (before["same"] >= 0)
    unmoved = single & (rows["same"] == before["same"])
    share = unmoved.astype(float).groupby([rows["file"], before["file"].fillna(-1)])
    moved = single & ~unmoved & (share.transform("mean") >= 0.5)
    if not moved.any():
        return same
    from scipy.sparse import coo_matrix, csgraph

    ends = rows["same"][moved], before["same"][moved].astype(np.int64)
    links = coo_matrix((np.ones(moved.sum()), ends), shape=(same.max() + 1,) * 2)
    return np.asarray(csgraph.connected_components(links, directed=False)[1][same], np.int64)


def _in_every_file(table: Table, name: str) -> bool:
    return bool(np.isin(table.file_number, np.unique(table.file_number[has(table, name)])).all())


def _alike(group: Ints, *columns: Records) -> Ints:
    """Do as `split` does, but take figures that are near each other as equal."""
    for values in columns:
        if values.dtype.kind == "f":
            by = np.lexsort((values, group))
            steps = np.abs(np.diff(np.nan_to_num(values[by], nan=1e300))) > _NEAR
            values = np.empty(len(group), dtype=np.int64)
            values[by] = np.append(0, steps.cumsum())
        group = split(group, values)
    return group

"""These helpers test, fill and group the columns of a table of orders."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from planner.io.tables import Table
from planner.io.tables.dates import likely_dates
from planner.model.arrays import Bools, Ints, Records


def as_text(table: Table, name: str) -> pa.Array:
    return pa.array(table.get(name, ""), pa.string())


def is_blank(values: Records) -> Bools:
    return np.asarray(values == "" if values.dtype == object else np.isnan(values))


def has(table: Table, *names: str) -> Bools:
    """Mark the rows that have something, readable or not, in any of the columns."""
    found = np.zeros(len(table), dtype=bool)
    for name in (name for name in names if name in table):
        found |= ~is_blank(table[name]) | table.unreadable[name]
    return found


def days_of(dates: Records, order: str | None) -> Records:
    """Find the days in a column of dates, which may still be text."""
    if dates.dtype == object:
        dates = likely_dates(pa.array(dates, pa.string()), order)
    return dates.astype("datetime64[D]")


def with_column(
    table: Table, name: str, values: Records, header: str, unreadable: Bools | None = None
) -> Table:
    marks = np.zeros(len(table), dtype=bool) if unreadable is None else unreadable
    return replace(
        table,
        values={**table.values, name: values},
        headers={**table.headers, name: header},
        unreadable={**table.unreadable, name: marks},
    )


def split(group: Ints, *columns: Records) -> Ints:
    """Number, in order of appearance, the sets of rows that agree in the group and the columns."""
    for values in columns:
        code, different = pd.factorize(values)
        group = pd.factorize(group * (len(different) + 1) + code + 1)[0]
    return group


def first_rows(group: Ints) -> Ints:
    """Find the first row of each group, where groups are numbered in order of appearance."""
    return np.flatnonzero(np.diff(np.maximum.accumulate(group), prepend=-1))


def filled(table: Table, name: str, group: Ints) -> Table:
    """Give an empty cell the value above it in its group, or else the one below."""
    if name not in table:
        return table
    given = has(table, name)
    if given.all() or not given.any():
        return table
    own = np.arange(len(table))
    above = pd.Series(np.where(given, own, np.nan)).groupby(group).ffill()
    donor = above.groupby(group).bfill().to_numpy()
    at = np.where(np.isnan(donor), own, donor).astype(np.int64)
    header = table.headers[name]
    return with_column(table, name, table[name][at], header, table.unreadable[name][at])

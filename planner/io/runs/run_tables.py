"""Turn the tables that a run writes into DataFrames."""

import csv
import io
from contextlib import suppress

import pandas as pd

from planner.io.tables.writer import unguarded
from planner.model.errors import InputError

_NAMES = {
    "zone",
    "order_id",
    "vehicle",
    "day",
    "reason",
    "variant",
    "schedule",
    "type",
    "from",
    "to",
}
"""These columns, and those of config keys, are text even where they look like numbers."""


def table_frame(text: str, source: object) -> pd.DataFrame:
    """Parse the CSV itself, so that a table is the same whether or not it has been on disk."""
    try:
        header, *rows = filter(None, csv.reader(io.StringIO(text, newline="")))
        columns = zip(header, *rows, strict=True)
        return pd.DataFrame({name: _column(name, cells) for name, *cells in columns})
    except (ValueError, csv.Error):
        raise InputError(f"{source} is damaged. Run the command again.") from None


def _column(name: str, cells: list[str]) -> pd.Series:
    if name == "reference":
        return pd.Series([cell == "True" for cell in cells], dtype=bool)
    if name not in _NAMES and "." not in name:
        with suppress(ValueError, OverflowError):
            return pd.Series([int(cell) for cell in cells], dtype="int64")
        with suppress(ValueError):
            return pd.Series([float(cell or "nan") for cell in cells], dtype=float)
    return pd.Series([unguarded(cell) for cell in cells], dtype=str)

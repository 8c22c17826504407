"""Where a table comes from: a file or a DataFrame."""

import os
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from planner.files.tables.frame import Frame
from planner.model.errors import InputError

TableLike: TypeAlias = str | os.PathLike[str] | pd.DataFrame
"""A table as a caller gives it."""
Source = Path | Frame


def table_source(table: TableLike | Frame, role: str = "table") -> Source:
    """`role` is the argument or key that the table was given as, which names a DataFrame."""
    if isinstance(table, Frame):
        return table
    if isinstance(table, pd.DataFrame):
        return Frame(table, role)
    if isinstance(table, str | os.PathLike):
        return Path(table)
    raise InputError(
        f"{role} is of type {type(table).__name__}. Give the path of a file, or a pandas DataFrame."
    )


def row_name(source: Source, number: int) -> str:
    """What follows "row" in a message: its number in a file, and for a frame its index too."""
    if isinstance(source, Frame) and number > 1:
        return f"{number} (index {source.label(number)})"
    return str(number)

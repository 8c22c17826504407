"""A table comes from a file, a DataFrame, or several of them."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from planner.io.tables.archive import Unpacked
from planner.io.tables.folder import is_glob
from planner.io.tables.frame import Frame
from planner.io.tables.several import Several
from planner.model.errors import InputError

TableLike: TypeAlias = str | os.PathLike[str] | pd.DataFrame
"""A caller gives a table as a path or a DataFrame."""
TablesLike: TypeAlias = TableLike | Sequence[TableLike]
"""A caller gives one table or a list of them. A path may be that of a folder, or a glob."""
Source = Path | Frame | Several | Unpacked


def table_source(
    table: TableLike | Source | Sequence[TableLike | Frame], role: str = "table"
) -> Source:
    """`role` is the argument or key that the table was given as, which names a DataFrame."""
    if isinstance(table, list | tuple):
        if not table:
            raise InputError(f"{role} is an empty list. Give one file or more.")
        if len(table) > 1:
            return Several(tuple(_one(item, f"{role}[{at}]") for at, item in enumerate(table)))
        table = _one(table[0], role)
    source = single_source(table, role)
    if isinstance(source, Path) and (os.path.isdir(source) or is_glob(source)):  # noqa: PTH112
        return Several((source,))
    return source


def single_source(table: object, role: str = "table") -> Source:
    """Do as `table_source` does, but keep a path as a path: a folder may be that of a run."""
    return table if isinstance(table, Several | Unpacked) else _one(table, role)


def _one(table: object, role: str) -> Path | Frame:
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
    """Write what follows "row" in a message: its number in a file, and a frame's index too."""
    if isinstance(source, Frame) and number > 1:
        return f"{number} (index {source.label(number)})"
    return str(number)

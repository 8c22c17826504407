"""A table that has been read."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from planner.files.tables.source import Source, row_name
from planner.model.arrays import Bools, Ints, Records
from planner.model.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Table:
    """An array for each column that the file has, with "", NaN or NaT in empty cells."""

    path: Source
    values: Mapping[str, Records]
    headers: Mapping[str, str]
    """The file's own header for each column."""
    rows: Ints
    """Each row's number, as a spreadsheet would show it."""
    notes: tuple[str, ...]
    """What was guessed or left out. They have been logged."""
    unreadable: Mapping[str, Bools]
    """For each column, the cells that a lenient reading emptied."""
    overlong: Bools
    """The rows with more cells than the header, which only a lenient reading lets through."""

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, name: str) -> bool:
        return name in self.values

    def __getitem__(self, name: str) -> Records:
        return self.values[name]

    def get(self, name: str, default: float | str) -> Records:
        """A column with `default` in its empty cells, or in all if the file has no such column."""
        is_text = isinstance(default, str)
        if name not in self:
            return np.full(len(self), default, dtype=object if is_text else float)
        values = self[name]
        return np.where(values == "" if is_text else np.isnan(values), default, values)

    def frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(dict(self.values))

    def row(self, index: int | np.integer) -> str:
        """The row at `index`, counted from 0, as a message names it."""
        return row_name(self.path, self.rows[index])

    def error(self, index: int | np.integer, message: str) -> InputError:
        """An error about the row at `index`, counted from 0."""
        return InputError(f"{self.path}, row {self.row(index)}: {message}")

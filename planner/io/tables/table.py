"""A table that has been read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from planner.io.tables.source import Source, row_name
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
    """The file's own header for each column. Of several files, the first that has it."""
    rows: Ints
    """Each row's number, as a spreadsheet would show it."""
    notes: tuple[str, ...]
    """What was guessed or left out. They have been logged."""
    unreadable: Mapping[str, Bools]
    """For each column, the cells that a lenient reading emptied."""
    overlong: Bools
    """The rows with more cells than the header, which only a lenient reading lets through."""
    unread: tuple[str, ...]
    """The headers that no column was read from."""
    files: tuple[Source, ...]
    """The files that the rows come from, with each table in an archive as one."""
    file_number: Ints
    """Each row's place in `files`."""
    units: Mapping[str, str]
    """What a row of units below the first file's header says."""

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

    def take(self, indices: Ints | Bools | Sequence[int]) -> "Table":
        """The rows at `indices`, or those that a mask picks. They keep their names."""
        at = np.asarray(indices, dtype=None if len(indices) else np.int64)
        return replace(
            self,
            values={name: column[at] for name, column in self.values.items()},
            rows=self.rows[at],
            unreadable={name: marks[at] for name, marks in self.unreadable.items()},
            overlong=self.overlong[at],
            file_number=self.file_number[at],
        )

    def row_name(self, index: int | np.integer) -> str:
        """What follows "row" in a message: "7", "7 (index 5)" or "7 of june.csv"."""
        file = self.files[self.file_number[index]]
        name = row_name(file, self.rows[index])
        return f"{name} of {file.name}" if len(self.files) > 1 else name

    def error(self, index: int | np.integer, message: str) -> InputError:
        """An error about the row at `index`, counted from 0."""
        file = self.files[self.file_number[index]]
        return InputError(f"{file}, row {row_name(file, self.rows[index])}: {message}")

"""A table holds the columns that were read, and where each row came from."""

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
    """Each column that the file has is an array, with "", NaN or NaT in empty cells."""

    path: Source
    values: Mapping[str, Records]
    headers: Mapping[str, str]
    """Each column has the file's own header. Of several files, the first that has it counts."""
    rows: Ints
    """Rows are numbered as a spreadsheet would show them."""
    notes: tuple[str, ...]
    """The notes, already logged, say what was guessed or left out."""
    unreadable: Mapping[str, Bools]
    """A lenient reading emptied these cells of each column."""
    overlong: Bools
    """These rows have more cells than the header, which only a lenient reading lets through."""
    unread: tuple[str, ...]
    """No column was read from these headers."""
    files: tuple[Source, ...]
    """The rows come from these files. Each table in an archive counts as one."""
    file_number: Ints
    """Each row has this index into `files`."""
    units: Mapping[str, str]
    """A row of units below the first file's header gives these units."""

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, name: str) -> bool:
        return name in self.values

    def __getitem__(self, name: str) -> Records:
        return self.values[name]

    def get(self, name: str, default: float | str) -> Records:
        """Return a column with `default` in its empty cells, or in all if the file lacks it."""
        is_text = isinstance(default, str)
        if name not in self:
            return np.full(len(self), default, dtype=object if is_text else float)
        values = self[name]
        return np.where(values == "" if is_text else np.isnan(values), default, values)

    def frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(dict(self.values))

    def take(self, indices: Ints | Bools | Sequence[int]) -> "Table":
        """Take the rows at `indices`, or those that a mask picks. They keep their names."""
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
        """Write what follows "row" in a message: "7", "7 (index 5)" or "7 of june.csv"."""
        file = self.files[self.file_number[index]]
        name = row_name(file, self.rows[index])
        return f"{name} of {file.name}" if len(self.files) > 1 else name

    def error(self, index: int | np.integer, message: str) -> InputError:
        """Make an error about the row at `index`, counted from 0."""
        file = self.files[self.file_number[index]]
        return InputError(f"{file}, row {row_name(file, self.rows[index])}: {message}")

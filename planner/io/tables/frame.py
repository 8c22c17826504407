"""A DataFrame is read as a sheet of text, so that it is held to the same rules as a file."""

import datetime as dt
import hashlib
import json
from collections.abc import Generator
from contextlib import suppress
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa

from planner.io.tables.arrow_text import arrow_text, bytes_text
from planner.io.tables.sheet import TOO_MANY_ROWS, Sheet
from planner.model.limits import MAX_COLUMNS, MAX_ROWS, check_limit

IN_MEMORY = " (DataFrame)"
"""A frame's name ends with this in messages, in a run's inputs, and in a written config."""

_CHUNK_ROWS = 1000


class Frame:
    """A caller's DataFrame is only read. Like a path, it has a `name` for messages.

    Its rows are numbered as in the file that it would be saved as, where the header is row 1.
    """

    def __init__(self, data: pd.DataFrame, role: str) -> None:
        self._data = data
        self.name = role + IN_MEMORY

    def __str__(self) -> str:
        return self.name

    def label(self, number: int) -> str:
        """Write that row's index as `loc` takes it."""
        [label] = self._data.index[number - 2 : number - 1].tolist()
        return repr(label) if isinstance(label, str) else str(label)

    @property
    def sheet(self) -> Sheet:
        def below(header: int, width: int, wanted: list[int]) -> list[pa.Array]:
            return [self._columns[place][1][header - 1 :] for place in wanted]

        return Sheet(self._rows, self.name, below)

    @cached_property
    def sha256(self) -> str:
        """Hash the headers and cells as text, so it does not matter how pandas holds them."""
        digest = hashlib.sha256()
        for header, text in self._columns:
            digest.update(json.dumps([header, text.to_pylist()]).encode())
        return digest.hexdigest()

    @cached_property
    def _columns(self) -> list[tuple[str, pa.Array]]:
        """An index that holds more than row numbers comes first, as `to_csv` has it."""
        data = self._data
        check_limit(self, "rows", len(data), MAX_ROWS, TOO_MANY_ROWS)
        check_limit(self, "columns", data.shape[1], MAX_COLUMNS, "Remove unused columns.")
        headers = [cell_text(header) for header in data.columns]
        columns = []
        for level, name in enumerate(map(cell_text, data.index.names)):
            labels = data.index.get_level_values(level)
            if name not in headers if name else labels.dtype.kind not in "iu":
                columns.append((name, _text(pd.Series(labels))))
        return columns + [(name, _text(data.iloc[:, at])) for at, name in enumerate(headers)]

    def _rows(self) -> Generator[list[str], None, None]:
        yield [header for header, _ in self._columns]
        for first in range(0, len(self._data), _CHUNK_ROWS):
            chunk = (text[first : first + _CHUNK_ROWS].to_pylist() for _, text in self._columns)
            yield from map(list, zip(*chunk, strict=True))


def cell_text(value: object) -> str:
    """Write a Python, numpy or pandas value as a person would type it. A missing one is empty."""
    if isinstance(value, str):
        return value.encode(errors="replace").decode()
    if isinstance(value, bytes):
        return bytes_text(value)
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return " ".join(map(cell_text, value))
    if pd.isna(value) is True or value is pd.NaT:
        return ""
    if isinstance(value, dt.timedelta | np.timedelta64):
        return _stopwatch(pd.Timedelta(value).total_seconds())
    if isinstance(value, float | np.floating):
        return str(value).removesuffix(".0")
    return str(value)


def _stopwatch(seconds: float) -> str:
    """Write HH:MM:SS, which reads both as a duration and as a time of day."""
    minutes, rest = divmod(round(abs(seconds), 6), 60)
    text = f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{rest:09.6f}".rstrip("0").rstrip(".")
    return "-" * (seconds < 0) + text


def _text(column: pd.Series) -> pa.Array:
    """Arrow takes a whole column of numbers, timestamps or text. The rest goes cell by cell."""
    if column.dtype.kind in "iufM" or isinstance(column.dtype, pd.StringDtype):
        with suppress(pa.ArrowException, TypeError, UnicodeError):
            values = pa.array(column, from_pandas=True)
            if isinstance(values, pa.ChunkedArray):
                values = values.combine_chunks()
            if pa.types.is_timestamp(values.type):
                values = values.cast(pa.timestamp("s", values.type.tz), safe=False)
            return arrow_text(values)
    return pa.array([cell_text(value) for value in column], pa.large_string())

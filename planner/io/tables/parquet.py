"""Read the wanted columns of a Parquet file."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from planner.io.tables.archive import File
from planner.io.tables.arrow_text import arrow_text
from planner.io.tables.cells import Cells, unread_headers
from planner.io.tables.column import Column, Reading
from planner.io.tables.headers import match_columns
from planner.io.tables.sheet import TOO_MANY_ROWS, TOP_ROWS
from planner.model.errors import InputError
from planner.model.limits import MAX_ROWS, MAX_TABLE_BYTES, check_limit


def parquet_headers(path: File) -> list[str]:
    with _parquet(path) as file:
        return list(file.schema_arrow.names)


def parquet_cells(
    path: File, columns: Sequence[Column] | None, reading: Reading, notes: list[str]
) -> Cells:
    """Read the given columns, or all of them. Rows are numbered from 1."""
    with _parquet(path) as file:
        about = file.metadata
        size = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
        check_limit(path, "rows", about.num_rows, MAX_ROWS, TOO_MANY_ROWS)
        check_limit(path, "bytes unpacked", size, MAX_TABLE_BYTES, TOO_MANY_ROWS)
        names = file.schema_arrow.names
        headers = {name: name for name in names}
        if columns is not None:
            places = match_columns(path, names, _samples(file), columns, reading, notes)
            headers = {name: names[place] for name, place in places.items()}
        table = file.read(list(dict.fromkeys(headers.values())))
        text = {
            name: arrow_text(table[header].combine_chunks()) for name, header in headers.items()
        }
    rows = np.arange(1, table.num_rows + 1)
    unread = unread_headers(names, headers.values())
    return Cells(text, headers, rows, np.zeros(len(rows), bool), True, {}, unread)


def _samples(file: Any) -> list[list[str]]:
    """Read each column's first cells. One that has no text, such as a list, gives none."""
    samples: list[list[str]] = [[] for _ in file.schema_arrow.names]
    for batch in islice(file.iter_batches(TOP_ROWS), 1):
        for sample, column in zip(samples, batch.columns, strict=True):
            with suppress(pa.ArrowException):
                sample += arrow_text(column).to_pylist()
    return samples


@contextmanager
def _parquet(path: File) -> Iterator[Any]:
    import pyarrow.parquet as pq

    try:
        with pq.ParquetFile(Path(path)) as file:
            yield file
    except (pa.ArrowException, OSError, KeyError) as error:
        raise InputError(
            f"{path}: it cannot be read as Parquet ({error}). Export it again, with plain columns."
        ) from None

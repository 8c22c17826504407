"""Read the wanted columns of a Parquet file."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from planner.io.tables.archive import File
from planner.io.tables.arrow_text import arrow_text
from planner.io.tables.cells import Cells
from planner.io.tables.column import Column, Reading
from planner.io.tables.selection import Selection, select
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

        @cache
        def text_at(place: int) -> pa.Array:
            return arrow_text(file.read([names[place]])[names[place]].combine_chunks())

        def all_cells(place: int) -> list[str]:
            return list(text_at(place).to_pylist())

        if columns is None:
            chosen = Selection({n: at for at, n in enumerate(names)}, {n: n for n in names}, {}, ())
        else:
            chosen = select(path, names, _samples(file), all_cells, columns, reading, notes)
        text = chosen.text(map(text_at, chosen.places.values()))
    rows = np.arange(1, about.num_rows + 1)
    return Cells(text, chosen.headers, rows, np.zeros(len(rows), bool), True, {}, chosen.unread)


def _samples(file: Any) -> list[list[str]]:
    """Read each column's first cells. One that has no text, such as a list, gives its type."""
    samples: list[list[str]] = [[] for _ in file.schema_arrow.names]
    for batch in islice(file.iter_batches(TOP_ROWS), 1):
        for sample, column in zip(samples, batch.columns, strict=True):
            try:
                sample += arrow_text(column).to_pylist()
            except pa.ArrowException:
                sample.append(str(column.type))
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

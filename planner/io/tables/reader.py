"""Find a table's format and header, then type and check its columns."""

import logging
from collections.abc import Sequence
from contextlib import ExitStack

import numpy as np

from planner.io.tables.archive import signature
from planner.io.tables.cells import Cells, no_value
from planner.io.tables.column import GUESS, Column, Reading
from planner.io.tables.frame import Frame
from planner.io.tables.joining import joint_notes, part_readings, part_values
from planner.io.tables.layout import filled_rows, find_layout
from planner.io.tables.local_time import offsets
from planner.io.tables.parquet import parquet_cells
from planner.io.tables.parts import PARQUET, Part, opened, read_parts, sheets_of
from planner.io.tables.several import Several
from planner.io.tables.source import Source, row_name, single_source, table_source
from planner.io.tables.table import Table
from planner.io.tables.writer import unguarded
from planner.model.arrays import Bools, Records
from planner.model.errors import InputError

log = logging.getLogger("planner")

_EXPECTED = {
    "number": "a number, such as 12.5",
    "load": "a number, such as 12.5, with no unit or with one like the header's or the capacity's",
    "date": "a date, such as 2024-01-31",
    "time": "a time of day, such as 08:30",
    "clock": "a time of day, such as 08:30",
    "duration": "a duration, such as 22 (minutes) or 1h30",
}


def read_table(
    path: Source | str,
    columns: Sequence[Column],
    *,
    reading: Reading = GUESS,
    empty: bool = False,
    lenient: bool = False,
    quiet: bool = False,
) -> Table:
    """Read the given columns of a file or a DataFrame, or of several as one table.

    A table with no rows is an error unless `empty`. So is a bad cell, unless `lenient`: then it
    is emptied and marked in `unreadable`, and the caller must report it. A `quiet` reading
    logs no notes.
    """
    source = table_source(path)
    notes: list[str] = []
    parts = read_parts(source, columns, reading, notes)
    for part in parts:
        _check_rows(part, empty, lenient)
        part.notes.extend(_utc_notes(part, columns))
    readings = part_readings(parts, columns, reading)
    sizes = [len(part.cells.rows) for part in parts]
    file_number = np.repeat(np.arange(len(parts)), sizes)
    values, unreadable, headers = {}, {}, {}
    for column in columns:
        name = column.name
        numbers = [number for number, part in enumerate(parts) if name in part.cells.text]
        if not numbers:
            continue
        having = [parts[number] for number in numbers]
        found = part_values(having, column, [readings[number] for number in numbers])
        bad = [
            _check(part.path, part.cells, column, own, lenient)
            for part, own in zip(having, found, strict=True)
        ]
        present = np.isin(file_number, numbers)
        values[name], unreadable[name] = _spread(found, present), _spread(bad, present)
        headers[name] = having[0].cells.headers[name]
    notes += joint_notes(source, parts)
    for note in () if quiet else notes:
        log.warning(note)
    return Table(
        source,
        values,
        headers,
        np.concatenate([part.cells.rows for part in parts]),
        tuple(notes),
        unreadable,
        np.concatenate([part.cells.overlong for part in parts]),
        tuple(dict.fromkeys(header for part in parts for header in part.cells.unread)),
        tuple(part.path for part in parts),
        file_number,
        parts[0].cells.units,
    )


def read_cells(
    path: Source | str, *, reading: Reading = GUESS
) -> tuple[list[list[str]], list[int]]:
    """Read the rows of a table with unknown columns, from its header on, and their numbers."""
    source = single_source(path)
    several = InputError(f"{source}: it holds several tables, where one is needed. Give one file.")
    if isinstance(source, Several):
        raise several
    notes: list[str] = []
    with opened(source, []) as (file, *others), ExitStack() as closing:
        if others:
            raise several
        if not isinstance(file, Frame) and signature(file) == PARQUET:
            cells = parquet_cells(file, None, reading, notes)
            body = zip(*(text.to_pylist() for text in cells.text.values()), strict=True)
            return [list(cells.text), *map(list, body)], [0, *cells.rows.tolist()]
        layout = find_layout(file, sheets_of(file, reading, notes, closing), (), reading, notes)
        rows = {
            number: [unguarded(cell.strip()) for cell in row]
            for number, row in filled_rows(layout.sheet)
            if number >= layout.number
        }
    for note in notes:
        log.warning(note)
    return list(rows.values()), list(rows)


def _check_rows(part: Part, empty: bool, lenient: bool) -> None:
    path, cells = part.path, part.cells
    if not len(cells.rows) and not empty:
        raise InputError(f"{path}: there are no rows below the header. Export it again.")
    if cells.overlong.any() and (not lenient or cells.overlong.all()):
        raise InputError(
            f"{path}, row {cells.rows[cells.overlong][0]}: it has more cells than the header. "
            "Put quotation marks around any value that holds the separator."
        )


def _utc_notes(part: Part, columns: Sequence[Column]) -> list[str]:
    """Times of day are read as they are written, which in UTC is seldom what is meant."""
    names = [c.name for c in columns if c.kind in ("time", "clock") and c.name in part.cells.text]
    return [
        f"{part.path.name}: {part.cells.headers[name]!r} is in UTC, and was taken as the depot's "
        "own time. If the depot's clock differs, write the local times."
        for name in names
        if (offsets(part.cells.text[name]) == 0).any()
    ]


def _spread(pieces: Sequence[Records], present: Bools) -> Records:
    """Join the files' values into one column, empty in the rows of files that lack it."""
    values = pieces[0] if len(pieces) == 1 else np.concatenate(pieces)
    if present.all():
        return values
    blank = {"O": "", "M": "NaT", "b": False}.get(values.dtype.kind, np.nan)
    whole = np.full((len(present), *values.shape[1:]), blank, dtype=values.dtype)
    whole[present] = values
    return whole


def _check(path: Source, cells: Cells, column: Column, values: Records, lenient: bool) -> Bools:
    """Raise at the column's first bad cell or, if `lenient`, empty the bad ones and mark them."""
    text, header = cells.text[column.name], cells.headers[column.name]
    missing = values == "" if column.kind == "text" else np.isnan(values)
    garbled, low = np.zeros((2, len(values)), dtype=bool)
    if column.kind != "text":
        garbled[missing] = ~no_value(text.filter(missing))
    if column.least is not None:
        low = values < column.least
    if lenient:
        if low.any():
            values[low] = np.nan
        return garbled | low
    bad = garbled | low | (missing & column.required & (not column.blank))
    if not bad.any():
        return bad
    index = int(bad.argmax())
    cell = text[index].as_py()[:60]
    if low[index]:
        fault = f"{header} is {cell}. Make it {column.least:g} or more."
    elif cell:
        fault = f"{header} is {cell!r}. Write {_EXPECTED.get(column.kind, 'a value')}."
    else:
        fault = f"{header} is empty. Fill it in, or remove the row."
    more = f" {bad.sum() - 1:,} more row(s) have such a fault." if bad.sum() > 1 else ""
    raise InputError(f"{path}, row {row_name(path, cells.rows[index])}: {fault}{more}")

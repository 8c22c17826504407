"""Reading a table: find its format and header, then type and check its columns."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np

from planner.files.tables.body import sheet_cells
from planner.files.tables.cells import Cells, no_value
from planner.files.tables.column import GUESS, Column, Reading
from planner.files.tables.decoding import opening
from planner.files.tables.delimited import delimited_sheets
from planner.files.tables.frame import Frame
from planner.files.tables.layout import filled_rows, find_layout
from planner.files.tables.parquet import parquet_cells
from planner.files.tables.sheet import Sheet
from planner.files.tables.source import Source, row_name, table_source
from planner.files.tables.table import Table
from planner.files.tables.values import column_values
from planner.files.tables.workbook import workbook_sheets
from planner.files.tables.writer import unguarded
from planner.model.arrays import Bools, Records
from planner.model.errors import InputError

log = logging.getLogger("planner")

_PARQUET, _ZIP, _OLD_EXCEL = b"PAR1", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_EXPECTED = {
    "number": "a number, such as 12.5",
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
) -> Table:
    """Read the given columns of a CSV, TSV, xlsx or Parquet file, or of a DataFrame.

    A table with no rows is an error unless `empty`. So is a bad cell, unless `lenient`: then it
    is emptied and marked in `unreadable`, and the caller must report it.
    """
    path = table_source(path)
    notes: list[str] = []
    with _opened(path) as closing:
        if isinstance(path, Path) and _signature(path) == _PARQUET:
            cells = parquet_cells(path, columns, reading, notes)
        else:
            sheets = _sheets(path, reading, notes, closing)
            layout = find_layout(path, sheets, columns, reading, notes)
            cells = sheet_cells(path, layout, columns, reading, notes)
    if not len(cells.rows) and not empty:
        raise InputError(f"{path}: there are no rows below the header. Export it again.")
    if cells.overlong.any() and (not lenient or cells.overlong.all()):
        raise InputError(
            f"{path}, row {cells.rows[cells.overlong][0]}: it has more cells than the header. "
            "Put quotation marks around any value that holds the separator."
        )
    values, unreadable = {}, {}
    for column in columns:
        if column.name in cells.text:
            values[column.name] = column_values(path, cells, column, reading)
            unreadable[column.name] = _check(path, cells, column, values[column.name], lenient)
    for note in notes:
        log.warning(note)
    return Table(path, values, cells.headers, cells.rows, tuple(notes), unreadable, cells.overlong)


def read_cells(
    path: Source | str, *, reading: Reading = GUESS
) -> tuple[list[list[str]], list[int]]:
    """The rows of a table whose columns are not known, from its header on, and their numbers."""
    path = table_source(path)
    notes: list[str] = []
    with _opened(path) as closing:
        if isinstance(path, Path) and _signature(path) == _PARQUET:
            cells = parquet_cells(path, None, reading, notes)
            body = zip(*(text.to_pylist() for text in cells.text.values()), strict=True)
            return [list(cells.text), *map(list, body)], [0, *cells.rows.tolist()]
        layout = find_layout(path, _sheets(path, reading, notes, closing), (), reading, notes)
        rows = {
            number: [unguarded(cell.strip()) for cell in row]
            for number, row in filled_rows(layout.sheet)
            if number >= layout.number
        }
    for note in notes:
        log.warning(note)
    return list(rows.values()), list(rows)


@contextmanager
def _opened(path: Source) -> Iterator[ExitStack]:
    with ExitStack() as closing:
        if isinstance(path, Path):
            closing.enter_context(opening(path))
        yield closing


def _signature(path: Path) -> bytes:
    """The first bytes tell the format: a file's name often lies about it."""
    with path.open("rb") as file:
        return file.read(4)


def _sheets(path: Source, reading: Reading, notes: list[str], closing: ExitStack) -> list[Sheet]:
    if isinstance(path, Frame):
        return [path.sheet]
    signature = _signature(path)
    if signature == _OLD_EXCEL:
        raise InputError(
            f"{path}: this is an old .xls workbook, or one with a password. "
            "Save it as xlsx or CSV, with no password."
        )
    if signature == _ZIP:
        return workbook_sheets(path, reading, closing)
    return delimited_sheets(path, reading, notes)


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

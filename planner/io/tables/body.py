"""Gather the rows below a header, without any units, repeated headers and totals."""

import re
from array import array
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from planner.io.tables.cells import Cells, flags, trimmed
from planner.io.tables.column import Column, Reading
from planner.io.tables.layout import Layout, Row, filled_rows
from planner.io.tables.measures import measure_of
from planner.io.tables.selection import select
from planner.io.tables.source import Source, row_name
from planner.io.tables.usual_names import UNITS
from planner.model.arrays import Ints

_CHUNK_CELLS = 20_000
_TOTAL = re.compile(r"((grand|sub) ?)?(totals?|sum|summe|gesamt|totaal|totale)\W*", re.IGNORECASE)

_Body = tuple[list[pa.Array], Ints, list[int]]
"""A body holds the wanted columns, the rows' numbers, and those of rows with too many cells."""


def sheet_cells(
    path: Source, layout: Layout, columns: Sequence[Column], reading: Reading, notes: list[str]
) -> Cells:
    samples = [
        [row[place].strip() if place < len(row) else "" for row in layout.sample]
        for place in range(len(layout.headers))
    ]

    def all_cells(place: int) -> Iterator[str]:
        rows = filled_rows(layout.sheet)
        return (row[place] for number, row in rows if number > layout.number and place < len(row))

    chosen = select(path, layout.headers, samples, all_cells, columns, reading, notes)
    places, typed = chosen.places, layout.sheet.name is not None
    wanted = list(places.values())
    has_units = _has_units_row(layout, [places[c.name] for c in columns if _is_figure(c, places)])
    units = {}
    found = None if has_units else _regular(layout, wanted)
    if found is None:
        rows = _data_rows(path, layout, notes)
        if has_units:
            number, row = next(rows)
            notes.append(f"{path.name}: row {row_name(path, number)} was read as a row of units.")
            units = {name: row[place] for name, place in places.items() if place < len(row)}
        found = _gather(rows, wanted, len(layout.headers))
    text, numbers, overlong = found
    # In a workbook, a remark beside the table moves no other cell.
    shifted = np.isin(numbers, [] if typed else overlong)
    return Cells(chosen.text(text), chosen.headers, numbers, shifted, typed, units, chosen.unread)


def _regular(layout: Layout, wanted: list[int]) -> _Body | None:
    """Read the body by the sheet's quick way, unless some row may need a closer look."""
    # The first column is where a row says that it holds totals.
    places = [*wanted, 0]
    quick = layout.sheet.columns
    columns = quick(layout.number, len(layout.headers), places) if quick and wanted else None
    if not columns or not len(columns[0]):
        return None
    *text, first = [trimmed(column) for column in columns]
    blank = np.all([flags(pc.equal(column, "")) for column in text], axis=0)
    headers = (layout.headers[place] for place in wanted)
    again = any(flags(pc.equal(*pair)).any() for pair in zip(text, headers, strict=True))
    last = [column[-1].as_py() for column in (first, *text)]
    if blank.any() or again or any(map(_TOTAL.fullmatch, last)):
        return None
    return text, layout.number + 1 + np.arange(len(first)), []


def _gather(rows: Iterator[Row], wanted: list[int], width: int) -> _Body:
    pieces, numbers, overlong = [], array("q"), []
    # One flat list, emptied often: a list for each row would keep the garbage collector busy.
    cells: list[str] = []
    for number, row in rows:
        if len(row) < width:
            row.extend([""] * (width - len(row)))
        elif len(row) > width and "".join(row[width:]).strip():
            overlong.append(number)
        numbers.append(number)
        cells.extend(map(row.__getitem__, wanted))
        if len(cells) >= _CHUNK_CELLS:
            pieces.append(pa.array(cells, pa.large_string()))
            cells.clear()
    pieces.append(pa.array(cells, pa.large_string()))
    flat, step = pa.concat_arrays(pieces), len(wanted)
    text = [trimmed(flat.take(np.arange(start, len(flat), step))) for start in range(step)]
    return text, np.array(numbers, dtype=np.int64), overlong


def _is_figure(column: Column, places: Mapping[str, int]) -> bool:
    return column.kind != "text" and column.name in places


def _has_units_row(layout: Layout, figures: list[int]) -> bool:
    """A row of units comes first, with no digit but as in m3.

    It has words where figures belong, or else nothing but units and dashes.
    """
    if len(layout.sample) < 2:
        return False
    first, second = (" ".join(r[p] for p in figures if p < len(r)) for r in layout.sample[:2])
    whole = " ".join(layout.sample[0])
    digit = re.compile(r"(?<![a-z])\d")
    cells = (cell.strip("-–()[] ") for cell in layout.sample[0])
    only_units = all(not cell or cell in UNITS or cell == measure_of(cell) for cell in cells)
    return (
        bool(first.strip() or only_units) and not digit.search(whole) and bool(digit.search(second))
    )


def _data_rows(path: Source, layout: Layout, notes: list[str]) -> Iterator[Row]:
    """Yield the rows below the header, less repeats of the header and a last row of totals."""
    header: list[str] = []
    last: Row | None = None
    repeats = 0
    for number, row in filled_rows(layout.sheet):
        if number <= layout.number:
            header = row
        elif row[0].lstrip("\ufeff") == header[0] and row[1:] == header[1:]:
            repeats += 1
        else:
            if last:
                yield last
            last = number, row
    if repeats:
        notes.append(f"{path.name}: left out {repeats} repeat(s) of the header row.")
    if last and _TOTAL.fullmatch(next(filter(None, map(str.strip, last[1])))):
        notes.append(f"{path.name}: left out row {row_name(path, last[0])}, a row of totals.")
    elif last:
        yield last

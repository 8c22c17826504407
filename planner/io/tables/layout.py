"""Find where the table stands in a file: which sheet, which separator, and below which titles."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from itertools import islice
from statistics import median

from planner.io.tables.column import Column, Reading
from planner.io.tables.frame import Frame
from planner.io.tables.headers import candidates
from planner.io.tables.sheet import TOP_ROWS, Sheet
from planner.io.tables.source import Source
from planner.model.errors import InputError
from planner.model.limits import MAX_COLUMNS, check_limit

_SURE = 3
"""A full row with this many of the wanted columns is the header, and the search ends."""

Row = tuple[int, list[str]]


class EmptyFileError(InputError):
    """The file has not even a header."""


@dataclass(frozen=True)
class Layout:
    """A layout holds a sheet, its header's row number, its headers and the first rows below."""

    sheet: Sheet
    number: int
    headers: list[str]
    sample: list[list[str]]
    known: int
    """The header has this many of the wanted columns."""
    even_rows: int
    """This many of the first rows have the same number of cells, above one."""


def filled_rows(sheet: Sheet) -> Iterator[Row]:
    """Yield each row that holds something, with its number in the file."""
    with closing(sheet.rows()) as rows:
        for number, row in enumerate(rows, 1):
            text = "".join(row).strip(" \t\r\n\xa0\0\x1a")
            if text and not text.startswith("```"):
                yield number, row


def find_layout(
    path: Source, sheets: list[Sheet], columns: Sequence[Column], reading: Reading, notes: list[str]
) -> Layout:
    """Find the sheet or separator, and the row, that give the most of the wanted columns."""
    layouts = []
    for sheet in sheets:
        if found := _layout(path, sheet, columns, reading):
            layouts.append(found)
            if sheet.name is None and found.known >= _SURE:
                break
    if not layouts:
        for sheet in sheets[:1]:
            next(filled_rows(sheet), None)  # raises the fault, if that is why no row was seen
        if isinstance(path, Frame):
            raise EmptyFileError(f"{path}: it has no columns. Give a table with headers.")
        raise EmptyFileError(f"{path}: the file is empty. Export it again.")
    if layouts[0].sheet.name is None:
        return max(layouts, key=lambda layout: (layout.known, layout.even_rows))
    best = max(layouts, key=lambda layout: (layout.known, bool(layout.sample)))
    rivals = [repr(x.sheet.name) for x in layouts if x is not best and x.known == best.known]
    if rivals:
        cure = reading.cure("sheet", "its name", "Make it the first sheet.")
        notes.append(
            f"{path.name}: read only the sheet {best.sheet.name!r}, and not "
            f"{' or '.join(rivals)}. Is another one meant? {cure}"
        )
    return best


def _layout(
    path: Source, sheet: Sheet, columns: Sequence[Column], reading: Reading
) -> Layout | None:
    top: list[Row] = []
    # A fault may come of a wrong separator. A real one comes again when the rows are read.
    with suppress(InputError):
        top.extend(islice(filled_rows(sheet), TOP_ROWS))
    if not top:
        return None
    widths = Counter(len(row) for _, row in top if len(row) > 1)
    check_limit(path, "columns", max(widths, default=1), MAX_COLUMNS, "Remove unused columns.")
    rows = [[cell.strip(" \t\r\n\xa0\ufeff") for cell in row] for _, row in top]
    # Where names do not decide, the header is the first row that is about as full as the rest.
    filled = [sum(map(bool, row)) for row in rows]
    enough = max(2, median(filled) - 1)
    known: list[int] = []
    for row, cells in zip(rows, filled, strict=True):
        known.append(sum(bool(candidates(row, column, reading)) for column in columns))
        if known[-1] >= _SURE and cells >= enough:
            break
    place = max(range(len(known)), key=lambda i: (known[i], filled[i] >= enough))
    even_rows = max(widths.values(), default=0)
    return Layout(sheet, top[place][0], rows[place], rows[place + 1 :], known[place], even_rows)

"""Read a schedule laid out as zones by days, and find an exported workbook's edited sheet."""

import hashlib
import logging
import math
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from planner.io.orders.slots import is_noon_or_midnight
from planner.io.schedules.turns import turns
from planner.io.tables import (
    Column,
    Reading,
    Source,
    Table,
    read_table,
)
from planner.io.tables.times import parse_time
from planner.model.calendar import WEEKDAYS
from planner.model.errors import InputError
from planner.model.schedule import Window

TIMETABLE_SHEET, FLAT_SHEET = "Timetable", "Windows"
ORIGINAL = "slot-planner format 1"
"""This workbook property holds the fingerprint of the windows as they were exported."""

_FLAT = ("zone", "day", "start", "end")
_ENDINGS = ("day", "sday", "nesday", "rsday", "day", "urday", "day")
_GRID = (
    Column("zone"),
    *(
        Column(day, required=False, aliases=(day + ending,))
        for day, ending in zip(WEEKDAYS, _ENDINGS, strict=True)
    ),
)
_DASHES = "-–—"
_TURN = re.compile(r"\(\s*(?:week\s*)?(\w+)(?:\s+of\s+(\d))?(?:\s+weeks)?\s*\)\s*$", re.IGNORECASE)
"""A window's hours may be followed by `(week 1 of 2)` or `(odd)`."""
_BETWEEN_WINDOWS = r"[,;/&\r\n]| and "


def fingerprint(windows: Iterable[tuple[str, Window]]) -> str:
    rows = sorted(
        {
            (zone, w.day, round(w.start), round(w.end), *[w.week, w.every] * (w.every > 1))
            for zone, w in windows
        }
    )
    return hashlib.sha256(repr(rows).encode()).hexdigest()


def read_windows(path: Source, columns: Sequence[Column]) -> Table:
    """Read a row for each window, whichever way the file lays them out."""
    try:
        flat = read_table(path, columns)
    except InputError:
        grid = None
        with suppress(InputError):
            grid = read_table(path, _GRID)
        if grid is None or list(grid.values) == ["zone"] or _both_sheets(path) is not None:
            raise
        return _flatten(grid)
    original = _both_sheets(path)
    if original is None:
        return flat
    timetable = _flatten(read_table(path, _GRID, reading=Reading(sheet=TIMETABLE_SHEET)))
    return _edited(flat, timetable, original)


def _both_sheets(path: Source) -> str | None:
    """Return an exported workbook's fingerprint, "" if it was lost, and None for other files."""
    if not isinstance(path, Path) or not zipfile.is_zipfile(path):
        return None
    with zipfile.ZipFile(path) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return None
    import openpyxl

    with path.open("rb") as file, closing(openpyxl.load_workbook(file, read_only=True)) as book:
        if not {TIMETABLE_SHEET, FLAT_SHEET} <= set(book.sheetnames):
            return None
        return next((own.value for own in book.custom_doc_props if own.name == ORIGINAL), "")


def _edited(flat: Table, timetable: Table, original: str) -> Table:
    """An edit to either sheet counts. Reading the other one would lose it without a word."""
    in_flat, in_timetable = (fingerprint(_rows(table)) for table in (flat, timetable))
    if in_flat == in_timetable:
        return flat
    if original not in (in_flat, in_timetable):
        raise InputError(
            f"{flat.path}: the sheets {TIMETABLE_SHEET} and {FLAT_SHEET} disagree, and either "
            "could be the one that is meant. Delete the other."
        )
    table, name = (timetable, TIMETABLE_SHEET) if in_flat == original else (flat, FLAT_SHEET)
    logging.getLogger("planner").info(f"{flat.path.name}: read the edited sheet, {name}.")
    return table


def _rows(table: Table) -> Iterator[tuple[str, Window]]:
    cells = zip(*(table[name] for name in _FLAT), turns(table)[0], strict=True)
    return ((zone, Window(day, start, end, *turn)) for zone, day, start, end, turn in cells)


def _flatten(grid: Table) -> Table:
    rows, windows = [], []
    for index, zone in enumerate(grid["zone"]):
        for day in WEEKDAYS:
            if day not in grid or not (text := grid[day][index]).strip(_DASHES):
                continue
            texts = [part for part in re.split(_BETWEEN_WINDOWS, text) if part.strip()]
            parts = [_ends(_TURN.sub("", part)) for part in texts]
            if not parts or not all(parts):
                raise grid.error(
                    index,
                    f"{day} is {text!r}. Write a window such as 08:00-11:00, several with commas "
                    "between them, or nothing.",
                )
            rows += [index] * len(parts)
            windows += [
                (zone, day, *times, *(turn.groups("") if turn else ("", "")))
                for times, turn in zip(parts, map(_TURN.search, texts), strict=True)
            ]
    if not windows:
        raise InputError(f"{grid.path}: no zone has a window. Write them as 08:00-11:00.")
    values = dict(zip((*_FLAT, "week", "every"), np.array(windows, dtype=object).T, strict=True))
    return replace(grid.take(rows), values=values, headers={name: name for name in values})


def _ends(text: str) -> list[float]:
    """Parse a window's start and end, or return nothing if the text is no window."""
    times = [_clock(part.strip()) for part in re.split(f"[{_DASHES}]| to ", text)]
    if len(times) != 2 or any(map(math.isnan, times)) or is_noon_or_midnight(text):
        return []
    # In 1:00-4:00 PM, the PM is for both.
    shared_pm = text.lower().count("m") == 1 and text.lower().rstrip(". ").endswith("m")
    if shared_pm and times[0] + 720 < times[1]:
        times[0] += 720
    return times


def _clock(text: str) -> float:
    return parse_time(f"{text}:00" if text.isdecimal() else text)

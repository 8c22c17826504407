"""Turn a column of text into values of its kind."""

import re
import unicodedata
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from planner.io.tables.cells import Cells, distinct, matches, parse_each
from planner.io.tables.column import Column, Reading
from planner.io.tables.dates import NO_YEAR, DateOrderError, date_fault, parse_dates
from planner.io.tables.headers import unit_of
from planner.io.tables.local_time import local_dates
from planner.io.tables.measures import converts, measure_of, ratio, split_units
from planner.io.tables.numbers import DOUBTFUL, decimal_marks, parse_degrees, parse_numbers
from planner.io.tables.points import one_axis
from planner.io.tables.source import Source, row_name
from planner.io.tables.times import LEADING_ZERO, parse_durations, parse_times
from planner.io.tables.writer import unguarded
from planner.model.arrays import Records
from planner.model.errors import InputError


def column_values(
    path: Source, cells: Cells, column: Column, reading: Reading, notes: list[str]
) -> Records:
    """A cell that cannot be read becomes NaN or NaT."""
    text, header = cells.text[column.name], cells.headers[column.name]
    if column.kind == "text":
        # Software that reads ids as numbers, with an empty cell among them, writes 17 as 17.0.
        if column.name in ("order_id", "vehicle") and matches(text, r"^([0-9]+\.0)?$").all():
            text = pc.replace_substring(text, ".0", "")
        return _texts(text)
    if column.kind == "date":
        return _dates(path, cells, column.name, reading)
    if found := re.fullmatch(r"(.*_|)(lat|lon)", column.name):
        shared = cells.headers.get(f"{found[1]}lat") == cells.headers.get(f"{found[1]}lon")
        return parse_degrees(one_axis(text, header, found[2]) if shared else text)
    if column.kind == "load":
        return _loads(path, cells, column, reading, notes)
    decimal = _decimal_mark(path, cells, column.name, reading, notes)
    if column.kind == "duration":
        unit = unit_of(cells.units.get(column.name, "")) or unit_of(header) or 1.0
        return parse_durations(text, decimal, unit)
    if column.kind == "number":
        return parse_numbers(text, decimal)
    # 0900 at a window's start settles 1200 at its end.
    starts = (cells.text[name] for name in ("earliest", "start") if name in cells.text)
    hhmm = any(matches(start, LEADING_ZERO).any() for start in starts)
    return parse_times(text, decimal, bare_hours=column.kind == "clock", hhmm=hhmm)


def _dates(path: Source, cells: Cells, name: str, reading: Reading) -> Records:
    text, header = cells.text[name], cells.headers[name]
    try:
        dates = parse_dates(text, reading.date_order)
    except DateOrderError as doubt:
        cure = reading.cure(
            "date_order", "dmy (day first) or mdy (month first)", "Write dates as 2024-01-31."
        )
        raise InputError(f"{path}, column {header!r}: {doubt}. {cure}") from None
    if np.isnat(dates).all():
        for index in np.flatnonzero(matches(text, NO_YEAR))[:1]:
            fault = date_fault(header, text[int(index)].as_py())
            raise InputError(f"{path}, row {row_name(path, cells.rows[index])}: {fault}")
    return local_dates(dates, text, reading.time_zone)


def _loads(
    path: Source, cells: Cells, column: Column, reading: Reading, notes: list[str]
) -> Records:
    """Convert each cell to the column's unit from its own, or else from its header's."""
    name = column.name
    figures, units = split_units(cells.text[name])
    bare = replace(cells, text={**cells.text, name: figures})
    decimal = _decimal_mark(path, bare, name, reading, notes)
    stated = stated_unit(cells, name)
    usual = stated if converts(stated, column.unit) else column.unit
    factors = parse_each(units, lambda unit: ratio(unit or usual, column.unit))
    values = parse_numbers(figures, decimal)
    values[factors != 1] = (values * factors)[factors != 1].round(9)
    return values


def stated_unit(cells: Cells, name: str) -> str:
    """Find the unit of weight or volume that a row of units or the header gives, or else ""."""
    return measure_of(cells.units.get(name, "")) or measure_of(cells.headers[name])


def _texts(text: pa.Array) -> Records:
    values, index = distinct(text)
    if matches(text, r"^['=]|[^ -~]").any():
        values = [unguarded(unicodedata.normalize("NFC", value)) for value in values]
    return np.array(values, dtype=object)[index]


def _decimal_mark(
    path: Source, cells: Cells, name: str, reading: Reading, notes: list[str]
) -> str | None:
    """Find the mark that settles cells such as 1,234: by the column, or else by the whole file."""
    text = cells.text[name]
    doubtful = matches(text, DOUBTFUL)
    if not doubtful.any():
        return None
    with_comma = doubtful & matches(text, ",")
    if cells.typed and not with_comma.any():
        return "."
    if reading.decimal:
        return reading.decimal
    marks = decimal_marks([text]) or decimal_marks(
        other for key, other in cells.text.items() if key not in ("date", "zone", "order_id")
    )
    if len(marks) == 1:
        return marks.pop()
    if not with_comma.any():
        cure = reading.cure("decimal", '","', "Remove the points.")
        notes.append(
            f"{path.name}: in {cells.headers[name]} {text[int(doubtful.argmax())].as_py()!r}, the "
            f"point was taken to mark decimals. Does it mark thousands? {cure}"
        )
        return "."
    index = int(with_comma.argmax())
    cure = reading.cure(
        "decimal", 'the decimal mark, "," or "."', "Write numbers as 1234.5, with no commas."
    )
    raise InputError(
        f"{path}, row {row_name(path, cells.rows[index])}: in {cells.headers[name]} "
        f"{text[index].as_py()!r}, the comma could mark decimals or thousands. {cure}"
    )

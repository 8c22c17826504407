"""The files of one table settle doubts for each other, and share their notes."""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pyarrow as pa

from planner.io.tables.cells import matches
from planner.io.tables.column import Column, Reading
from planner.io.tables.measures import measure_of
from planner.io.tables.numbers import DOUBTFUL, decimal_marks
from planner.io.tables.parts import Part
from planner.io.tables.source import Source
from planner.io.tables.values import column_values, stated_unit
from planner.model.arrays import Records
from planner.model.errors import InputError
from planner.model.listing import some

_PARTICULARS = re.compile(r"which gives .*|\d[\d,]*")


def part_readings(
    parts: Sequence[Part], columns: Sequence[Column], reading: Reading
) -> list[Reading]:
    """A file that does not show its decimal mark takes the one that the others agree on."""
    names = {column.name for column in columns if column.kind not in ("text", "date")}
    figures = [[text for name, text in p.cells.text.items() if name in names] for p in parts]
    if len(parts) == 1 or reading.decimal:
        return [reading] * len(parts)
    if not any(matches(text, DOUBTFUL).any() for texts in figures for text in texts):
        return [reading] * len(parts)
    marks = [decimal_marks(texts) for texts in figures]
    # Typed numbers always have a point, whatever the habit of those who wrote them.
    shown = {m for part, own in zip(parts, marks, strict=True) if not part.cells.typed for m in own}
    shown = shown or set().union(*marks)
    settled = replace(reading, decimal=shown.pop()) if len(shown) == 1 else reading
    return [reading if own else settled for own in marks]


def part_values(
    parts: Sequence[Part], column: Column, readings: Sequence[Reading]
) -> list[Records]:
    """Parse the column in each part. Dates are read together, unless the files' orders differ."""
    if column.kind == "load":  # A capacity whose name is no unit takes the first header's.
        units = measure_of(column.unit), *(stated_unit(part.cells, column.name) for part in parts)
        column = replace(column, unit=next(filter(None, units), column.unit))
    if column.kind == "date" and len(parts) > 1:
        with suppress(InputError):
            texts = [part.cells.text[column.name] for part in parts]
            pooled = replace(
                parts[0].cells,
                text={column.name: pa.concat_arrays(texts)},
                rows=np.concatenate([part.cells.rows for part in parts]),
            )
            dates = column_values(parts[0].path, pooled, column, readings[0], parts[0].notes)
            return np.split(dates, np.cumsum([len(text) for text in texts])[:-1])
    return [
        column_values(part.path, part.cells, column, reading, part.notes)
        for part, reading in zip(parts, readings, strict=True)
    ]


def joint_notes(source: Source, parts: Sequence[Part]) -> list[str]:
    """Notes that differ only in their file and their figures are given once."""
    alike = defaultdict(list)
    for part in parts:
        for note in part.notes:
            kind = _PARTICULARS.sub("", note.replace(part.path.name, ""))
            alike[kind if len(parts) > 1 else note].append((part.path.name, note))
    notes = []
    for (_, note), *rest in alike.values():
        more = f" Likewise in {some([name for name, _ in rest])}." if rest else ""
        notes.append(note + more)
    headers = {name: header for part in parts[::-1] for name, header in part.cells.headers.items()}
    lacking = defaultdict(list)
    for name, header in headers.items():
        if files := tuple(part.path.name for part in parts if name not in part.cells.text):
            lacking[files].append(repr(header))
    return notes + [
        f"{source.name}: {' and '.join(dict.fromkeys(missing))} is taken as empty in the files "
        f"that have no such column: {some(files)}. If it has another header there, rename it."
        for files, missing in lacking.items()
    ]

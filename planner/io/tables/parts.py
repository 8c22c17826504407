"""Read the cells of each file that a source holds, whatever its format."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from planner.io.tables.archive import ZIP, File, is_archive, signature, unpack
from planner.io.tables.body import sheet_cells
from planner.io.tables.cells import Cells
from planner.io.tables.column import Column, Reading
from planner.io.tables.decoding import opening
from planner.io.tables.delimited import delimited_sheets
from planner.io.tables.frame import Frame
from planner.io.tables.headers import candidates
from planner.io.tables.layout import EmptyFileError, find_layout
from planner.io.tables.parquet import parquet_cells, parquet_headers
from planner.io.tables.several import Several
from planner.io.tables.sheet import TOO_MANY_ROWS, Sheet
from planner.io.tables.source import Source
from planner.io.tables.workbook import workbook_sheets
from planner.model.errors import InputError
from planner.model.limits import MAX_ROWS, check_limit
from planner.model.listing import some

PARQUET = b"PAR1"
_WORKBOOKS = (ZIP, b"\xd0\xcf\x11\xe0")


@dataclass(frozen=True)
class Part:
    """A part is one file of a table, with notes of what was guessed or left out in it."""

    path: File | Frame
    cells: Cells
    notes: list[str]


@dataclass
class _Attempt:
    path: File | Frame
    known: int = 0
    """The file has this many of the wanted columns."""
    outcome: Cells | InputError | None = None
    notes: list[str] = field(default_factory=list)


def read_parts(
    source: Source, columns: Sequence[Column], reading: Reading, notes: list[str]
) -> list[Part]:
    """Read one part or more. Among several files, empty or unrelated ones are only named."""
    others = [path.name for path in source.passed_over] if isinstance(source, Several) else []
    attempts, rows = [], 0
    for given in source.files if isinstance(source, Several) else [source]:
        with opened(given, others) as files:
            # A header that is named for one file may have its usual name in another.
            several = isinstance(source, Several) or len(files) > 1
            loose = replace(reading, borrowed=True) if several else reading
            for file in files:
                attempts.append(attempt := _attempt(file, columns, loose))
                rows += len(attempt.outcome.rows) if isinstance(attempt.outcome, Cells) else 0
                check_limit(source, "rows", rows, MAX_ROWS, TOO_MANY_ROWS)
    most = max(attempt.known for attempt in attempts)
    parts, blank, strange = [], [], []
    for attempt in attempts:
        outcome = attempt.outcome
        if most and isinstance(outcome, EmptyFileError):
            blank.append(attempt.path.name)
        elif 2 * attempt.known < most:
            strange.append(attempt.path.name)
        elif isinstance(outcome, Cells):
            parts.append(Part(attempt.path, outcome, attempt.notes))
        elif attempt.known < most:
            raise InputError(f"{outcome} If the file does not belong with the others, move it.")
        elif outcome is not None:
            raise outcome
    if not reading.borrowed:
        _check_named(source, parts, columns, reading)
    filled = [part for part in parts if len(part.cells.rows)]
    if filled:
        blank += [part.path.name for part in parts if not len(part.cells.rows)]
    for names, why in (
        (others, "not a table, or in a folder of its own"),
        (strange, "without most of the columns that the other files have"),
        (blank, "empty"),
    ):
        if names:
            notes.append(f"{source.name}: passed over as {why}: {some(names)}.")
    return filled or parts[:1]


def _check_named(
    source: Source, parts: Sequence[Part], columns: Sequence[Column], reading: Reading
) -> None:
    for name in (column.name for column in columns):
        found = [part.cells.headers.get(name, "") for part in parts]
        if (wanted := reading.columns.get(name)) and not candidates(found, Column(name), reading):
            cure = reading.cure(f"columns.{name}", "the header of the right column", "Check it.")
            raise InputError(f"{source}: no file has a {wanted!r} column. {cure}")


@contextmanager
def opened(path: File | Frame, passed_over: list[str]) -> Iterator[Sequence[File | Frame]]:
    """Yield the file itself, or the tables in it if it is an archive."""
    with ExitStack() as closing:
        if isinstance(path, Path):
            closing.enter_context(opening(path))
            if is_archive(path):
                yield unpack(path, closing, passed_over)
                return
        yield [path]


def sheets_of(
    path: File | Frame, reading: Reading, notes: list[str], closing: ExitStack
) -> list[Sheet]:
    if isinstance(path, Frame):
        return [path.sheet]
    if is_archive(path):
        raise InputError(f"{path}: this is an archive within an archive. Unpack the outer one.")
    if signature(path) in _WORKBOOKS:
        return workbook_sheets(path, reading, closing)
    return delimited_sheets(path, reading, notes)


def _attempt(path: File | Frame, columns: Sequence[Column], reading: Reading) -> _Attempt:
    """A fault in the columns is kept, since the file may turn out to be of another kind."""
    attempt = _Attempt(path)
    notes = attempt.notes
    with ExitStack() as closing:
        if not isinstance(path, Frame) and signature(path) == PARQUET:
            headers = parquet_headers(path)
            attempt.known = sum(bool(candidates(headers, column, reading)) for column in columns)
            with _kept(attempt, InputError):
                attempt.outcome = parquet_cells(path, columns, reading, notes)
            return attempt
        sheets = sheets_of(path, reading, notes, closing)
        with _kept(attempt, EmptyFileError):
            layout = find_layout(path, sheets, columns, reading, notes)
            attempt.known = layout.known
            with _kept(attempt, InputError):
                attempt.outcome = sheet_cells(path, layout, columns, reading, notes)
    return attempt


@contextmanager
def _kept(attempt: _Attempt, kind: type[InputError]) -> Iterator[None]:
    try:
        yield
    except kind as error:
        attempt.outcome = error

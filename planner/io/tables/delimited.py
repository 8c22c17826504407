"""Read the rows of a CSV or TSV file, under each separator that it might use."""

import csv
from collections.abc import Generator
from functools import partial
from pathlib import Path

import pyarrow as pa
import pyarrow.csv as arrow_csv

from planner.io.tables.archive import File
from planner.io.tables.cells import matches
from planner.io.tables.column import Reading
from planner.io.tables.decoding import STRAY_BYTES, blocks, find_encoding
from planner.io.tables.sheet import TOO_MANY_ROWS, Sheet
from planner.model.errors import InputError
from planner.model.limits import MAX_LINE_BYTES, MAX_ROWS, MAX_TABLE_BYTES, check_limit

_SEPARATORS = ",;\t|"
_OPEN_QUOTE = 'a quotation mark (") opens a cell and does not close it. Close or remove it.'


def delimited_sheets(path: File, reading: Reading, notes: list[str]) -> list[Sheet]:
    check_limit(path, "bytes", Path(path).stat().st_size, MAX_TABLE_BYTES, TOO_MANY_ROWS)
    encoding = find_encoding(path, reading, notes)
    lines, block = 0, b""
    for block in blocks(path):
        ends = block.count(b"\n") or block.count(b"\r")
        if not ends and len(block) == MAX_LINE_BYTES:
            raise InputError(
                f"{path}: a line is over the limit of {MAX_LINE_BYTES:,} bytes. Is it a table?"
            )
        lines += ends
    lines += not block.endswith((b"\n", b"\r"))
    check_limit(path, "rows", lines - 1, MAX_ROWS, TOO_MANY_ROWS)
    return [
        Sheet(
            rows=partial(_rows, path, encoding, separator),
            columns=partial(_columns, path, encoding, separator, lines),
        )
        for separator in _SEPARATORS
    ]


def _columns(
    path: File,
    encoding: str,
    separator: str,
    lines: int,
    header: int,
    width: int,
    wanted: list[int],
) -> list[pa.Array] | None:
    """Arrow's parser is ten times as quick as Python's, but takes only a regular file."""
    names = [str(place) for place in range(width)]
    chosen = [names[place] for place in wanted]
    source = arrow_csv.ReadOptions(
        use_threads=False,
        skip_rows=header,
        column_names=names,
        encoding=encoding.removesuffix("-sig"),
    )
    split = arrow_csv.ParseOptions(
        delimiter=separator, newlines_in_values=True, ignore_empty_lines=False
    )
    as_text = arrow_csv.ConvertOptions(
        include_columns=sorted(set(chosen)), column_types=dict.fromkeys(chosen, pa.large_string())
    )
    try:
        with pa.OSFile(str(Path(path))) as file:
            table = arrow_csv.read_csv(file, source, split, as_text)
    except (pa.ArrowException, UnicodeError):
        return None
    if header + table.num_rows != lines:
        return None
    columns = [table[name].combine_chunks() for name in chosen]
    # Arrow does not see a quotation mark that follows a space.
    return None if any(matches(column, '^ +"').any() for column in columns) else columns


def _rows(path: File, encoding: str, separator: str) -> Generator[list[str], None, None]:
    with Path(path).open(encoding=encoding, errors=STRAY_BYTES, newline="") as file:
        reader = csv.reader(file, delimiter=separator, skipinitialspace=True)
        number = line = 0
        try:
            for number, row in enumerate(reader, 1):
                if reader.line_num > line + 1 and _swallows_rows(row, separator):
                    raise InputError(f"{path}, row {number}: {_OPEN_QUOTE}")
                line = reader.line_num
                yield row
        except csv.Error:
            raise InputError(f"{path}, row {number + 1}: {_OPEN_QUOTE}") from None


def _swallows_rows(row: list[str], separator: str) -> bool:
    """Tell a cell that holds other rows from one of several lines, such as an address."""
    for place, cell in enumerate(row):
        lines = cell.splitlines()
        if len(lines) < 2:
            continue
        # Without the quotation mark, would each line be a row of one same width?
        counts = [line.count(separator) for line in lines]
        counts[0] += place
        counts[-1] += len(row) - place - 1
        if min(counts) >= max(2, len(row) - 1) and len(set(counts)) <= 1 + len(counts) // 3:
            return True
    return False

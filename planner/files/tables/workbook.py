"""Rows of an xlsx workbook, as the text that a person sees in its cells."""

import datetime as dt
import warnings
import zipfile
from collections.abc import Generator, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from planner.files.tables.column import Reading
from planner.files.tables.sheet import TOO_MANY_ROWS, Sheet
from planner.model.errors import InputError
from planner.model.limits import MAX_ROWS, MAX_WORKBOOK_BYTES, check_limit


def workbook_sheets(path: Path, reading: Reading, closing: ExitStack) -> list[Sheet]:
    import openpyxl

    # openpyxl warns of styles and extensions that it drops, and none of them holds a value.
    closing.enter_context(warnings.catch_warnings())
    warnings.filterwarnings("ignore", module="openpyxl")
    with _damage(path):
        with zipfile.ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
        check_limit(path, "bytes unpacked", size, MAX_WORKBOOK_BYTES, "Save the sheet as CSV.")
        file = closing.enter_context(path.open("rb"))
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
    closing.callback(book.close)
    sheets = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
    if reading.sheet is not None:
        titles = ", ".join(sheet.title for sheet in sheets)
        sheets = [sheet for sheet in sheets if sheet.title.casefold() == reading.sheet.casefold()]
        if not sheets:
            cure = reading.cure("sheet", f"one of: {titles}", f"It has: {titles}.")
            raise InputError(f"{path}: there is no sheet {reading.sheet!r}. {cure}")
    return [Sheet(partial(_rows, path, sheet), sheet.title) for sheet in sheets]


@contextmanager
def _damage(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets the errors of zip, zlib and XML through as they are
        raise InputError(
            f"{path}: it is not an xlsx workbook, or is damaged ({error}). "
            "Save it again as xlsx or CSV."
        ) from None


def _rows(path: Path, sheet: Any) -> Generator[list[str], None, None]:
    # Some programs write a wrong size, and openpyxl would then stop early.
    sheet.reset_dimensions()
    with _damage(path):
        for number, row in enumerate(sheet.iter_rows()):
            check_limit(path, "rows", number, MAX_ROWS, TOO_MANY_ROWS)
            yield [_text(cell) for cell in row]


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, int):
        # A postcode is often a number that is shown with its leading zeros.
        shown = cell.number_format or ""
        return str(value).zfill(len(shown) if set(shown) == {"0"} else 0)
    if isinstance(value, dt.datetime) and value.year <= 1900:
        value -= dt.datetime(1899, 12, 31)  # 24:00 and later are stored as days in 1900
    if isinstance(value, dt.timedelta) and value >= dt.timedelta(0):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}"
    return str(value)

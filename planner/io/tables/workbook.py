"""Read the rows of an xlsx, xls or ods workbook, as the text that a person sees in its cells."""

import datetime as dt
import warnings
import zipfile
from collections.abc import Generator, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from pathlib import Path
from typing import IO, Any

from planner.io.tables.archive import ZIP, File, signature
from planner.io.tables.column import Reading
from planner.io.tables.sheet import TOO_MANY_ROWS, Sheet
from planner.model.errors import InputError
from planner.model.limits import MAX_ROWS, MAX_WORKBOOK_BYTES, check_limit


def workbook_sheets(path: File, reading: Reading, closing: ExitStack) -> list[Sheet]:
    """The visible sheets come first."""
    on_disk = Path(path)
    with _damage(path):
        size, is_xlsx = on_disk.stat().st_size, False
        if signature(path) == ZIP:
            with zipfile.ZipFile(path) as archive:
                size = sum(member.file_size for member in archive.infolist())
                is_xlsx = "mimetype" not in archive.namelist()
        check_limit(path, "bytes unpacked", size, MAX_WORKBOOK_BYTES, "Save the sheet as CSV.")
        file = closing.enter_context(on_disk.open("rb"))
        sheets = (_xlsx_sheets if is_xlsx else _other_sheets)(path, file, closing)
    if reading.sheet is not None:
        titles = ", ".join(str(sheet.name) for sheet in sheets)
        sheets = [x for x in sheets if str(x.name).casefold() == reading.sheet.casefold()]
        if not sheets:
            cure = reading.cure("sheet", f"one of: {titles}", f"It has: {titles}.")
            raise InputError(f"{path}: there is no sheet {reading.sheet!r}. {cure}")
    return sheets


def _xlsx_sheets(path: File, file: IO[bytes], closing: ExitStack) -> list[Sheet]:
    """calamine is quicker, but gives no number formats, and so drops a postcode's leading zeros."""
    import openpyxl

    # openpyxl warns of styles and extensions that it drops, and none of them holds a value.
    closing.enter_context(warnings.catch_warnings())
    warnings.filterwarnings("ignore", module="openpyxl")
    book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
    closing.callback(book.close)
    sheets = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
    return [Sheet(partial(_xlsx_rows, path, sheet), sheet.title) for sheet in sheets]


def _xlsx_rows(path: File, sheet: Any) -> Generator[list[str], None, None]:
    # Some programs write a wrong size, and openpyxl would then stop early.
    sheet.reset_dimensions()
    with _damage(path):
        for number, row in enumerate(sheet.iter_rows()):
            check_limit(path, "rows", number, MAX_ROWS, TOO_MANY_ROWS)
            yield ["" if x.value is None else _text(x.value, x) for x in row]


def _other_sheets(path: File, file: IO[bytes], closing: ExitStack) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(file)
    closing.callback(book.close)
    loaded = cache(book.get_sheet_by_name)

    def rows(name: str) -> Generator[list[str], None, None]:
        with _damage(path):
            sheet = loaded(name)
            check_limit(path, "rows", sheet.height - 1, MAX_ROWS, TOO_MANY_ROWS)
            for row in sheet.iter_rows() if sheet.height else ():
                yield [_text(value) for value in row]

    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    sheets.sort(key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
    return [Sheet(partial(rows, sheet.name), sheet.name) for sheet in sheets]


@contextmanager
def _damage(path: File) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    # openpyxl lets the errors of zip, zlib and XML through, and calamine's panic is no Exception.
    except BaseException as error:
        raise InputError(
            f"{path}: it is not a workbook, is damaged, or has a password ({error}). "
            "Save it again as xlsx or CSV, with no password."
        ) from None


def _text(value: object, cell: Any = None) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, int):
        # A postcode is often a number that is shown with its leading zeros.
        shown = getattr(cell, "number_format", None) or ""
        return str(value).zfill(len(shown) if set(shown) == {"0"} else 0)
    if isinstance(value, dt.datetime) and value.year <= 1900:
        value -= dt.datetime(1899, 12, 31)  # 24:00 and later are stored as days in 1900
    if isinstance(value, dt.timedelta) and value >= dt.timedelta(0):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}"
    return str(value)

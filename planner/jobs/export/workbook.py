"""schedule.xlsx has a timetable to print, the same windows as a flat sheet, any caps and dates."""

import datetime as dt
import io
import zipfile
from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.packaging.custom import StringProperty
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from planner.io.schedules.by_day import hours_by_day
from planner.io.schedules.schedule_file import turn_columns
from planner.io.schedules.timetable_sheet import (
    FLAT_SHEET,
    ORIGINAL,
    TIMETABLE_SHEET,
    fingerprint,
)
from planner.jobs.export.rows import SpecialDate, date_columns
from planner.model.calendar import in_week, week_of
from planner.model.clock import hhmm
from planner.model.dates import DatedSchedule, spoken

_RULE = Side(style="thin", color="BFC7CF")
_BORDER = Border(left=_RULE, right=_RULE, top=_RULE, bottom=_RULE)
_HEADER = PatternFill("solid", fgColor="DDE6EE")
_BOLD = Font(name="Calibri", size=11, bold=True)
_LEFT = Alignment(horizontal="left", vertical="center", wrap_text=True)
_CENTRE = Alignment(horizontal="center", vertical="center")
_STACKED = Alignment(horizontal="center", vertical="center", wrap_text=True)
"""A day's column is one window wide, so each of several gets a line."""


def schedule_xlsx(
    dated: DatedSchedule, dates: list[SpecialDate], days: Sequence[str], made: dt.datetime
) -> bytes:
    schedule = dated.standing
    rows = [(zone, window) for zone, own in schedule.windows.items() for window in own]
    timetable, flat = [["Zone", *days]], [["zone", "day", "start", "end"]]
    for zone, windows in schedule.windows.items():
        hours = hours_by_day(windows)
        timetable.append([zone, *(hours.get(day, "") for day in days)])
        flat += [[zone, w.day, hhmm(w.start), hhmm(w.end)] for w in windows]
    for name, cells in turn_columns([window for _, window in rows]).items():
        for line, cell in zip(flat, [name, *cells], strict=True):
            line.append(cell)
    book = Workbook()
    book.active.title = TIMETABLE_SHEET
    _fill(book.active, timetable)
    if schedule.weeks > 1:
        cycle = (
            f"Week 1 starts on {spoken(dated.dates.first_week)}, and every {schedule.weeks} weeks"
        )
        book.active.oddHeader.center.text = cycle
    _fill(book.create_sheet(FLAT_SHEET), flat)
    if schedule.caps:
        caps = [
            [in_week(cap.day, 0), cap.zone or "", "" if cap.start is None else hhmm(cap.start), ""]
            + [str(week_of(cap.day) + 1)] * (schedule.weeks > 1)
            for cap in schedule.caps
        ]
        header = ["day", "zone", "start", "cap"] + ["week"] * (schedule.weeks > 1)
        _fill(sheet := book.create_sheet("Caps"), [header, *caps])
        for row, cap in enumerate(schedule.caps, 2):
            sheet.cell(row, 4, cap.orders).number_format = "0"
    if schedule.roster:
        crew = [[day, kind, str(count)] for (day, kind), count in schedule.roster.items()]
        _fill(book.create_sheet("Roster"), [["day", "type", "vehicles"], *crew])
    if dates:
        columns = {name: cells for name, cells in date_columns(dates).items() if any(cells)}
        lines = map(list, zip(*columns.values(), strict=True))
        _fill(book.create_sheet("Dates"), [list(columns), *lines])
    original = fingerprint(rows)
    book.custom_doc_props.append(StringProperty(name=ORIGINAL, value=original))
    book.properties.creator = "slot-planner"
    book.properties.created = book.properties.modified = made.replace(tzinfo=None)
    return _repeatable_bytes(book)


def _fill(sheet: Worksheet, rows: list[list[str]]) -> None:
    for row, texts in enumerate(rows, 1):
        for column, text in enumerate(texts, 1):
            cell = sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub("\ufffd", text) or None)
            if text:
                cell.data_type = "s"  # openpyxl takes =1+1 for a formula, and #REF! for an error.
            cell.number_format = "@"  # It stays text when someone edits it, too.
            cell.border = _BORDER
            cell.alignment = (
                _LEFT if column == 1 else _STACKED if "," in text or "(" in text else _CENTRE
            )
            if row == 1:
                cell.font, cell.fill = _BOLD, _HEADER
    longest = max(len(texts[0]) for texts in rows)
    for column in range(1, len(rows[0]) + 1):
        size = sheet.column_dimensions[get_column_letter(column)]
        size.width, size.number_format = min(40, max(12, longest + 3)) if column == 1 else 14, "@"
    sheet.freeze_panes = "B2"
    sheet.auto_filter.ref = sheet.dimensions
    sheet.print_title_rows = "1:1"
    sheet.print_options.horizontalCentered = True
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = 1, 0
    sheet.page_setup.orientation = "landscape" if len(rows[0]) > 7 else "portrait"
    sheet.oddHeader.center.text = "Weekly delivery schedule"
    sheet.oddFooter.center.text = "Page &P of &N"


def _repeatable_bytes(book: Workbook) -> bytes:
    """Leave out the time of saving, so that an export can tell its file from an edited one."""
    dated, undated = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(dated, "w")).save()
    with zipfile.ZipFile(dated) as source, zipfile.ZipFile(undated, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return undated.getvalue()

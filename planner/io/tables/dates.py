"""Parse dates in their usual spellings. A time zone is ignored: the date as written is meant."""

import datetime as dt
import math
import re
import unicodedata
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from planner.io.tables.cells import distinct, matches, parse_each
from planner.io.tables.headers import squash
from planner.io.tables.times import parse_time
from planner.model.arrays import Records

_HOUR = re.compile(
    r"T?(\d\d?:00(?: ?[ap]\.?m\.?)?) ?(?:Z|UTC|GMT)?(?: ?[+-]\d\d:?(?:\d\d)?)?", re.IGNORECASE
)
_YEAR_LAST = re.compile(r"(?:[^\W\d]+\.?,? )?(\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d{4}|\d\d)\W*")
NO_YEAR = (
    r"^(\pL+\.?,? )?(\d\d?[-/.]\d\d?\.?|\d\d?(st|nd|rd|th|\.)?[ -]\pL{3,}\.?|\pL{3,}\.? \d\d?\pL*)"
    r"([ ,T]+\d\d?:.*)?$"
)
"""This matches a date such as 06-04 11:05, 4 Jun or Tue, June 4th."""
_MONTHS = (
    "jan ene gen", "feb fev", "mar mrz maa mrt", "apr avr abr", "may mai mei mag", "jun juin giu",
    "jul juil lug", "aug aou ago", "sep set", "oct okt ott out", "nov", "dec dez dic",
)  # fmt: skip
_EPOCH = dt.date(1970, 1, 1)
_SERIAL_OF_EPOCH = 25569
_DAY = 86400


class DateOrderError(ValueError):
    """The dates do not show whether the day or the month comes first."""


def date_fault(header: str, cell: str) -> str:
    if matches(pa.array([cell]), NO_YEAR)[0]:
        return f"{header} is {cell!r}, which has no year. Write whole dates, such as 2024-01-31."
    return f"{header} is {cell[:60]!r}. Write a date, such as 2024-01-31."


def likely_dates(text: pa.Array, order: str | None) -> Records:
    """Parse dates with the day first in case of doubt, which is enough to tell days apart."""
    try:
        return parse_dates(text, order)
    except DateOrderError:
        return parse_dates(text, "dmy")


def parse_dates(text: pa.Array, order: str | None) -> Records:
    """Parse a column as datetime64[s], with NaT where a cell is no date."""
    with suppress(pa.ArrowInvalid):
        given = pc.if_else(pc.equal(text, ""), None, text)
        # Arrow words an error for every cell that it cannot read, so try a few first.
        given.drop_null()[:100].cast(pa.timestamp("us"))
        stamps = given.cast(pa.timestamp("us"))
        return stamps.to_numpy(zero_copy_only=False).astype("datetime64[s]")
    # Timestamps are nearly all different, but their hours repeat, and so do their minutes.
    hours, minutes = _split_at_minutes(text)
    stamps, index = distinct(hours)
    stamps = [unicodedata.normalize("NFKC", stamp) for stamp in stamps]
    days = [_HOUR.sub(" ", stamp).strip(" ,") for stamp in stamps]
    different = list(dict.fromkeys(days))
    order = order or _find_order(different)
    midnight = {day: _seconds(day, order) for day in different}
    clock = [60 * parse_time(found[1]) if (found := _HOUR.search(s)) else 0.0 for s in stamps]
    seconds = (np.array([midnight[day] for day in days]) + clock)[index]
    seconds += parse_each(minutes, _past_the_hour)
    dates = np.round(np.nan_to_num(seconds)).astype(np.int64).astype("datetime64[s]")
    return np.where(np.isnan(seconds), np.datetime64("NaT", "s"), dates)


def _split_at_minutes(text: pa.Array) -> tuple[pa.Array, pa.Array]:
    """Split "1/2/2024 8:30:15 PM" into "1/2/2024 8:00 PM" and "30:15"."""
    halves = pc.split_pattern(
        pc.binary_join_element_wise(text.cast(pa.string()), "", ":"), ":", max_splits=1
    )
    head, tail = pc.list_element(halves, 0), pc.list_element(halves, 1)
    rest = pc.utf8_rtrim(pc.utf8_ltrim(tail, "0123456789:.,"), ":")
    hours = pc.if_else(pc.equal(tail, ""), head, pc.binary_join_element_wise(head, rest, ":00"))
    return hours, pc.utf8_slice_codeunits(tail, 0, 5)


def _past_the_hour(text: str) -> float:
    found = re.match(r"([0-5]\d)(?::([0-5]\d))?|$", text)
    return 60 * int(found[1] or 0) + int(found[2] or 0) if found else math.nan


def _find_order(days: list[str]) -> str:
    found = [match for day in days if (match := _YEAR_LAST.fullmatch(day))]
    read = {
        order: np.array([_seconds(match[0], order) for match in found])
        for order in ("dmy", "mdy", "ymd")
    }
    valid = {order: ~np.isnan(seconds) for order, seconds in read.items()}
    # Read year last, a month of dates such as 24-03-15 would lie scattered over thirty years.
    if len(found) > 2 and valid["ymd"].all():
        spans = [np.ptp(read[order]) for order in ("dmy", "mdy") if valid[order].all()]
        if 5 * np.ptp(read["ymd"]) < min(spans, default=math.inf):
            return "ymd"
    day_first = np.flatnonzero(valid["dmy"] & ~valid["mdy"])
    month_first = np.flatnonzero(valid["mdy"] & ~valid["dmy"])
    if len(day_first) and len(month_first):
        raise DateOrderError(
            f"{found[day_first[0]][0]} has the day first, "
            f"but {found[month_first[0]][0]} has the month first"
        )
    if len(month_first):
        return "mdy"
    # With points between its parts, a date has the day first wherever it is written so.
    doubtful = [m[0] for m in found if int(m[1]) != int(m[3]) and m[2] != "."]
    if doubtful and not len(day_first) and valid["dmy"].any():
        raise DateOrderError(
            f"{doubtful[0]} could have the day or the month first, and no row shows which"
        )
    return "dmy"


def _seconds(text: str, order: str) -> float:
    """Parse a date as seconds since 1970, or NaN."""
    if found := _YEAR_LAST.fullmatch(text):
        parts = dict(zip(order, (found[1], found[3], found[4]), strict=True))
        return _from_parts(parts["y"], parts["m"], parts["d"])
    if found := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:\.0|T?\d{6}Z?)?", text):
        return _from_parts(*found.groups())
    if found := re.fullmatch(r"(?:[^\W\d]+,? )?(\d{4})\D{1,2}(\d\d?)\D{1,2}(\d\d?)\D*", text):
        return _from_parts(*found.groups())
    if re.fullmatch(r"\d+([.,]\d+)?", text):
        return _from_count(float(text.replace(",", ".")))
    return _from_words(text)


def _from_parts(year: str, month: str | int, day: str) -> float:
    century = 0 if len(year) > 2 else 2000 if int(year) < 70 else 1900
    try:
        return (dt.date(century + int(year), int(month), int(day)) - _EPOCH).days * _DAY
    except (ValueError, OverflowError):
        return math.nan


def _from_count(count: float) -> float:
    """Read a spreadsheet's count of days, or Unix seconds or milliseconds, where plausible."""
    if 30_000 <= count < 70_000:
        return (count - _SERIAL_OF_EPOCH) * _DAY
    return next((count / unit for unit in (1, 1000) if 6e8 <= count / unit < 4e9), math.nan)


def _from_words(text: str) -> float:
    """Parse a date such as "31 Jan 2024", "Wednesday, January 31st, 2024" or "31-Jan-24"."""
    words = [squash(word) for word in re.findall(r"[^\W\d]{3,}", text)]
    months = [
        number
        for word in words
        for number, starts in enumerate(_MONTHS, 1)
        if word.startswith(tuple(starts.split()))
    ]
    numbers = re.findall(r"\d+", text)
    if not months or len(numbers) != 2:
        return math.nan
    day, year = sorted(numbers, key=lambda number: len(number) > 2)
    # The last, since a weekday such as mardi comes before the month.
    return _from_parts(year, months[-1], day)

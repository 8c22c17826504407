"""Read orders' own windows as minutes after midnight, and the dates that are written in them."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from planner.io.orders.cells import as_text, days_of, has, is_blank, with_column
from planner.io.orders.columns import WINDOW
from planner.io.orders.slots import is_noon_or_midnight, slot_ends, slot_start
from planner.io.tables import Reading, Table
from planner.io.tables.cells import distinct, matches, no_value
from planner.io.tables.dates import NO_YEAR, DateOrderError, likely_dates, parse_dates
from planner.io.tables.headers import squash, unit_of, words_of
from planner.io.tables.local_time import UNIX, offsets, on_local_clock
from planner.io.tables.times import LEADING_ZERO, parse_times
from planner.io.tables.usual_names import DELIVERY_DATE
from planner.model.arrays import Bools, Floats, Records
from planner.model.calendar import DAY_MINUTES
from planner.model.errors import InputError

END_OF_SLOT = np.inf
"""A day's order has this `latest` if its slot gives only a start. An empty `latest` is NaN."""

_ENDS = ("earliest", "latest")
_ASK = "Set time_zone in the config to the depot's, such as Europe/London."
_DATED = (
    r"\d[-/.] ?\d\d?[-/.] ?\d\d|\d{4}[-/.]\d+[-/.]|\d[ ,T]+\d\d?:|\pL{3}.* \d\d?:|\pL{3}.* \d{4}$"
)
_SERIAL = r"^[3-6]\d{4}([.,]\d+)?$"
"""A spreadsheet writes a date as such a count of days."""
_NO_DATE = r"^(1899|190[04]|1970)-"
"""Spreadsheets and databases put these years before a time that has no date."""


def read_windows(table: Table, reading: Reading, notes: list[str], *, history: bool) -> Table:
    """Turn `earliest`, `latest` and `slot` into the first two, and date the orders by them.

    A cell that is no time is marked as unreadable, and its text is kept in `slot`.
    """
    if not any(name in table for name in WINDOW):
        return table
    table, garbled, start_only = _with_slots_split(table)
    text = {end: _tidied(as_text(table, end)) for end in _ENDS}
    text = _local(table, text, reading, notes, history)
    hhmm = bool(matches(text["earliest"], LEADING_ZERO).any())
    dated = {end: _is_dated(text[end], table.headers.get(end, "")) for end in _ENDS}
    stamps = {end: pc.if_else(pa.array(dated[end]), text[end], "") for end in _ENDS}
    days = {end: likely_dates(stamps[end], reading.date_order).astype("M8[D]") for end in _ENDS}
    faults = np.where(garbled, table.get("slot", ""), "")
    for end in (end for end in _ENDS if end in table):
        minutes = _minutes(text[end], dated[end], table.headers[end], reading, hhmm)
        whole_day = ~np.isnat(days[end]) & ~matches(text[end], f":|{UNIX}|^\\d+[.,]\\d+$")
        minutes[whole_day] = np.nan
        bad = ~(minutes >= 0) & ~no_value(text[end]) & ~whole_day
        faults = np.where(bad & (faults == ""), table[end], faults)
        if end == "latest":
            later = (days[end] - days["earliest"]) / np.timedelta64(1, "D")
            minutes = np.where(
                later > 0, np.minimum(minutes + DAY_MINUTES * later, 2 * DAY_MINUTES - 1), minutes
            )
            minutes = np.where(later < 0, minutes + DAY_MINUTES * later, minutes)
            minutes[start_only & (not history)] = END_OF_SLOT
        table = with_column(table, end, minutes, table.headers[end], bad)
    header = table.headers.get("slot", "")
    table = with_column(table, "slot", faults.astype(object), header, garbled)
    if not header:
        table = replace(table, headers={k: v for k, v in table.headers.items() if k != "slot"})
    return _dated(
        table, pc.if_else(pa.array(dated["earliest"]), *stamps.values()), reading, history
    )


def check_times(table: Table) -> None:
    """Refuse the first window that could not be read."""
    for index, fault in time_faults(table)[:1]:
        raise table.error(index, fault)


def time_faults(table: Table) -> list[tuple[int, str]]:
    """Give the first row of each column whose window could not be read, and word its fault."""
    faults = []
    for name in (name for name in ("slot", *_ENDS) if name in table):
        for index in np.flatnonzero(table.unreadable[name])[:1]:
            cell, cure = table["slot"][index][:60], "Write a time of day, such as 08:30."
            if is_noon_or_midnight(cell):
                cure = (
                    "It may end at noon or at midnight. Write it on the 24-hour clock, such as "
                    "09:00-12:00 or 21:00-24:00."
                )
            elif name == "slot" or table.headers[name] == table.headers.get("slot"):
                cure = "Write one window, such as 09:00-11:00, or set demand.columns.slot to none."
            more = int(table.unreadable[name].sum()) - 1
            rest = f" {more:,} more row(s) have such a fault." if more else ""
            faults.append((int(index), f"{table.headers[name]} is {cell!r}. {cure}{rest}"))
    return faults


def dated_by_windows(table: Table) -> bool:
    """Tell whether the dates are those of the windows: written in them, or booked with them."""
    if "date" not in table:
        return False
    booked = DELIVERY_DATE.search(squash(table.headers["date"])) and has(table, *_ENDS).any()
    return bool(booked) or table.headers["date"] in map(table.headers.get, WINDOW)


def _with_slots_split(table: Table) -> tuple[Table, Bools, Bools]:
    """Give a slot's ends to a row that has none, and mark garbled slots and start-only ones."""
    if "slot" not in table:
        return table, np.zeros(len(table), dtype=bool), np.zeros(len(table), dtype=bool)
    slots, index = distinct(as_text(table, "slot"))
    ends = [slot_ends(slot) for slot in slots]
    starts = [None if pair else slot_start(slot) for slot, pair in zip(slots, ends, strict=True)]
    ends = [(start, "") if start else pair for start, pair in zip(starts, ends, strict=True)]
    own = has(table, *_ENDS)
    for place, end in enumerate(_ENDS):
        cells = np.array([pair[place] if pair else "" for pair in ends], dtype=object)[index]
        header = table.headers.get(end, table.headers["slot"])
        table = with_column(table, end, np.where(own, table.get(end, ""), cells), header)
    garbled = np.array([pair is None for pair in ends], dtype=bool)[index]
    start_only = np.array([start is not None for start in starts], dtype=bool)[index]
    return table, garbled & ~own, start_only & ~own


def _tidied(text: pa.Array) -> pa.Array:
    """Remove what a spreadsheet adds: a date before a time, and separators in a Unix time."""
    grouped = pa.array(matches(text, r"^\d([,.'\pZ]\d{3}){3,4}$"))
    text = pc.if_else(grouped, pc.replace_substring_regex(text, r"\D", ""), text)
    return pc.replace_substring_regex(text, _NO_DATE + r"\d\d-\d\d[ T]", "")


def _is_dated(text: pa.Array, header: str) -> Bools:
    serial = matches(text, _SERIAL) & (unit_of(header) is None)
    return matches(text, _DATED) | matches(text, UNIX) | serial


def _minutes(text: pa.Array, dated: Bools, header: str, reading: Reading, hhmm: bool) -> Floats:
    minutes = np.full(len(text), np.nan)
    plain = text.filter(~dated)
    minutes[~dated] = parse_times(plain, reading.decimal, bare_hours=False, hhmm=hhmm)
    if unit := unit_of(header):
        counts = matches(text, r"^\d+([.,]\d+)?$") & ~dated & (not hhmm)
        counted = pc.replace_substring(text.filter(counts), ",", ".").cast(pa.float64())
        minutes[counts] = counted.to_numpy() * unit
    stamps = likely_dates(text.filter(dated), reading.date_order)
    minutes[dated] = (stamps - stamps.astype("M8[D]")) / np.timedelta64(1, "m")
    # The time still counts after a date that is not whole, as in Tue 3 Mar 09:00.
    rest = dated & np.isnan(minutes)
    clocks = pc.replace_substring_regex(text.filter(rest), r"^.*?[ ,T](\d\d?:)", r"\1")
    minutes[rest] = parse_times(clocks, reading.decimal, bare_hours=False)
    return minutes


def _local(
    table: Table, text: dict[str, pa.Array], reading: Reading, notes: list[str], history: bool
) -> dict[str, pa.Array]:
    """Put the cells on the depot's clock. A history needs only dates, and asks for no time zone."""
    ahead = {end: offsets(text[end]) for end in _ENDS}
    for end in _ENDS:
        if {"utc", "gmt"} & set(words_of(table.headers.get(end, ""))):
            ahead[end][np.isnan(ahead[end]) & ~no_value(text[end])] = 0.0
    if reading.time_zone:
        return {
            end: _converted(table, end, text[end], ahead[end], reading, history) for end in _ENDS
        }
    if history:
        return text
    for end in _ENDS:
        for index in np.flatnonzero(matches(text[end], UNIX))[:1]:
            cell = f"{table.headers[end]} is {table[end][index]}"
            raise table.error(index, f"{cell}, a Unix time. {_ASK}")
    zoned = [(end, index) for end in _ENDS for index in np.flatnonzero(~np.isnan(ahead[end]))]
    if not zoned:
        return text
    days = {end: likely_dates(text[end], reading.date_order).astype("M8[D]") for end in _ENDS}
    first_of_day: dict[str, tuple[str, np.intp]] = {}
    for end, index in zoned:
        same_day = first_of_day.setdefault(str(days[end][index]), (end, index))
        # Summer time may move the offset of another date by an hour.
        for (first, at), most in ((same_day, 0), (zoned[0], 60)):
            if abs(ahead[end][index] - ahead[first][at]) > most:
                cells = f"{table[end][index]!r} has another offset than {table[first][at]!r}"
                raise table.error(index, f"{table.headers[end]} {cells}. {_ASK}")
    if not any(ahead[end][index] for end, index in zoned):
        notes.append(f"the windows are in UTC, and were taken as the depot's own times. {_ASK}")
    return text


def _converted(
    table: Table, end: str, text: pa.Array, ahead: Floats, reading: Reading, history: bool
) -> pa.Array:
    """A time with an offset and no date takes the order's, which settles summer time."""
    known = ~np.isnan(ahead)
    if not known.any() or not reading.time_zone:
        return text
    dated = _is_dated(text, "")
    stamps = _sure_dates(table, pc.if_else(pa.array(known & dated), text, ""), reading)
    if (bare := known & ~dated).any() and "date" in table:
        clock = parse_times(text.filter(bare), reading.decimal, bare_hours=False)
        dates = table["date"][bare]
        if dates.dtype == object:
            dates = _sure_dates(table, pa.array(dates, pa.string()), reading)
        stamps[bare] = dates.astype("M8[D]") + (60 * clock).round().astype("m8[s]")
    for index in () if history else np.flatnonzero(bare & np.isnat(stamps))[:1]:
        raise table.error(
            index,
            f"{table.headers[end]} is {table[end][index]!r}, and without a date its time in "
            f"{reading.time_zone} is not known. Add the date, or write the local time.",
        )
    local = pa.array(on_local_clock(stamps, ahead, reading.time_zone), from_pandas=True)
    return pc.coalesce(local.cast(pa.string()), text)


def _sure_dates(table: Table, text: pa.Array, reading: Reading) -> Records:
    try:
        return parse_dates(text, reading.date_order).copy()
    except DateOrderError as doubt:
        cure = "Set demand.date_order to dmy (day first) or mdy (month first)."
        raise InputError(f"{table.path}: {doubt}. {cure}") from None


def _dated(table: Table, stamps: pa.Array, reading: Reading, history: bool) -> Table:
    """A window's date is that of the delivery, so it comes before a date of ordering."""
    ordering = "date" in table and table.headers["date"] == table.headers.get("ordered")
    settled = "date" in table and not ordering and (history or "date" in reading.columns)
    if settled or reading.columns.get("date", "") is None:
        return table
    dates = _sure_dates(table, stamps, reading) if history else stamps.to_numpy(False)
    taken = ~np.isnat(days_of(dates, reading.date_order))
    if not history:  # A date that is not whole is kept where there is no other, to be reported.
        taken |= matches(stamps, NO_YEAR) & ~has(table, "date")
    if not taken.any():
        return table
    header = table.headers.get("earliest") or table.headers["latest"]
    if "date" not in table:
        return with_column(table, "date", dates, header, ~taken & ~no_value(stamps) & history)
    # Among the days of delivery, a day of ordering would pass for one more.
    dates = np.where(taken, dates, "" if ordering and not history else table["date"])
    return with_column(table, "date", dates, header, table.unreadable["date"] & is_blank(dates))

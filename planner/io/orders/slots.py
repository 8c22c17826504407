"""Split a window that is written in one cell into its two ends."""

import re
import unicodedata

_CLOCK = r"(?:\d{1,2}(?:[:.h]?\d\d)?(?::\d\d)? ?(?:[ap]\.?m?\.?|h|hrs|uhr)?|noon)"
_DATE = r"(?:(?P<date>.+?)(?:[ ,|@]+|(?<=\d)t))??"
_OFFSET = r" ?(?P<offset>z|utc|[+-]\d\d:?\d\d)?"
_TO = r" ?(?:[-–—~]|to|and|until|till|bis|tot|à) ?"
_RANGE = re.compile(
    rf"{_DATE}(?:between |from )?(?P<start>{_CLOCK}){_TO}(?P<end>{_CLOCK}){_OFFSET}", re.IGNORECASE
)
_OPEN = re.compile(
    rf"{_DATE}(?:(?P<after>after|from|not before)|before|by|until|not after) "
    rf"(?P<clock>{_CLOCK}){_OFFSET}",
    re.IGNORECASE,
)
_START = re.compile(rf"{_DATE}(?P<clock>{_CLOCK}){_OFFSET}", re.IGNORECASE)
_DAY_ONLY = re.compile(
    r"(?:mon|tue|wed|thu|fri|sat|sun)[^:]*|[^:]*\d{4}[^:]*|\d+[-/.]\d+[-/.]\d+|", re.IGNORECASE
)
_TWO_STAMPS = re.compile(
    r"(.*\d{4}.*:\d\d.*?)(?: - | to | ?[–—] ?|/(?=\d{4}-))(.*\d{4}.*:\d\d.*)", re.IGNORECASE
)
_ANY_TIME = re.compile(
    r"any ?(time)?|all[ -]?day|flexible|asap|as soon as possible\.?|none|null|n/?a|[-–—]?",
    re.IGNORECASE,
)
_TIME_FRAME = re.compile(r'time_from"[^"]*"([^"]*)".*?time_to"[^"]*"([^"]*)"')
"""WooCommerce's Order Delivery keeps a slot as a record, which is exported as PHP or JSON."""
_PARTS = re.compile(r"(\d\d?)[:.h]?(\d\d)?(:\d\d)? ?([ap])?.*")
_LONGEST = 90


def slot_ends(slot: str) -> tuple[str, str] | None:
    """Return the start and the end as a column of times has them, "" if open; None if no slot."""
    slot = _plain(slot)
    if len(slot) > _LONGEST or is_noon_or_midnight(slot):
        return None
    if _ANY_TIME.fullmatch(slot):
        return "", ""
    if found := _TWO_STAMPS.fullmatch(slot):
        return found[1], found[2]
    if found := _RANGE.fullmatch(slot):
        ends = _clocks(found["start"], found["end"])
    elif found := _OPEN.fullmatch(slot):
        clock = _clocks(found["clock"], found["clock"])[0]
        ends = (clock, "") if found["after"] else ("", clock)
    else:
        return None
    date, offset = (found["date"] or "").strip(" ,-–"), found["offset"] or ""
    if _RANGE.fullmatch(
        date.removesuffix(" or").removesuffix(" and").rstrip(";")
    ) and not re.search(r"\d[-/.]\d+[-/.]\d", date):
        return None  # a second window, where a date was looked for
    start, end = (f"{date} {clock}{offset}".strip() if clock else "" for clock in ends)
    return start, end


def slot_start(slot: str) -> str | None:
    """Find the time in a slot that is named by its start alone, such as 17:00 or Tue 5pm."""
    slot = _plain(slot)
    if len(slot) > _LONGEST or is_noon_or_midnight(slot):
        return None
    found = _START.fullmatch(slot)
    if not found or found["clock"].isdecimal():  # A bare 2 may be the day's second slot.
        return None
    date = (found["date"] or "").strip(" ,-–")
    # Any other words may turn the meaning round, as in "latest 17:00".
    if not _DAY_ONLY.fullmatch(date):
        return None
    return f"{date} {_clocks(found['clock'], found['clock'])[0]}{found['offset'] or ''}".strip()


def is_range(cell: str) -> bool:
    """Tell whether a cell has two times of day. Bare numbers, as in 3-5, may count days."""
    clock = re.search(r"\d[:.h]\d\d|\d ?([ap]\.?m|uhr)|\dh ?[-–à]", cell, re.IGNORECASE)
    return bool(clock) and (all(slot_ends(cell) or [""]) or is_noon_or_midnight(cell))


def is_noon_or_midnight(slot: str) -> bool:
    """Many write 12am for noon, so it is midnight only after a start that is clear, as 9pm is."""
    slot = _plain(slot)[:_LONGEST]
    if found := _RANGE.fullmatch(slot):
        hour, _, half = _parts(found["start"])
        return not half and 0 < hour <= 12 and _parts(found["end"])[::2] == (0, "a")
    found = _OPEN.fullmatch(slot)
    return bool(found and not found["after"] and _parts(found["clock"])[::2] == (0, "a"))


def _plain(slot: str) -> str:
    if found := _TIME_FRAME.search(slot[:500]):
        slot = " - ".join(found.groups())
    return " ".join(unicodedata.normalize("NFKC", slot).split())


def _clocks(start: str, end: str) -> tuple[str, str]:
    """Put both ends on the 24-hour clock. One's am or pm settles the other's, as in 2-4pm."""
    (first, first_rest, first_half), (last, last_rest, last_half) = _parts(start), _parts(end)
    if last_half == "p" and not first_half and first + 12 <= last:
        first += 12
    if last_half == "a" and last == 0 and first:
        last = 24
    elif not last_half and last < first < last + 12 and (first <= 12 or first_half):
        last += 0 if end.startswith("0") else 12
    elif end.startswith("00") and last_rest == ":00" and first:
        last = 24
    return f"{first:02d}{first_rest}", f"{last:02d}{last_rest}"


def _parts(clock: str) -> tuple[int, str, str]:
    """Return the hour, what follows it, and "a", "p" or "" for the half of the day."""
    clock = re.sub(r"^(\d)(\d\d)(?!\d)", r"\1:\2", clock.lower())
    found = _PARTS.fullmatch(clock)
    if not found:
        return 12, ":00", "p"
    hour, half = int(found[1]), found[4] or ""
    if half and hour <= 12:
        hour = hour % 12 + 12 * (half == "p")
    return hour, f":{found[2] or '00'}{found[3] or ''}", half

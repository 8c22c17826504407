"""Parse times of day and durations into minutes."""

import math
import re
import unicodedata

import numpy as np
import pyarrow as pa

from planner.io.tables.cells import matches, parse_each
from planner.io.tables.numbers import parse_number, parse_numbers
from planner.io.tables.usual_names import UNITS
from planner.model.arrays import Floats

_TIME = re.compile(
    r"(?:.*\d{2}[ t,]+(?=\d\d?:))?"  # a date before it
    r"(?P<hour>\d{1,2})(?:[:.h](?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:[.,]\d+)?))?)?"
    r" ?(?:(?P<half>[ap])\.? ?m?\.?|h|hrs|uhr)? ?(?:z|utc|[+-]\d\d:?\d\d)?"
)
LEADING_ZERO = r"^0[0-9]{3}$"
"""A number such as 0830 can only be hours and minutes."""
_STOPWATCH = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")
_AMOUNT = re.compile(r"(\d+(?:[.,]\d+)?) ?([a-z]*)\.? ?")


def parse_time(text: str) -> float:
    """Parse 08:30, 8:30 pm, 8h30 or 8am, or give NaN. After midnight, hours go on past 24."""
    text = unicodedata.normalize("NFKC", text).strip().lower()
    found = _TIME.fullmatch({"noon": "12:00"}.get(text, text))
    if not found:
        return math.nan
    hour = int(found["hour"])
    if found["half"] and hour <= 12:
        hour = hour % 12 + 12 * (found["half"] == "p")
    if hour >= 48 or (found["half"] == "a" and hour > 12):
        return math.nan
    seconds = float((found["second"] or "0").replace(",", "."))
    return 60 * hour + int(found["minute"] or 0) + seconds / 60


def parse_duration(text: str) -> float:
    """Parse 90min, 1.5 h, 1h30, PT1H30M or 1:30 (hours and minutes), or give NaN."""
    text = unicodedata.normalize("NFKC", text).strip().lower().removeprefix("pt")
    if watch := _STOPWATCH.fullmatch(text):
        days, hours, minutes, seconds = (parse_number(part or "0") for part in watch.groups())
        return 1440 * days + 60 * hours + minutes + seconds / 60
    if not text or _AMOUNT.sub("", text):
        return math.nan
    total, unit = 0.0, math.nan
    for amount, word in _AMOUNT.findall(text):
        unit = {**UNITS, "m": 1.0, "": unit / 60}.get(word, math.nan)
        total += parse_number(amount) * unit
    return total


def parse_times(
    text: pa.Array, decimal: str | None, bare_hours: bool, hhmm: bool = False
) -> Floats:
    """A plain number in a column of times is minutes after midnight, or with `bare_hours`, hours.

    With `hhmm`, or where a cell has a leading zero, 1200 is noon.
    """
    values = parse_numbers(text, decimal)
    plain = ~np.isnan(values)
    numbers = values[plain]
    military = (numbers % 1 == 0) & (numbers % 100 < 60) & (numbers >= 0) & (numbers <= 2400)
    if ((numbers >= 0) & (numbers <= 1)).all() and (numbers % 1).any():
        # A spreadsheet that loses a cell's format shows the time as a share of the day.
        values = np.round(values * 86400) / 60
    elif military.all() and (hhmm or matches(text, LEADING_ZERO).any()):
        values = values // 100 * 60 + values % 100
    elif bare_hours:
        values[plain] = parse_each(text.filter(plain), _bare_clock)
    values[~plain] = parse_each(text.filter(~plain), parse_time)
    return values


def _bare_clock(text: str) -> float:
    """9 and 9.30 are clear. 600 is not: it could be 06:00, or 600 minutes."""
    return parse_time(text.removesuffix(".0")) if parse_number(text) <= 24 else math.nan


def parse_durations(text: pa.Array, decimal: str | None, unit: float) -> Floats:
    """A plain number in a column of durations counts `unit` minutes."""
    values = parse_numbers(text, decimal) * unit
    worded = np.isnan(values)
    values[worded] = parse_each(text.filter(worded), parse_duration)
    return values

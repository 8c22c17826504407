"""The `calendar` block holds what differs on single dates, and when a cycle starts."""

import datetime as dt
import difflib
import functools
import re
from collections.abc import Callable, Mapping
from typing import Annotated, Self

from pydantic import BeforeValidator, PlainSerializer, PlainValidator, model_validator

from planner.io.config.block import Block, KeyFault
from planner.io.config.fleet import VehicleCount
from planner.io.config.values import Date, Positive, parse_date
from planner.model.calendar import monday_of
from planner.model.dates import FIRST_WEEK, Dates, spoken, week_dates

_MOST_DAYS = 366
_ISO_WEEK = re.compile(r"(\d{4})-?W(\d\d?)", re.IGNORECASE)


def parse_week(value: object) -> dt.date:
    """Give the Monday of a week that is written as 2027-W01, or as any date in it."""
    text = str(value).strip()
    if match := _ISO_WEEK.fullmatch(text):
        try:
            return dt.date.fromisocalendar(int(match[1]), int(match[2]), 1)
        except ValueError:
            raise ValueError(f"{match[1]} has no week {match[2]}. Give one that it has") from None
    try:
        return monday_of(parse_date(text))
    except ValueError:
        raise ValueError(
            f"'{value}' is not a week. Write a date in it, such as 2027-01-04, or 2027-W01"
        ) from None


def _parse_dates(value: object) -> tuple[dt.date, ...]:
    """Parse a list of dates, weeks, and runs such as `2026-12-24 to 2027-01-01`."""
    dates: set[dt.date] = set()
    for item in value if isinstance(value, list | tuple) else str(value).split(","):
        if _ISO_WEEK.fullmatch(text := str(item).strip()):
            dates.update(week_dates(parse_week(text)))
            continue
        ends = [parse_date(end) for end in re.split(r"\s*(?:\.\.|\sto\s)\s*", text, maxsplit=1)]
        if not 0 <= (days := (ends[-1] - ends[0]).days) < _MOST_DAYS:
            raise ValueError(f"'{text}' must run forwards, for a year at most. Correct its dates")
        dates.update(ends[0] + dt.timedelta(day) for day in range(days + 1))
    return tuple(sorted(dates))


def _keyed_by(parse: Callable[[object], dt.date], example: str) -> BeforeValidator:
    def keyed(value: object) -> dict[str, object]:
        if not isinstance(value, Mapping):
            raise ValueError(f"this must be a block, such as {example}")
        found: dict[str, object] = {}
        for key, item in value.items():
            if (date := str(parse(key))) in found:
                raise ValueError(f"{key} is given twice. Keep one")
            found[date] = item
        return found

    return BeforeValidator(keyed)


def _parse_region(value: object) -> str:
    import holidays

    text = "NO" if value is False else str(value).strip()  # YAML readers take Norway for false.
    country, _, part = text.partition("-")
    known = holidays.list_supported_countries()
    if (country := country.upper()) not in known:
        raise ValueError(
            f"'{text}' is not a country whose holidays are known. Give its two-letter ISO code, "
            "such as NL or US-IL, or list the dates in calendar.closed"
        )
    parts = {name.upper(): name for name in known[country]}
    if part and part.upper() not in parts:
        near = difflib.get_close_matches(part.upper(), parts, n=60, cutoff=0)
        cure = f"Give {country} alone" + (
            f", or with one of {', '.join(sorted(near))}" * bool(near)
        )
        raise ValueError(f"{country} has no subdivision '{part}'. {cure}")
    return f"{country}-{parts[part.upper()]}" if part else country


@functools.lru_cache(maxsize=256)
def _holidays(region: str, year: int) -> Mapping[dt.date, str]:
    import holidays

    country, _, part = region.partition("-")
    # The language is stated, since the default would follow the machine's locale.
    return dict(holidays.country_holidays(country, part or None, years=year, language="en_US"))


DateList = Annotated[
    tuple[dt.date, ...],
    PlainValidator(_parse_dates),
    PlainSerializer(lambda dates: list(map(str, dates))),
]


def _by_type(value: object) -> object:
    return value if isinstance(value, Mapping) else {"": value}


Counts = Annotated[
    dict[str, VehicleCount],
    BeforeValidator(_by_type),
    PlainSerializer(lambda counts: counts.get("", counts)),
]
"""A bare number has the key "", and is for the whole fleet."""


class CalendarConfig(Block):
    holidays: Annotated[str, PlainValidator(_parse_region)] | None = None
    closed: DateList | None = None
    open: DateList | None = None
    vehicles: Annotated[dict[str, Counts], _keyed_by(parse_date, "{2027-01-07: 6}")] | None = None
    scale: Annotated[dict[str, Positive], _keyed_by(parse_week, "{2027-W47: 1.4}")] | None = None
    first_week: Date | None = None

    @model_validator(mode="after")
    def _dates_agree(self) -> Self:
        for date in sorted(set(self.closed or ()) & set(self.open or ())):
            raise KeyFault("open", f"{date} is also under closed. Keep one")
        if (first := self.first_week) and first != monday_of(first):
            cure = f"Give the Monday on which week 1 starts, such as {monday_of(first)}"
            raise KeyFault("first_week", f"{spoken(first)} is not a Monday. {cure}")
        for date, counts in self.fleets.items():
            if any(counts.values()) and (why := self.dates.why_closed(date)):
                cure = "Take it out of closed" if why == "closed" else "Add it to calendar.open"
                raise KeyFault(f"vehicles.{date}", f"that date is {why}. {cure}, or remove this")
        return self

    @property
    def fleets(self) -> dict[dt.date, dict[str, int]]:
        return {parse_date(date): counts for date, counts in (self.vehicles or {}).items()}

    @property
    def dates(self) -> Dates:
        return Dates(
            self.first_week or FIRST_WEEK,
            functools.partial(_holidays, self.holidays) if self.holidays else Dates.holidays,
            frozenset(self.closed or ()),
            frozenset(self.open or ()),
            {parse_date(monday): factor for monday, factor in (self.scale or {}).items()},
        )

"""Each kind of value in a config is read from text and written back as text."""

import math
import re
from collections.abc import Mapping
from datetime import date, datetime
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    GetPydanticSchema,
    PlainSerializer,
    PlainValidator,
    ValidationInfo,
)

from planner.io.tables import Frame, Several, Source, table_source, times
from planner.model.calendar import DAY_MINUTES, WEEKDAYS, in_order, weekday_after
from planner.model.clock import hhmm
from planner.model.rules import ALL_DAY, AutoVisits, VisitRange, Visits, Width

FULL_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def parse_duration(value: object) -> float:
    try:
        return float(str(value))
    except ValueError:
        minutes = times.parse_duration(str(value))
    if math.isnan(minutes):
        raise ValueError(f"'{value}' is not a duration. Write minutes, or text such as 3h or 90min")
    return minutes


def parse_clock(value: object) -> float:
    """A bare number is refused: 8.50 could be 08:30 or 08:50, and 600 could be 06:00 or 10:00."""
    minutes = times.parse_time(str(value))
    if re.fullmatch(r"[\d.]+", str(value)) or not (minutes <= DAY_MINUTES and minutes % 1 == 0):
        raise ValueError(f"'{value}' is not a time of day. Write HH:MM, from 00:00 to 24:00")
    return float(minutes)


def parse_weekday(value: object) -> str:
    text = str(value).strip().removesuffix(".").lower()
    for short, full in zip(WEEKDAYS, FULL_NAMES, strict=True):
        if len(text) >= 2 and full.startswith(text):
            return short
    raise ValueError(f"'{value}' is not a day. Write one of {', '.join(WEEKDAYS)}")


def parse_weekdays(value: object) -> tuple[str, ...]:
    """Parse a list, or text such as `Mon, Wed` or `Mon-Fri`, into the order of the week."""
    days: list[str] = []
    for item in value if isinstance(value, list | tuple) else str(value).split(","):
        ends = [parse_weekday(end) for end in re.split("[-–]", str(item), maxsplit=1)]
        days.append(ends[0])
        while days[-1] != ends[-1]:
            days.append(weekday_after(days[-1], 1))
    for day in days:
        if days.count(day) > 1:
            raise ValueError(f"{day} is listed twice. Keep one")
    return tuple(in_order(days))


def parse_date(value: object) -> date:
    """The year must come first: a config has no other rows to settle 03/04 by."""
    try:
        return datetime.fromisoformat(str(value)).date()
    except ValueError:
        match = re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", str(value))
    if not match:
        raise ValueError(f"'{value}' is not a date. Write it as year-month-day, such as 2025-03-31")
    try:
        return date(*map(int, match.groups()))
    except ValueError as fault:
        raise ValueError(f"there is no date {value}: the {fault}. Correct it") from None


def parse_width(value: object) -> Width:
    if re.fullmatch(r"all([-_ ]?day)?|day", str(value).lower()):
        return ALL_DAY
    return whole_minutes(parse_duration(value))


def whole_minutes(minutes: float) -> float:
    if not (minutes >= 1 and minutes % 1 == 0):
        raise ValueError(f"{minutes:g} must be a whole number of minutes, 1 or more")
    return minutes


def parse_visits(value: object) -> Visits:
    if isinstance(value, Mapping):
        for key in value.keys() - {"min", "max"}:
            raise ValueError(f"unknown key '{key}'. A range of visits has min and max")
        least = _visit_count(value.get("min", 1))
        most = _visit_count(value["max"]) if "max" in value else None
        if most is not None and least > most:
            raise ValueError(f"min is {least}, which is above the max of {most}. Swap them")
        return VisitRange(least, most)
    text = str(value).lower().replace(" ", "")
    if match := re.fullmatch(r"auto([+-]\d)?", text):
        return AutoVisits(int(match[1] or 0))
    return "all" if text == "all" else VisitRange(_visit_count(value), _visit_count(value))


def _visit_count(value: object) -> int:
    if not re.fullmatch(r"0*[1-9]\d{0,3}(\.0*)?", str(value)):
        raise ValueError(
            f"'{value}' is not a number of visits. Write a whole number from 1, "
            "auto, auto+1, all, or a range such as {min: 1, max: 3}"
        )
    return int(float(str(value)))


def write_visits(visits: Visits) -> object:
    if isinstance(visits, AutoVisits):
        return f"auto{visits.plus:+d}" if visits.plus else "auto"
    if isinstance(visits, str):
        return visits
    if visits.least == visits.most:
        return visits.least
    return {"min": visits.least} | ({} if visits.most is None else {"max": visits.most})


def parse_path(value: object, info: ValidationInfo) -> Path:
    if not isinstance(value, str | Path) or not str(value) or "\0" in str(value):
        raise ValueError("this must be the name of a file")
    folder: Path = info.context["folder"] if info.context else Path()
    path = folder / (Path(value).expanduser() if str(value).startswith("~/") else value)
    if "\\" in str(value) and not path.exists():  # written on Windows, and run elsewhere
        path = folder / str(value).replace("\\", "/")
    return path.resolve()


def parse_table(value: object, info: ValidationInfo) -> Source:
    if isinstance(value, pd.DataFrame | Frame):
        return table_source(value, str(info.field_name))
    return parse_path(value, info)


def parse_tables(value: object, info: ValidationInfo) -> Source:
    """Accept what `parse_table` does, or a folder, a glob or a list."""
    if isinstance(value, Several):
        value = value.given
    role = str(info.field_name)
    if not isinstance(value, list | tuple):
        return table_source(parse_table(value, info), role)
    if not value:
        raise ValueError("this list is empty. Name one file or more")
    items = [x if isinstance(x, pd.DataFrame | Frame) else parse_path(x, info) for x in value]
    return table_source(items, role)


def write_tables(source: Source) -> str | list[str]:
    if isinstance(source, Several) and len(source.given) > 1:
        return [str(item) for item in source.given]
    return str(source)


def plain_number(value: Any) -> Any:
    """Let a count be written as 1e3, and a share as 20%."""
    try:
        text = str(value)
        return float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        return str(value)


Number = Annotated[float, BeforeValidator(plain_number), Field(ge=-1e15, le=1e15)]
Positive = Annotated[Number, Field(gt=0)]
NotNegative = Annotated[Number, Field(ge=0)]
Count = Annotated[int, BeforeValidator(plain_number), Field(ge=0)]
PositiveCount = Annotated[Count, Field(ge=1)]
Duration = Annotated[float, BeforeValidator(parse_duration), Field(ge=0, le=DAY_MINUTES)]
Step = Annotated[Duration, AfterValidator(whole_minutes)]
Clock = Annotated[float, PlainValidator(parse_clock), PlainSerializer(hhmm)]
Weekday = Annotated[str, PlainValidator(parse_weekday)]
Weekdays = Annotated[tuple[str, ...], PlainValidator(parse_weekdays), PlainSerializer(list)]
Date = Annotated[date, PlainValidator(parse_date), PlainSerializer(str)]
WidthValue = Annotated[Width, PlainValidator(parse_width), PlainSerializer(lambda width: width)]
VisitsValue = Annotated[Visits, PlainValidator(parse_visits), PlainSerializer(write_visits)]
TableValue = Annotated[
    Source,
    GetPydanticSchema(lambda _, schema: schema(Any)),
    PlainValidator(parse_table),
    PlainSerializer(str),
]
TablesValue = Annotated[
    Source,
    GetPydanticSchema(lambda _, schema: schema(Any)),
    PlainValidator(parse_tables),
    PlainSerializer(write_tables),
]
FilePath = Annotated[Path, PlainValidator(parse_path), PlainSerializer(str)]

"""Validate an order and a slot, as a checkout gives them in Python or in JSON."""

import datetime as dt
import difflib
import functools
import logging
import math
import numbers
import re
from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    TypeAdapter,
    ValidationError,
)

from planner.model.errors import FieldError
from planner.model.fleet import SIZE

_WOULD_MATTER = (
    *("weight", "volume", "duration", "latitude", "longitude", "lng"),
    *("earliest", "latest", "postcode", "zip"),
)


def _name(value: object) -> object:
    if isinstance(value, numbers.Real) and not isinstance(value, bool) and value % 1 == 0:
        return str(int(float(value)) if isinstance(value, float) else value)
    if isinstance(value, str) and not value.isprintable():
        raise ValueError("it has a character that cannot be printed")
    return value.strip() if isinstance(value, str) else value


def _no_flag(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("this must be a number")
    return value


def _date(value: object) -> object:
    if isinstance(value, dt.datetime):
        return value.date()
    if isinstance(value, dt.date) or re.fullmatch(r"\d{4}-\d\d-\d\d", str(value)):
        return value
    raise ValueError("this must be a date, such as 2027-01-31")


def _plausible(date: dt.date) -> dt.date:
    if not 1970 <= date.year <= 2200:
        raise ValueError("give a date from 1970 to 2200")
    return date


Name = Annotated[str, Field(min_length=1, max_length=200), BeforeValidator(_name)]
Number = Annotated[float, Field(allow_inf_nan=False, ge=-1e12, le=1e12), BeforeValidator(_no_flag)]
Size = Annotated[Number, Field(ge=0)]
Date = Annotated[dt.date, BeforeValidator(_date), AfterValidator(_plausible)]
Clock = Annotated[str, Field(pattern=r"^(([01][0-9]|2[0-3]):[0-5][0-9]|24:00)$")]


def _number(about: str, least: float = -1e12, most: float = 1e12) -> Any:
    return Field(None, description=about, ge=least, le=most)


class OrderFields(BaseModel):
    """Where the fleet's capacities have names, such as kg and m3, those are fields too."""

    model_config = ConfigDict(title="Order", extra="allow")

    order_id: Name | None = Field(None, description="Your own id. A booking needs it.")
    zone: Name | None = Field(None, description="The zone or postcode, as in the order history.")
    lat: Number | None = _number("Degrees, if the depot has lat and lon.", -90, 90)
    lon: Number | None = _number("Degrees, if the depot has lat and lon.", -180, 180)
    x: Number | None = _number("If the depot has x and y.")
    y: Number | None = _number("If the depot has x and y.")
    size: Number | None = _number("In the unit of fleet.capacity. Default: demand.size.", 0)
    service: Number | None = _number("Minutes at the stop. Default: demand.service.", 0, 1440)
    service_sd: Number | None = _number("Their deviation, for promises.", 0, 1440)
    skills: list[Name] | str | None = Field(None, description="What its vehicle must have.")
    ready: Clock | None = Field(None, description="When its goods can be loaded, as HH:MM.")


class SlotFields(BaseModel):
    model_config = ConfigDict(title="Slot", from_attributes=True)

    date: Date = Field(description="The date of delivery.")
    day: str | None = Field(None, description="Its weekday, such as Mon.")
    start: Clock = Field(description="The window's start, as HH:MM.")
    end: Clock = Field(description="The window's end, as HH:MM.")
    extra_distance: float | None = Field(None, description="The detour that the order adds.")


def order_fields(order: object, capacities: Sequence[str]) -> tuple[OrderFields, dict[str, float]]:
    """Read an order's fields and named sizes from a mapping, or a row of a DataFrame."""
    if not isinstance(order, Mapping) and not hasattr(order, "to_dict"):
        raise FieldError("order", "give a mapping, with keys such as order_id, zone and size.")
    given = dict(order if isinstance(order, Mapping) else order.to_dict())
    for name in ("skills", "ready"):  # An empty cell of a DataFrame is NaN.
        if isinstance(value := given.get(name), float) and math.isnan(value):
            del given[name]
    fields, sizes = parsed(OrderFields, given, "order"), {}
    for key, value in sorted((fields.model_extra or {}).items()):
        if key in capacities:
            sizes[key] = parsed(Size, value, f"order.{key}")
        else:
            _unread(key, (*OrderFields.model_fields, *(n for n in capacities if n != SIZE)))
    return fields, sizes


def parsed(kind: Any, value: object, field: str) -> Any:
    try:
        return _adapter(kind).validate_python(value)
    except ValidationError as error:
        raise first_fault(error.errors()[0], field) from None


def first_fault(fault: Mapping[str, Any], *within: str) -> FieldError:
    """Reword one of pydantic's errors without the value, which may be anything."""
    words = fault["msg"].removeprefix("Value error, ")
    words = "this field is missing" if fault["type"] == "missing" else words
    return FieldError(".".join(map(str, (*within, *fault["loc"]))), f"{words}.")


@functools.cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


@functools.lru_cache(maxsize=256)
def _unread(key: str, known: tuple[str, ...]) -> None:
    """A misspelt size would book a van too full. Any other field is noted, once."""
    if key.lower() in _WOULD_MATTER or difflib.get_close_matches(key.lower(), known, 1, 0.75):
        raise FieldError(f"order.{key}", f"this is not read. Use the fields {', '.join(known)}.")
    logging.getLogger("planner").warning(f"The order's field {key[:60]!r} is not read.")

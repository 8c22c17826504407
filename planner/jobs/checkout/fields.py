"""Validate an order and a slot, as a checkout gives them in Python or in JSON."""

import datetime as dt
import difflib
import functools
import logging
import math
import numbers
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    TypeAdapter,
    ValidationError,
    WithJsonSchema,
)

from planner.io.orders.pickups import PICKUP_TYPES
from planner.model.errors import FieldError

_WOULD_MATTER = (
    *("weight", "volume", "duration", "latitude", "longitude", "lng"),
    *("earliest", "latest", "postcode", "zip"),
)
_OTHER_THINGS = re.compile(r"sites?|side|flat|device|.*_(id|no|number|code|type|level|fee)")
"""These names mean something else, however near they come to one of ours."""
LAST_DATE = dt.date(2200, 12, 31)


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


def _moment(value: object) -> dt.date:
    """Keep a time of day and its zone, where they are given."""
    if isinstance(value, str) and re.match(r"\d{4}-\d\d-\d\d[T ]\d", value):
        with suppress(ValueError):
            value = dt.datetime.fromisoformat(value)
    if isinstance(value, dt.datetime) and value == value:  # pandas' NaT is a datetime too.
        _plausible(value.date())
        return value
    with suppress(ValueError):
        if re.fullmatch(r"\d{4}-\d\d-\d\d", str(value)):
            value = dt.date.fromisoformat(str(value))
    if type(value) is not dt.date:
        raise ValueError("this must be a date, such as 2027-01-31, or a time, as 2027-01-31T16:30")
    return _plausible(value)


def _plausible(date: dt.date) -> dt.date:
    if date.year < 1970 or date > LAST_DATE:
        raise ValueError(f"give a date from 1970 to {LAST_DATE.year}")
    return date


Name = Annotated[str, Field(min_length=1, max_length=200), BeforeValidator(_name)]
Number = Annotated[float, Field(allow_inf_nan=False, ge=-1e12, le=1e12), BeforeValidator(_no_flag)]
Size = Annotated[Number, Field(ge=0)]
Date = Annotated[dt.date, BeforeValidator(_date), AfterValidator(_plausible)]
Moment = Annotated[dt.date, PlainValidator(_moment), WithJsonSchema({"type": "string"})]
Clock = Annotated[str, Field(pattern=r"^(([01][0-9]|2[0-3]):[0-5][0-9]|24:00)$")]
NightClock = Annotated[str, Field(pattern=r"^([0-3][0-9]|4[0-7]):[0-5][0-9]$")]
"""After midnight, the hours of a night's windows go on past 24."""


def _number(about: str, least: float = -1e12, most: float = 1e12) -> Any:
    return Field(None, description=about, ge=least, le=most)


class OrderFields(BaseModel):
    """Where the fleet's capacities have names, such as kg and m3, those are fields too.

    So is what is collected: `pickup`, or `pickup_kg` and the like.
    """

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
    start: NightClock = Field(description="The window's start, as HH:MM.")
    end: NightClock = Field(description="The window's end, as HH:MM.")
    extra_distance: float | None = Field(None, description="The detour that the order adds.")


def given_fields(order: object) -> OrderFields:
    """Read an order's fields from a mapping, or a row of a DataFrame."""
    if not isinstance(order, Mapping) and not hasattr(order, "to_dict"):
        raise FieldError("order", "give a mapping, with keys such as order_id, zone and size.")
    given = dict(order if isinstance(order, Mapping) else order.to_dict())
    for name in ("skills", "ready"):  # An empty cell of a DataFrame is NaN.
        if isinstance(value := given.get(name), float) and math.isnan(value):
            del given[name]
    fields: OrderFields = parsed(OrderFields, given, "order")
    return fields


def order_fields(order: object, capacities: Sequence[str]) -> tuple[OrderFields, dict[str, float]]:
    """Read an order's fields and named sizes. Any other field is refused, or else noted."""
    fields, sizes = given_fields(order), {}
    known = list(dict.fromkeys([*OrderFields.model_fields, *capacities]))
    pickups = ["pickup", *(f"pickup_{name}" for name in capacities)]
    for key, value in sorted((fields.model_extra or {}).items()):
        if key in capacities:
            sizes[key] = parsed(Size, value, f"order.{key}")
        elif key in pickups and isinstance(value, numbers.Real) and not isinstance(value, bool):
            sizes |= {key: parsed(Size, value, f"order.{key}")} if abs(float(value)) > 0 else {}
        elif key == "type" and str(value).casefold() in PICKUP_TYPES:
            raise FieldError("order.type", "give what is collected as pickup, and a size of 0.")
        elif _would_matter(key.lower(), value, known):
            fault = f"this is not read. Use the fields {', '.join(known)}."
            raise FieldError(f"order.{key}", fault)
        else:
            _note_unread(key)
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


def _would_matter(key: str, value: object, known: Sequence[str]) -> bool:
    """A misspelt size would book a van too full, whereas a misspelt id is missed anyway."""
    names = {name.lower() for name in known}
    if key in names or key in _WOULD_MATTER:
        return True
    if value is None or isinstance(value, bool) or _OTHER_THINGS.fullmatch(key):
        return False
    near = set(difflib.get_close_matches(key, names - {"order_id", "zone"}, cutoff=0.75))
    has_figure = re.match(r"[-+.\s]*\d", str(value))
    return bool(near if has_figure else near & {"skills"})


@functools.lru_cache(maxsize=256)
def _note_unread(key: str) -> None:
    logging.getLogger("planner").warning(f"The order's field {key[:60]!r} is not read.")

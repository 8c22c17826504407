"""A value may be one for all days, `7`, or vary by day, `{Sat: 3, default: 7}`, or by time."""

from collections.abc import Mapping
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, SerializerFunctionWrapHandler, WrapSerializer

from planner.io.config.values import parse_clock, parse_weekdays
from planner.model.clock import hhmm

T = TypeVar("T")

DEFAULT = "default"


def on_day(values: Mapping[str, T], day: str) -> T:
    return values[day] if day in values else values[DEFAULT]


def _spread(value: object) -> dict[str, object]:
    if not isinstance(value, Mapping):
        return {DEFAULT: value}
    values: dict[str, object] = {}
    for key, item in value.items():
        for day in [DEFAULT] if key == DEFAULT else parse_weekdays(key):
            if day in values:
                raise ValueError(f"{day} is given twice. Keep one")
            values[day] = item
    return values


def _gather(values: dict[str, Any], serialize: SerializerFunctionWrapHandler) -> Any:
    written = serialize(values)
    return written[DEFAULT] if list(written) == [DEFAULT] else written


ByDay = Annotated[dict[str, T], BeforeValidator(_spread), WrapSerializer(_gather)]


def _by_time(value: object) -> dict[str, object]:
    if not isinstance(value, Mapping):
        raise ValueError('this must give a number from each time on, such as {"17:00": 1.5}')
    values: dict[str, object] = {}
    for key, item in value.items():
        if (time := hhmm(parse_clock(key))) in values:
            raise ValueError(f"{time} is given twice. Keep one")
        values[time] = item
    return dict(sorted(values.items()))


ByTime = Annotated[dict[str, T], BeforeValidator(_by_time)]

"""The `customers` block says when customers order, and how they choose a window."""

import math
from typing import Annotated, Self

from pydantic import Field, PlainSerializer, PlainValidator, model_validator

from planner.io.config.block import Block, KeyFault
from planner.io.config.by_day import DEFAULT, ByDay, ByTime
from planner.io.config.values import Count, NotNegative, Positive, parse_clock
from planner.model.calendar import WEEKDAYS
from planner.model.customers import SOONEST, Customers

_MOST_BEHAVIOURS = 5


def _parse_impatience(value: object) -> tuple[float, ...]:
    items = value if isinstance(value, list | tuple) else [value]
    if not 1 <= len(items) <= _MOST_BEHAVIOURS:
        raise ValueError(f"a list needs from 1 to {_MOST_BEHAVIOURS} values, such as [0, soonest]")
    return tuple(map(_one_impatience, items))


def _one_impatience(value: object) -> float:
    if str(value).strip().lower() == "soonest":
        return SOONEST
    try:
        number = float(str(value))
    except ValueError:
        number = math.nan
    if not 0 <= number < math.inf:
        raise ValueError(
            f"'{value}' is not an impatience. Write a number from 0, such as 0.5, or soonest, "
            "or a list of those"
        )
    return number


def write_impatience(values: tuple[float, ...]) -> object:
    written = ["soonest" if value == SOONEST else value for value in values]
    return written if len(written) > 1 else written[0]


Impatience = Annotated[
    tuple[float, ...], PlainValidator(_parse_impatience), PlainSerializer(write_impatience)
]


class CustomersConfig(Block):
    impatience: Impatience | None = None
    notice: Annotated[Count, Field(le=365)] | None = None
    order_days: ByDay[NotNegative] | None = None
    times: ByTime[Positive] | None = None
    leave: NotNegative | None = None

    @model_validator(mode="after")
    def _some_day_has_orders(self) -> Self:
        if not any(self.model.order_days):
            raise KeyFault("order_days", "every day has the weight 0. Give one a weight above 0")
        return self

    @property
    def model(self) -> Customers:
        days = self.order_days or {}
        return Customers(
            self.impatience or Customers.impatience,
            Customers.notice if self.notice is None else self.notice,
            tuple(days.get(day, days.get(DEFAULT, 1.0)) for day in WEEKDAYS),
            tuple((parse_clock(time), weight) for time, weight in (self.times or {}).items()),
            self.leave or 0.0,
        )

"""The `demand` block names an order history and how to read it, or describes a grid."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    PlainSerializer,
    PlainValidator,
    PrivateAttr,
    ValidationInfo,
    model_validator,
)

from planner.io.config.block import Block, KeyFault
from planner.io.config.by_day import DEFAULT, ByDay
from planner.io.config.values import (
    Date,
    Duration,
    NotNegative,
    Positive,
    PositiveCount,
    TablesValue,
    parse_path,
)
from planner.io.config.zoning import ZoningConfig
from planner.io.tables.column import Reading
from planner.model.demand import Amount
from planner.model.fleet import SIZE

UNREAD = "none"


def parse_postcodes(value: object, info: ValidationInfo) -> Path | str:
    """Parse a file's path, or a country's code, which comes back in capitals."""
    if value is False:  # what most YAML readers make of Norway
        return "NO"
    if isinstance(value, str) and re.fullmatch(r"[A-Za-z]{2}", value):
        return "GB" if value.upper() == "UK" else value.upper()
    if not isinstance(value, str | Path) or not str(value):
        raise ValueError("this must be a GeoNames postal file, or a country code such as US")
    return parse_path(value, info)


Postcodes = Annotated[Path | str, PlainValidator(parse_postcodes), PlainSerializer(str)]


def _statuses(value: object) -> list[str]:
    """Parse a list, or text such as `cancelled, on hold`. `none` leaves no order out."""
    if isinstance(value, Mapping):
        raise ValueError("this must be a list of statuses, such as [cancelled, refunded]")
    items = value if isinstance(value, list | tuple) else str(value).split(",")
    return [] if value == UNREAD else [name for item in items if (name := str(item).strip())]


class SizeConfig(Block):
    mean: NotNegative
    sd: NotNegative = 0.0

    @classmethod
    def spelt_out(cls, data: Any) -> Any:
        return data if isinstance(data, Mapping) else {"mean": data}

    @property
    def amount(self) -> Amount:
        return Amount(self.mean, self.sd)


class ServiceConfig(SizeConfig):
    mean: Duration
    sd: Duration = 0.0


class GridConfig(Block):
    rows: PositiveCount
    columns: PositiveCount
    cell: Positive


class ColumnsConfig(Block):
    """Each key gives the file's header for a column, or `none` to leave it unread."""

    date: str | None = None
    zone: str | None = None
    lat: str | None = None
    lon: str | None = None
    x: str | None = None
    y: str | None = None
    order_id: str | None = None
    size: str | None = None
    service: str | None = None
    service_sd: str | None = None
    earliest: str | None = None
    latest: str | None = None
    slot: str | None = None
    ordered: str | None = None
    status: str | None = None
    cancelled: str | None = None
    customer: str | None = None
    item: str | None = None
    skills: str | None = None
    ready: str | None = None
    delivery_method: str | None = None
    compartment: str | None = None
    pickup: str | None = None
    type: str | None = None
    priority: str | None = None
    penalty: str | None = None


class DemandConfig(Block):
    orders: TablesValue | None = None
    columns: ColumnsConfig | None = None
    skip_status: Annotated[list[str], BeforeValidator(_statuses)] | None = None
    postcodes: Postcodes | None = None
    zoning: ZoningConfig | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    sheet: str | None = None
    radius: Positive | None = None
    since: Date | None = None
    until: Date | None = None
    recent_weeks: PositiveCount | None = None
    grid: GridConfig | None = None
    customers: Positive | None = None
    service: ServiceConfig | None = None
    size: SizeConfig | None = None
    scale: Positive | None = None
    weekly: Positive | None = None
    preferences: ByDay[Positive] | None = None
    parking: Duration | None = None
    forecast: Literal["auto", "none"] | None = None
    split: bool | None = None

    _time_zone: str | None = PrivateAttr(None)
    """The config hands down its time zone, and its fleet's capacities and skills."""
    _capacities: tuple[str, ...] = PrivateAttr((SIZE,))
    _skills: tuple[str, ...] = PrivateAttr(())

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        self.only_one("scale", "weekly")
        for key in ("orders", *HISTORY_KEYS):
            self.only_one("grid", key)
        if self.grid and self.customers is None:
            raise KeyFault("customers", "this key is missing. A grid needs its customers a week")
        if self.customers and not self.grid:
            raise KeyFault("customers", "this is for a grid. With orders, use demand.weekly")
        if self.grid and self.forecast == "auto":
            raise KeyFault("forecast", "a grid has no history to forecast from. Remove this")
        if self.since and self.until and self.since > self.until:
            raise KeyFault("since", f"{self.since} is after until, {self.until}. Swap them")
        return self

    @property
    def reading(self) -> Reading:
        columns = self.columns.model_dump(exclude_none=True) if self.columns else {}
        headers = {name: None if text == UNREAD else text for name, text in columns.items()}
        return Reading(
            headers,
            self.date_order,
            self.decimal,
            self.encoding,
            self.sheet,
            "demand",
            time_zone=self._time_zone,
            skip_status=None if self.skip_status is None else tuple(self.skip_status),
            capacities=self._capacities,
            skills=self._skills,
        )

    @property
    def service_amount(self) -> Amount:
        return self.service.amount if self.service else Amount(0.0)

    @property
    def size_amount(self) -> Amount:
        return self.size.amount if self.size else Amount(1.0)

    def preference(self, day: str) -> float:
        weights = self.preferences or {}
        return weights.get(day, weights.get(DEFAULT, 1.0))


HISTORY_KEYS = (
    *("columns", "date_order", "decimal", "encoding", "sheet", "postcodes", "zoning"),
    *("radius", "since", "until", "recent_weeks", "skip_status"),
)

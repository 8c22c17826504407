"""`demand.zoning` says where an order's zone comes from."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Field,
    PlainValidator,
    SerializerFunctionWrapHandler,
    model_serializer,
    model_validator,
)

from planner.io.config.block import Block, KeyFault
from planner.io.config.values import FilePath, PositiveCount
from planner.model.limits import MAX_ZONES

_FORMS = "column, district, {prefix: 3}, {design: 30}, {design: auto} or {outlines: FILE}"


def _zone_count(value: object) -> int | Literal["auto"]:
    text = str(value).strip().lower()
    if text == "auto":
        return "auto"
    if not (text.isdecimal() and 1 <= int(text) <= MAX_ZONES):
        raise ValueError(f"this must be auto, or a number of zones from 1 to {MAX_ZONES:,}")
    return int(text)


class ZoningConfig(Block):
    by: Literal["column", "district"] | None = None
    prefix: Annotated[PositiveCount, Field(le=12)] | None = None
    design: Annotated[int | Literal["auto"], PlainValidator(_zone_count)] | None = None
    outlines: FilePath | None = None
    name_property: str | None = None

    @classmethod
    def spelt_out(cls, data: Any) -> Any:
        if isinstance(data, Mapping | cls):
            return data
        if (word := str(data).strip().lower()) not in ("column", "district"):
            raise ValueError(f"{data!r} is not known. Write {_FORMS}")
        return {"by": word}

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        self.only_one("by", "prefix", "design", "outlines")
        if self.name_property and not self.outlines:
            raise KeyFault("name_property", "this has no effect without outlines. Add that")
        if not self.model_fields_set:
            raise ValueError(f"this is empty. Write {_FORMS}")
        return self

    @model_serializer(mode="wrap")
    def _short_form(self, usual: SerializerFunctionWrapHandler) -> Any:
        return self.by or usual(self)

    @property
    def by_place(self) -> bool:
        """Orders that are zoned by place need no zone or postcode of their own."""
        return bool(self.design or self.outlines)

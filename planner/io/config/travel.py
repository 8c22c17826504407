"""The `travel` block says where driving times come from, and how they vary."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, PrivateAttr, model_validator

from planner.io.config.block import Block, KeyFault
from planner.io.config.by_day import ByTime
from planner.io.config.server_address import checked_address, public_address
from planner.io.config.values import Count, FilePath, Number, Positive, TableValue, parse_clock
from planner.io.tables import Source
from planner.model.by_hour import ByHour
from planner.model.limits import MAX_SITES

Spread = Annotated[Number, Field(ge=0, le=2)]


class TravelConfig(Block):
    speed: Annotated[Positive, Field(ge=1e-6)] | None = None
    detour: Annotated[Number, Field(ge=1, le=100)] | None = None
    spread: Spread | None = None
    """A leg's standard deviation is this share of its mean."""
    shared_spread: Spread | None = None
    """A factor with this standard deviation slows or speeds all legs of a trip alike."""
    law: Literal["normal", "lognormal", "weibull", "gamma", "triangular"] | None = None
    matrix: TableValue | None = None
    distance_matrix: TableValue | None = None
    osrm: Annotated[str, AfterValidator(checked_address)] | None = None
    sites: Annotated[Count, Field(ge=2, le=MAX_SITES)] | None = None
    max_snap: Positive | None = None
    cache: FilePath | None = None
    by_hour: ByTime[Annotated[Number, Field(ge=0.1, le=10)]] | None = None

    _address: str | None = PrivateAttr(None)

    @model_validator(mode="after")
    def _keys_that_go_together(self) -> Self:
        self.only_one("matrix", "osrm")
        needs = {"distance_matrix": "matrix", "shared_spread": "spread"}
        needs |= dict.fromkeys(("sites", "max_snap", "cache"), "osrm")
        for key, needed in needs.items():
            if getattr(self, key) is not None and getattr(self, needed) is None:
                raise KeyFault(key, f"this has no effect without travel.{needed}. Add that")
        return self

    def with_key_hidden(self) -> Self:
        """Make a copy that is safe to write out: only `address` has the path of `osrm`."""
        copy = self.model_copy(update={"osrm": self.osrm and public_address(self.osrm)})
        copy._address = self.address
        return copy

    @property
    def address(self) -> str | None:
        """Return the OSRM server's whole address, for requests and nothing else."""
        return self._address or self.osrm

    @property
    def hours(self) -> ByHour:
        return ByHour(tuple((parse_clock(time), x) for time, x in (self.by_hour or {}).items()))

    @property
    def files(self) -> tuple[Source, ...]:
        return tuple(path for path in (self.matrix, self.distance_matrix) if path)

"""The `depot` and `fleet` blocks."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from planner.files.config.block import Block, KeyFault
from planner.files.config.by_day import ByDay
from planner.files.config.values import Clock, Count, Number, Positive
from planner.model.limits import MAX_VEHICLES

VehicleCount = Annotated[Count, Field(le=MAX_VEHICLES)]


class DepotConfig(Block):
    lat: Annotated[Number, Field(ge=-90, le=90)] | None = None
    lon: Annotated[Number, Field(ge=-180, le=180)] | None = None
    x: Number | None = None
    y: Number | None = None
    opens: ByDay[Clock]
    closes: ByDay[Clock]

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        given = [key for key in ("lat", "lon", "x", "y") if getattr(self, key) is not None]
        if given not in (["lat", "lon"], ["x", "y"]):
            has = " and ".join(given) or "no place"
            raise ValueError(f"it has {has}. Give either lat and lon, or x and y")
        return self

    @property
    def geographic(self) -> bool:
        return self.lat is not None

    @property
    def point(self) -> tuple[float, float]:
        first, second = (at for at in (self.lat, self.lon, self.x, self.y) if at is not None)
        return first, second


class VehicleType(Block):
    """What is left out is the fleet's capacity, and the depot's hours."""

    vehicles: ByDay[VehicleCount]
    capacity: Positive | None = None
    opens: ByDay[Clock] | None = None
    closes: ByDay[Clock] | None = None


class FleetConfig(Block):
    vehicles: ByDay[VehicleCount] | None = None
    capacity: Positive | None = None
    types: dict[str, VehicleType] | None = None

    @model_validator(mode="after")
    def _has_vehicles(self) -> Self:
        self.only_one("types", "vehicles")
        if self.vehicles is None and not self.types:
            raise KeyFault("vehicles", "this key is missing. Give the number of vehicles, or types")
        return self

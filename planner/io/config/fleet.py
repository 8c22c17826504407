"""The `depot`, `depots` and `fleet` blocks describe the vehicles and where they start."""

import math
from collections.abc import Mapping
from typing import Annotated, Self

from pydantic import (
    BeforeValidator,
    Field,
    GetPydanticSchema,
    PlainSerializer,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from planner.io.config.block import Block, KeyFault
from planner.io.config.by_day import DEFAULT, ByDay
from planner.io.config.values import Clock, Count, Duration, NotNegative, Number, Positive
from planner.model.calendar import DAY_MINUTES
from planner.model.clock import crosses_midnight
from planner.model.fleet import MAX_CAPACITIES, MAX_SKILLS, SIZE, Break, skill_names
from planner.model.limits import MAX_VEHICLES

VehicleCount = Annotated[Count, Field(le=MAX_VEHICLES)]


class CountRange(Block):
    min: VehicleCount = 0
    max: VehicleCount | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.max is not None and self.max < self.min:
            raise KeyFault("min", f"{self.min} is above the max of {self.max}. Swap them")
        return self


def _count_or_range(value: object, count: ValidatorFunctionWrapHandler) -> object:
    return CountRange.model_validate(value) if isinstance(value, Mapping) else count(value)


def _range_for_all_days(value: object) -> object:
    """A range needs no day, and then takes the place of `default`."""
    if not (isinstance(value, Mapping) and (ends := value.keys() & {"min", "max"})):
        return value
    days = {key: item for key, item in value.items() if key not in ends}
    return days | {DEFAULT: {key: value[key] for key in ends}}


_CountOrRange = Annotated[
    int | CountRange,
    GetPydanticSchema(lambda _, schema: schema(VehicleCount)),
    WrapValidator(_count_or_range),
    PlainSerializer(lambda n: n if isinstance(n, int) else n.model_dump(exclude_none=True)),
]
Vehicles = Annotated[ByDay[_CountOrRange], BeforeValidator(_range_for_all_days)]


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

    def hours(self, day: str) -> tuple[float, float]:
        """A depot that closes at an earlier hour than it opens does so the next morning."""
        opens, closes = (
            ends.get(day, ends.get(DEFAULT, math.nan)) for ends in (self.opens, self.closes)
        )
        return opens, closes + DAY_MINUTES * (closes < opens)

    @property
    def geographic(self) -> bool:
        return self.lat is not None

    @property
    def point(self) -> tuple[float, float]:
        first, second = (at for at in (self.lat, self.lon, self.x, self.y) if at is not None)
        return first, second


def _named(value: object) -> object:
    return value if isinstance(value, Mapping) else {SIZE: value}


def _unnamed(values: dict[str, float]) -> object:
    return values[SIZE] if list(values) == [SIZE] else values


def _skills(value: object) -> list[str]:
    if isinstance(value, Mapping):
        raise ValueError("this must be a list of skills, such as [fridge]")
    return skill_names(",".join(map(str, value)) if isinstance(value, list | tuple) else str(value))


class BreakConfig(Block):
    length: Annotated[Duration, Field(gt=0)]
    earliest: Clock | None = None
    latest: Clock | None = None
    after: Annotated[Duration, Field(gt=0)] | None = None

    @model_validator(mode="after")
    def _has_a_rule(self) -> Self:
        missing = [key for key in ("earliest", "latest") if getattr(self, key) is None]
        if len(missing) == 1 or (missing and self.after is None):
            cure = "Give earliest and latest, or after, as in after: 6h"
            raise KeyFault(missing[0], f"this key is missing. {cure}")
        if not missing and not crosses_midnight(*self._ends) and self._ends[1] < self._ends[0]:
            raise KeyFault("latest", "this is before earliest. Swap them")
        return self

    @property
    def _ends(self) -> tuple[float, float]:
        first, last = (-math.inf if end is None else end for end in (self.earliest, self.latest))
        return first, last

    def in_shift(self, opens: float, closes: float) -> Break:
        """In a shift that runs past midnight, a time before its start is the next morning's."""
        first, last = self._ends
        last += DAY_MINUTES * (last < first)
        later = DAY_MINUTES * (closes > DAY_MINUTES and last < opens)
        return Break(self.length, first + later, last + later, self.after or math.inf)


class VehicleCostConfig(Block):
    fixed: NotNegative | None = None
    hour: NotNegative | None = None
    day: NotNegative | None = None
    distance: NotNegative | None = None


class Traits(Block):
    """The fleet may set these keys for all its vehicles, and a type for its own."""

    capacity: (
        Annotated[dict[str, Positive], BeforeValidator(_named), PlainSerializer(_unnamed)] | None
    ) = None
    skills: Annotated[list[str], BeforeValidator(_skills)] | None = None
    max_duration: Annotated[Duration, Field(gt=0)] | None = None
    rest: BreakConfig | None = Field(None, alias="break")
    reload: Duration | None = None
    cost: VehicleCostConfig | None = None
    max_distance: Positive | None = None


class _Count(Block):
    vehicles: Vehicles


class VehicleType(Traits, _Count):
    """A type takes the traits that it leaves out from the fleet, and the hours from its depot."""

    opens: ByDay[Clock] | None = None
    closes: ByDay[Clock] | None = None
    depot: str | None = None


class _AnyCount(Block):
    vehicles: Vehicles | None = None


class FleetConfig(Traits, _AnyCount):
    """The base classes set the order in which keys are written, on which `--resume` depends."""

    types: dict[str, VehicleType] | None = None

    @model_validator(mode="after")
    def _has_vehicles(self) -> Self:
        self.only_one("types", "vehicles")
        if self.vehicles is None and not self.types:
            raise KeyFault("vehicles", "this key is missing. Give the number of vehicles, or types")
        if len(self.capacities) > MAX_CAPACITIES:
            named = ", ".join(self.capacities)
            raise KeyFault("capacity", f"{named} are over {MAX_CAPACITIES}. Keep those that bind")
        if len(self.skill_list) > MAX_SKILLS:
            raise KeyFault("skills", f"there are over {MAX_SKILLS}. Merge some")
        for label, kind in self.kinds.items():
            endless = any(
                isinstance(n, CountRange) and n.max is None for n in kind.vehicles.values()
            )
            if endless and not (kind.cost and kind.cost.day):
                raise KeyFault(
                    f"types.{label}.vehicles" if label else "vehicles",
                    "a vehicle on the roster costs nothing, and there is no limit to them. "
                    "Give a max, or cost.day",
                )
        return self

    def with_counts(self, counts: Mapping[tuple[str, str], int | CountRange]) -> Self:
        """Give each weekday and type that is named its count."""

        def own(label: str, days: Mapping[str, object]) -> dict[str, object]:
            given = {day: count for (day, kind), count in counts.items() if kind == label}
            return {"vehicles": {**days, **given}}

        if not self.types:
            return self.model_copy(update=own("", self.vehicles or {}))
        types = {n: kind.model_copy(update=own(n, kind.vehicles)) for n, kind in self.types.items()}
        return self.model_copy(update={"types": types})

    @property
    def kinds(self) -> dict[str, VehicleType]:
        """Fill in each type with the fleet's traits. A fleet without types is one, named ""."""
        types = self.types or {"": VehicleType.model_construct(vehicles=self.vehicles or {})}
        return {
            label: kind.model_copy(
                update={
                    n: getattr(self, n) for n in Traits.model_fields if getattr(kind, n) is None
                }
            )
            for label, kind in types.items()
        }

    @property
    def capacities(self) -> tuple[str, ...]:
        names = (name for kind in self.kinds.values() for name in kind.capacity or ())
        return tuple(sorted(dict.fromkeys(names), key=lambda name: name != SIZE)) or (SIZE,)

    @property
    def skill_list(self) -> tuple[str, ...]:
        return tuple(sorted({name for kind in self.kinds.values() for name in kind.skills or ()}))

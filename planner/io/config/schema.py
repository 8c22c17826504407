"""`Config` holds all the blocks, and makes the checks that span them."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
from pydantic import AfterValidator, Field, PrivateAttr, model_validator

from planner.io.config.block import Block, KeyFault
from planner.io.config.by_day import DEFAULT, on_day
from planner.io.config.calendar import CalendarConfig
from planner.io.config.customers import CustomersConfig
from planner.io.config.demand import UNREAD, DemandConfig
from planner.io.config.fleet import CountRange, DepotConfig, FleetConfig, VehicleType
from planner.io.config.options import (
    BookingConfig,
    CostsConfig,
    ReportConfig,
    RoutesConfig,
    SearchConfig,
)
from planner.io.config.parts import OrderSettings, Roads, ZoneSettings
from planner.io.config.travel import TravelConfig
from planner.io.config.values import (
    Weekdays,
)
from planner.io.config.windows import WindowsConfig, ZoneConfig
from planner.io.pages.look import Look
from planner.io.tables.measures import measure_of
from planner.model.calendar import WEEKDAYS, weekday_of
from planner.model.dates import Dates, spoken
from planner.model.fleet import NO_CAPACITY_LIMIT, SIZE, Features, Vehicle, skill_bits

VERSION = 1
NO_FILE = Path("config")
"""Messages use this name for a config that was given as a mapping."""


def _known_time_zone(name: str) -> str:
    try:
        return ZoneInfo(name).key
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(
            f"'{name}' is not a time zone. Give a name from the tz database, such as Europe/London"
        ) from None


class Config(Block):
    version: int = VERSION
    days: Weekdays = WEEKDAYS[:5]
    closed: Weekdays | None = None
    time_zone: Annotated[str, AfterValidator(_known_time_zone)] | None = None
    depot: DepotConfig | None = None
    depots: dict[str, DepotConfig] | None = None
    fleet: FleetConfig
    windows: WindowsConfig = Field(default_factory=WindowsConfig)
    demand: DemandConfig = Field(default_factory=DemandConfig)
    customers: CustomersConfig = Field(default_factory=CustomersConfig)
    booking: BookingConfig = Field(default_factory=BookingConfig)
    travel: TravelConfig = Field(default_factory=TravelConfig)
    costs: CostsConfig = Field(default_factory=CostsConfig)
    zones: dict[str, ZoneConfig] | None = None
    search: SearchConfig = Field(default_factory=SearchConfig)
    report: ReportConfig = Field(default_factory=ReportConfig)
    calendar: CalendarConfig | None = None
    routes: RoutesConfig | None = None

    _file: Path | None = PrivateAttr(None)

    @property
    def file(self) -> Path | None:
        """A config that was given as a mapping has no file."""
        return self._file

    @property
    def path(self) -> Path:
        """Messages call the config by this name."""
        return self._file or NO_FILE

    @property
    def all_depots(self) -> dict[str, DepotConfig]:
        """Map each depot's name, as a matrix has it, to the depot."""
        return {"depot": self.depot} if self.depot else self.depots or {}

    @property
    def home(self) -> DepotConfig:
        return next(iter(self.all_depots.values()))

    @property
    def longest_day(self) -> tuple[float, float]:
        """Return the first opening of any depot, and the last closing."""
        depots = self.all_depots.values()
        hours = [d.hours(day) for d in depots for day in (*d.opens, *d.closes)]
        opens, closes = np.nanmin(hours, axis=0)[0], np.nanmax(hours, axis=0)[1]
        return float(opens), float(closes)

    def capacities_of(self, kind: VehicleType) -> list[float]:
        """A capacity that a type does not name has no limit, unless it is a compartment."""
        own, columns = kind.capacity or {}, self.demand.columns
        named = columns and columns.compartment not in (None, UNREAD)
        return [
            own.get(name, 0.0 if named and own and not measure_of(name) else NO_CAPACITY_LIMIT)
            for name in self.fleet.capacities
        ]

    @property
    def _split_among(self) -> tuple[Vehicle, ...]:
        vans: list[Vehicle] = []
        for label, kind in self.fleet.kinds.items() if self.demand.split else ():
            first, *more = self.capacities_of(kind)
            skills = skill_bits(kind.skills or (), self.fleet.skill_list)
            van = Vehicle(label, first, 0, 0, 0, tuple(more), skills, reload=kind.reload)
            days = (day for day in self.days if day not in (self.closed or ()))
            vans += van.times(max((self.most_vehicles(label, day) for day in days), default=0))
        return tuple(vans)

    def depot_key(self, name: str) -> str:
        return "depot" if self.depot else f"depots.{name}"

    @property
    def roads(self) -> Roads:
        return Roads(self.path, self.travel, self.all_depots)

    @property
    def order_settings(self) -> OrderSettings:
        (opens, closes), from_file = self.longest_day, self._file is not None
        return OrderSettings(
            self.path, from_file, self.demand, self.home, opens, self.features, self.time_zone,
            closes, self._split_among,
        )  # fmt: skip

    @property
    def zone_settings(self) -> ZoneSettings:
        blocks = self.windows, self.zones or {}, self.demand, self.travel
        return ZoneSettings(self.path, *blocks, len(self.days), self.longest_day)

    @property
    def dates(self) -> Dates:
        """Give the calendar's dates. One that is left with no vehicles is closed too."""
        block = self.calendar or CalendarConfig()
        idle = {date for date in block.fleets if not any(self.fleet_on(date).values())}
        return replace(block.dates, closed=block.dates.closed | idle)

    def fleet_on(self, date: dt.date) -> dict[str, int]:
        """Count each type's vehicles on one of the days, as if that date were not closed."""
        given = (self.calendar.vehicles or {}).get(str(date), {}) if self.calendar else {}
        return {
            label: given.get(label, given.get("", self.most_vehicles(label, weekday_of(date))))
            for label in self.fleet.kinds
        }

    def most_vehicles(self, label: str, day: str) -> int:
        """A range with no max gets one when the demand is known, and until then has its least."""
        count = on_day(self.fleet.kinds[label].vehicles, day)
        if isinstance(count, int):
            return count
        return max(count.min, 1) if count.max is None else count.max

    @property
    def ranges(self) -> dict[tuple[str, str], CountRange]:
        """Map each open day and type whose vehicles are to be chosen to its range."""
        return {
            (day, label): count
            for day in self.days
            for label, kind in self.fleet.kinds.items()
            if day not in (self.closed or ())
            if isinstance(count := on_day(kind.vehicles, day), CountRange)
        }

    def with_vehicles(self, counts: Mapping[tuple[str, str], int | CountRange]) -> Self:
        """Put those counts in the place of the fleet's ranges. Its numbers stay."""
        own = {key: count for key, count in counts.items() if key in self.ranges}
        return self.model_copy(update={"fleet": self.fleet.with_counts(own)}) if own else self

    def now(self) -> dt.datetime:
        """Read the clock in `time_zone`, or else in the machine's."""
        return self.local(dt.datetime.now(dt.UTC))

    def local(self, moment: dt.datetime) -> dt.datetime:
        """Give the depot's wall-clock time. A moment with no zone is that already."""
        if moment.tzinfo is None:
            return moment
        zone = ZoneInfo(self.time_zone) if self.time_zone else None
        return moment.astimezone(zone).replace(tzinfo=None)

    @property
    def look(self) -> Look:
        report = self.report
        return Look(self.costs.currency or "", report.tiles or "", report.tiles_credit or "")

    @property
    def features(self) -> Features:
        fleet, hours = self.fleet, self.travel.hours.until(self.longest_day[1])
        return Features(hours, self.demand.parking or 0.0, fleet.capacities, fleet.skill_list)

    @classmethod
    def spelt_out(cls, data: Any) -> Any:
        # Before the keys are checked, as a later version may have keys that this one lacks.
        version = data.get("version") if isinstance(data, Mapping) else None
        if version is not None and str(version) not in (f"{VERSION}", f"{VERSION}.0"):
            raise KeyFault(
                "version",
                f"this release reads version {VERSION}, not '{version}'. Upgrade slot-planner",
            )
        return data

    @model_validator(mode="after")
    def _hand_down_to_demand(self) -> Self:
        self.demand._time_zone = self.time_zone
        self.demand._capacities, self.demand._skills = self.fleet.capacities, self.fleet.skill_list
        return self

    @model_validator(mode="after")
    def _depots_agree(self) -> Self:
        self.only_one("depot", "depots")
        names = ", ".join(self.all_depots)
        if not names:
            raise KeyFault("depot", "this key is missing. Give its place and hours, or depots")
        for name, depot in self.all_depots.items():
            if depot.geographic != self.home.geographic:
                raise KeyFault(f"depots.{name}", "place all depots by lat and lon, or by x and y")
        for label, kind in self.fleet.kinds.items():
            key = f"fleet.types.{label}.depot" if label else "fleet.vehicles"
            if kind.depot is None and len(self.all_depots) > 1:
                raise KeyFault(key, f"there are several depots. Give each type one of {names}")
            if kind.depot is not None and kind.depot not in (self.depots or ()):
                cure = f"Name one of {names}" if self.depots else "Remove it, or list depots"
                raise KeyFault(key, f"there is no depot '{kind.depot}'. {cure}")
        if self.demand.grid and (named := [n for n in self.fleet.capacities if n != SIZE]):
            fault = f"a grid's orders have no column for {named[0]}. Give the capacity as a number"
            raise KeyFault("fleet.capacity", fault)
        return self

    @model_validator(mode="after")
    def _blocks_agree(self) -> Self:
        if not self.days:
            raise KeyFault("days", "the list is empty. Name at least one day")
        if self.demand.grid and self.home.geographic:
            raise KeyFault("depot", "a grid has no lat and lon. Place the depot by x and y")
        if self.travel.osrm and not self.home.geographic:
            raise KeyFault("depot", "OSRM needs lat and lon. Place the depot and orders by them")
        if self.report.tiles and not self.home.geographic:
            raise KeyFault("report.tiles", "streets need lat and lon. Remove this")
        for key, values, complete in self._values_by_day():
            self._check_days(key, values, complete)
        return self

    @model_validator(mode="after")
    def _calendar_agrees(self) -> Self:
        types = list(self.fleet.types or ())
        for date, counts in (self.calendar.fleets if self.calendar else {}).items():
            key, day = f"calendar.vehicles.{date}", weekday_of(date)
            if day not in self.days or day in (self.closed or ()):
                fault = f"{spoken(date)} is not on an open day"
                raise KeyFault(key, f"{fault}. Correct the date, or open {day} in days")
            if counts.get("") and len(types) > 1:
                raise KeyFault(key, f"the fleet has types. Name each, as in {{{types[0]}: 2}}")
            for label in (label for label in counts if label and label not in types):
                cure = f"Name one of {', '.join(types)}" if types else "Give a number"
                raise KeyFault(key, f"the fleet has no type '{label}'. {cure}")
        return self

    def _values_by_day(self) -> Iterator[tuple[str, Mapping[str, object], bool]]:
        """Yield each key that takes a value by day, and whether every day needs one."""
        for name, depot in self.all_depots.items():
            yield f"{self.depot_key(name)}.opens", depot.opens, True
            yield f"{self.depot_key(name)}.closes", depot.closes, True
        yield "demand.preferences", self.demand.preferences or {}, False
        if self.fleet.vehicles is not None:
            yield "fleet.vehicles", self.fleet.vehicles, True
        for name, kind in (self.fleet.types or {}).items():
            yield f"fleet.types.{name}.vehicles", kind.vehicles, True
            yield f"fleet.types.{name}.opens", kind.opens or {}, False
            yield f"fleet.types.{name}.closes", kind.closes or {}, False

    def _check_days(self, key: str, values: Mapping[str, object], complete: bool) -> None:
        for day in values:
            if day not in (*self.days, DEFAULT):
                raise KeyFault(key, f"{day} is not one of the days. Add it to days, or remove it")
        missing = [day for day in self.days if day not in (*values, *(self.closed or ()))]
        if complete and missing and DEFAULT not in values:
            raise KeyFault(
                key, f"there is no value for {', '.join(missing)}. Add each, or add `default:`"
            )

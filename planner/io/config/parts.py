"""A job reads the config once, and hands these parts of it to the code below."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from planner.io.config.demand import DemandConfig
from planner.io.config.fleet import DepotConfig
from planner.io.config.travel import TravelConfig
from planner.io.config.windows import WindowsConfig, ZoneConfig
from planner.model.fleet import Features, Vehicle


@dataclass(frozen=True)
class Roads:
    """Legs are worked out with these settings, from these depots. Messages name `path`."""

    path: Path
    travel: TravelConfig
    depots: Mapping[str, DepotConfig]

    @property
    def home(self) -> DepotConfig:
        return next(iter(self.depots.values()))

    def at_each_depot(self) -> list[Self]:
        """Give copies that each have one depot, for working out its legs."""
        return [replace(self, depots={name: depot}) for name, depot in self.depots.items()]


@dataclass(frozen=True)
class OrderSettings:
    """These settings say how orders are read, placed and zoned, and what they ask of the fleet."""

    path: Path
    from_file: bool
    demand: DemandConfig
    home: DepotConfig
    opens: float
    """No depot opens before this time on any day."""
    features: Features
    time_zone: str | None
    closes: float
    """No depot closes after this time, which may be past 24:00."""
    split_among: tuple[Vehicle, ...]
    """An order that fits none of these vehicles is split. There are none without `demand.split`."""


@dataclass(frozen=True)
class ZoneSettings:
    """These settings hold the zones' rules, and what else decides a designed zone's size."""

    path: Path
    windows: WindowsConfig
    zones: Mapping[str, ZoneConfig]
    demand: DemandConfig
    travel: TravelConfig
    days: int
    longest_day: tuple[float, float]

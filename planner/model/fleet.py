"""A rich routing problem has vehicles with traits, and features that apply to them all."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from planner.model.by_hour import EVEN, ByHour

MAX_CAPACITIES = 4
MAX_SKILLS = 31
MAX_ORDER_WINDOWS = 6
NO_CAPACITY_LIMIT = 1e15
SIZE = "size"
"""A capacity that is given as a bare number has this name."""


def skill_names(text: str) -> list[str]:
    names = (" ".join(name.strip(" []'\"").casefold().split()) for name in re.split(r"[,;|]", text))
    return sorted(set(names) - {"", "-", "none"})


def skill_bits(names: Iterable[str], known: Sequence[str]) -> int:
    """The skills that are not known share a bit that no vehicle has."""
    return sum({1 << (known.index(name) if name in known else MAX_SKILLS) for name in names})


@dataclass(frozen=True)
class Break:
    """A tour that is out before `earliest` and after `latest` starts a break between them.

    No tour works longer than `after` on either side of its break, or in all without one.
    """

    length: float
    earliest: float = -math.inf
    latest: float = -math.inf
    after: float = math.inf


@dataclass(frozen=True)
class Vehicle:
    """A vehicle leaves its depot at `opens` or later, and is back by `closes`."""

    name: str
    capacity: float
    opens: float
    closes: float
    depot: int = 0
    more_capacity: tuple[float, ...] = ()
    """The vehicle holds this much in each of the problem's further capacities."""
    skills: int = 0
    """Each of the problem's skills has one bit."""
    max_duration: float = math.inf
    rest: Break | None = None
    reload: float | None = None
    """Another load takes this many minutes, if the vehicle may come back for one."""
    fixed_cost: float = 0.0
    """Using it costs this much, in units of distance. `minute_cost` runs while it is out."""
    minute_cost: float = 0.0
    kind: str = ""
    """This is its type's name, which a fleet without types leaves empty."""
    day_cost: float = 0.0
    """Having it on the roster costs this much, whether it drives or not."""
    max_distance: float = math.inf
    distance_rate: float = 1.0
    """A unit of its distance costs this many of the problem's own."""

    def times(self, count: int) -> list["Vehicle"]:
        """Give so many vehicles like this one, numbered from 1."""
        prefix = f"{self.kind}-" if self.kind else ""
        return [replace(self, name=f"{prefix}{number + 1}") for number in range(count)]

    @property
    def break_after(self) -> float:
        return self.rest.after if self.rest else math.inf

    @property
    def hired(self) -> "Vehicle":
        """Give the same vehicle, paid for only on a day when it drives."""
        return replace(self, fixed_cost=self.fixed_cost + self.day_cost, day_cost=0.0)


Roster = Mapping[tuple[str, str], int]
"""A weekday and a type map to a number of vehicles."""


@dataclass(frozen=True)
class VehicleRange:
    """A plan chooses from `least` to `most` vehicles like `van` for that weekday."""

    day: str
    van: Vehicle
    least: int
    most: int

    @property
    def key(self) -> tuple[str, str]:
        return self.day, self.van.kind


@dataclass(frozen=True)
class Features:
    """Vehicles and orders list their capacities and skills in the order of these names."""

    by_hour: ByHour = EVEN
    parking: float = 0.0
    """Parking adds to an order's service, unless it lies at no distance from the one before."""
    capacities: tuple[str, ...] = (SIZE,)
    skills: tuple[str, ...] = ()


def rich_keys(features: Features, vehicles: Iterable[Vehicle]) -> list[str]:
    """List the config's names for whatever makes a problem rich."""
    fleet = list(vehicles)
    used = {
        "depots": any(van.depot for van in fleet),
        "several capacities": len(features.capacities) > 1,
        "skills": features.skills,
        "max_duration": any(van.max_duration < math.inf for van in fleet),
        "max_distance": any(van.max_distance < math.inf for van in fleet),
        "cost.distance": any(van.distance_rate != 1 for van in fleet),
        "break": any(van.rest for van in fleet),
        "reload": any(van.reload is not None for van in fleet),
        "the vehicles' cost": any(van.fixed_cost or van.minute_cost for van in fleet),
        "by_hour": features.by_hour,
        "parking": features.parking,
    }
    return [name for name, value in used.items() if value]

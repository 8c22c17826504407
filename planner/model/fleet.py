"""Vehicles, and what a rich routing problem has beside them."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from planner.model.by_hour import EVEN, ByHour

MAX_CAPACITIES = 4
MAX_SKILLS = 31
MAX_ORDER_WINDOWS = 6
NO_CAPACITY_LIMIT = 1e15
SIZE = "size"
"""The name of a capacity that is given as a bare number."""


def skill_names(text: str) -> list[str]:
    names = (" ".join(name.strip(" []'\"").casefold().split()) for name in re.split(r"[,;|]", text))
    return sorted(set(names) - {"", "-", "none"})


def skill_bits(names: Iterable[str], known: Sequence[str]) -> int:
    """The skills that are not known share a bit that no vehicle has."""
    return sum({1 << (known.index(name) if name in known else MAX_SKILLS) for name in names})


@dataclass(frozen=True)
class Break:
    """Owed by a tour that leaves before `earliest` and returns after `latest`. Starts between."""

    length: float
    earliest: float
    latest: float


@dataclass(frozen=True)
class Vehicle:
    """It leaves its depot at `opens` or later, and is back by `closes`."""

    name: str
    capacity: float
    opens: float
    closes: float
    depot: int = 0
    more_capacity: tuple[float, ...] = ()
    """In the problem's further capacities."""
    skills: int = 0
    """A bit for each of the problem's skills."""
    max_duration: float = math.inf
    rest: Break | None = None
    reload: float | None = None
    """The minutes that another load takes, if it may come back for one."""
    fixed_cost: float = 0.0
    """In units of distance, if it is used. `minute_cost` runs from leaving to returning."""
    minute_cost: float = 0.0


@dataclass(frozen=True)
class Features:
    """The names are those that vehicles and orders count by."""

    by_hour: ByHour = EVEN
    parking: float = 0.0
    """Added to an order's service, unless it lies at no distance from the order before it."""
    capacities: tuple[str, ...] = (SIZE,)
    skills: tuple[str, ...] = ()


def rich_keys(features: Features, vehicles: Iterable[Vehicle]) -> list[str]:
    """The config's names for whatever makes a problem rich."""
    fleet = list(vehicles)
    used = {
        "depots": any(van.depot for van in fleet),
        "several capacities": len(features.capacities) > 1,
        "skills": features.skills,
        "max_duration": any(van.max_duration < math.inf for van in fleet),
        "break": any(van.rest for van in fleet),
        "reload": any(van.reload is not None for van in fleet),
        "the vehicles' cost": any(van.fixed_cost or van.minute_cost for van in fleet),
        "by_hour": features.by_hour,
        "parking": features.parking,
    }
    return [name for name, value in used.items() if value]

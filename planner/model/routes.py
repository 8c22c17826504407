"""One day's routing problem, and its answer."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.fleet import Features, Vehicle, rich_keys

MAX_DAY_ORDERS = 12_000
"""Bounds the memory of one day's matrices, where roads make them necessary."""
NO_BREAK = -1


class Matrix(Protocol):
    """Figures from row to column: an array, or something that works them out when asked."""

    def __getitem__(self, pairs: Any, /) -> Any: ...

    def __len__(self) -> int: ...

    def __array__(self) -> Floats: ...


@dataclass(frozen=True, eq=False)
class Needs:
    """What orders ask beyond a window, a service and a size, with an entry for each place."""

    more_sizes: Floats
    """Places by further capacities."""
    skills: Ints
    ready: Floats
    """When its goods can be loaded."""
    gaps: Floats
    """Places by gaps by their two ends: the times between an order's windows, in rising order."""

    @classmethod
    def none(cls, places: int) -> "Needs":
        skills = np.zeros(places, dtype=np.int64)
        return cls(np.zeros((places, 0)), skills, np.zeros(places), np.zeros((places, 0, 2)))

    def only(self, kept: Ints) -> "Needs":
        return Needs(*(each[kept] for each in vars(self).values()))

    def with_depot(self) -> "Needs":
        """With an entry for place 0 before these."""
        return Needs(*(np.insert(each, 0, 0, axis=0) for each in vars(self).values()))


@dataclass(frozen=True, eq=False)
class RoutingProblem:
    """Place 0 is the depot, whose own entries are ignored: the vehicles carry its hours.
    Further depots follow the customers, in the matrices alone.

    `distance` and `minutes` run from row to column. They may be one-way, and may break the
    triangle inequality. Service starts between `earliest` and `latest`; vehicles may wait.
    """

    distance: Matrix
    minutes: Matrix
    earliest: Floats
    latest: Floats
    service: Floats
    size: Floats
    vehicles: tuple[Vehicle, ...]
    penalty: float
    """The cost of an unserved customer, in units of distance."""
    features: Features = field(default_factory=Features)
    given_needs: Needs | None = None

    @property
    def customers(self) -> int:
        return len(self.service) - 1

    @cached_property
    def needs(self) -> Needs:
        return Needs.none(len(self.service)) if self.given_needs is None else self.given_needs

    @cached_property
    def rich(self) -> bool:
        """Whether it has more than windows, shifts and one capacity."""
        return bool(self.rich_keys)

    @property
    def rich_keys(self) -> list[str]:
        own = {"ready": self.needs.ready.any(), "several windows": self.needs.gaps.any()}
        return rich_keys(self.features, self.vehicles) + [name for name in own if own[name]]

    def with_matrices(self) -> "RoutingProblem":
        """The same problem with every leg worked out, for a solver that reads them all."""
        return replace(self, distance=np.asarray(self.distance), minutes=np.asarray(self.minutes))

    def home(self, vehicle: Vehicle) -> int:
        return vehicle.depot and self.customers + vehicle.depot


@dataclass(frozen=True)
class Itinerary:
    """What a tour's order of stops leaves open."""

    departure: float
    reloads: tuple[int, ...] = ()
    """The places before which the vehicle goes back for another load."""
    rest: int = NO_BREAK
    """Counting stops and reloads from 0: 2k for a break on reaching the k-th, 2k + 1 after it."""


@dataclass(frozen=True)
class Routes:
    """`tours[v]` lists the places that vehicle v visits, without the depot. It may be empty."""

    tours: tuple[tuple[int, ...], ...]
    unserved: tuple[int, ...]
    distance: float
    itineraries: tuple[Itinerary, ...] = ()
    """One for each tour. With none, each leaves when its shift opens."""
    vehicle_cost: float = 0.0
    """Fixed and hourly, in units of distance."""
    cut_short: bool = False
    """Whether time ran out before every customer had been tried once."""

    @property
    def cost(self) -> float:
        """In units of distance, without the unserved."""
        return self.distance + self.vehicle_cost


def each_tour(routes: Routes) -> list[tuple[int, tuple[int, ...], Itinerary | None]]:
    """List the vehicles that drive, each with its tour and any itinerary."""
    plans = routes.itineraries or [None] * len(routes.tours)
    return [(number, tour, plans[number]) for number, tour in enumerate(routes.tours) if tour]


@dataclass(frozen=True, eq=False)
class SampleDay:
    """One routed day of a sampled week. `points` has a row for each place, the depot first."""

    day: str
    points: Floats
    problem: RoutingProblem
    routes: Routes

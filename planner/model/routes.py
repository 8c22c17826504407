"""A routing problem describes one day, and routes answer it."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.fleet import Features, Vehicle, rich_keys

MAX_DAY_ORDERS = 12_000
"""This limit bounds the memory of one day's matrices, where roads make them necessary."""
NO_BREAK = -1


class Matrix(Protocol):
    """Figures run from row to column. An array holds them, or they are worked out when asked."""

    def __getitem__(self, pairs: Any, /) -> Any: ...

    def __len__(self) -> int: ...

    def __array__(self) -> Floats: ...


@dataclass(frozen=True, eq=False)
class Needs:
    """Each place has an entry for what it needs beyond a window, a service and a size."""

    more_sizes: Floats
    """The shape is places by further capacities."""
    skills: Ints
    ready: Floats
    """Each order's goods can be loaded from this time."""
    gaps: Floats
    """Gaps lie between an order's windows, in rising order. The shape is places, gaps, 2 ends."""

    @classmethod
    def none(cls, places: int) -> "Needs":
        skills = np.zeros(places, dtype=np.int64)
        return cls(np.zeros((places, 0)), skills, np.zeros(places), np.zeros((places, 0, 2)))

    def only(self, kept: Ints) -> "Needs":
        return Needs(*(each[kept] for each in vars(self).values()))

    def with_depot(self) -> "Needs":
        """Insert an entry for place 0 before these."""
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
    """An unserved customer costs this much, in units of distance."""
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
        """Say whether the day has more than windows, shifts and one capacity."""
        return bool(self.rich_keys)

    @property
    def rich_keys(self) -> list[str]:
        own = {"ready": self.needs.ready.any(), "several windows": self.needs.gaps.any()}
        return rich_keys(self.features, self.vehicles) + [name for name in own if own[name]]

    def with_matrices(self) -> "RoutingProblem":
        """Work out every leg of the problem, for a solver that reads them all."""
        return replace(self, distance=np.asarray(self.distance), minutes=np.asarray(self.minutes))

    def home(self, vehicle: Vehicle) -> int:
        return vehicle.depot and self.customers + vehicle.depot


@dataclass(frozen=True)
class Itinerary:
    """An itinerary settles what a tour's order of stops leaves open."""

    departure: float
    reloads: tuple[int, ...] = ()
    """The vehicle goes back for another load before each of these places."""
    rest: int = NO_BREAK
    """2k puts the break on reaching the k-th stop or reload, from 0, and 2k + 1 puts it after."""


@dataclass(frozen=True)
class Routes:
    """`tours[v]` lists the places that vehicle v visits, without the depot. It may be empty."""

    tours: tuple[tuple[int, ...], ...]
    unserved: tuple[int, ...]
    distance: float
    itineraries: tuple[Itinerary, ...] = ()
    """Each tour has an itinerary. If there are none, each leaves when its shift opens."""
    vehicle_cost: float = 0.0
    """The vehicles' fixed and hourly costs are in units of distance."""
    cut_short: bool = False
    """Routes are cut short if time ran out before every customer had been tried once."""

    @property
    def cost(self) -> float:
        """The cost is in units of distance, and leaves out the unserved."""
        return self.distance + self.vehicle_cost


def each_tour(routes: Routes) -> list[tuple[int, tuple[int, ...], Itinerary | None]]:
    """List the vehicles that drive, each with its tour and any itinerary."""
    plans = routes.itineraries or [None] * len(routes.tours)
    return [(number, tour, plans[number]) for number, tour in enumerate(routes.tours) if tour]


@dataclass(frozen=True, eq=False)
class SampleDay:
    """A sample day is one routed day of a week. `points` has a row for each place, depot first."""

    day: str
    points: Floats
    problem: RoutingProblem
    routes: Routes

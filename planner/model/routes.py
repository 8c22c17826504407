"""A routing problem describes one day, and routes answer it."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.fleet import MAX_CAPACITIES, Features, Vehicle, rich_keys
from planner.model.priority import by_priority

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
    pickups: Floats
    """These are collected, and taken to the depot. The shape is places by `MAX_CAPACITIES`."""
    priority: Floats
    penalty: Floats
    """An order's own cost if it is unserved is in units of distance, or NaN where it has none."""

    @classmethod
    def none(cls, places: int, **given: Any) -> "Needs":
        """Give needs that ask for nothing, apart from those given."""
        blank = cls(
            more_sizes=np.zeros((places, 0)),
            skills=np.zeros(places, dtype=np.int64),
            ready=np.zeros(places),
            gaps=np.zeros((places, 0, 2)),
            pickups=np.zeros((places, MAX_CAPACITIES)),
            priority=np.zeros(places),
            penalty=np.full(places, np.nan),
        )
        return replace(blank, **given)

    def only(self, kept: Ints) -> "Needs":
        return Needs(*(each[kept] for each in vars(self).values()))

    def with_depot(self) -> "Needs":
        """Insert an entry for place 0 before these."""
        return Needs(*(np.insert(each, 0, 0, axis=0) for each in vars(self).values()))


@dataclass(frozen=True, eq=False)
class Keeping:
    """Each place has the vehicle that it should stay on, or -1. Moving one has this cost."""

    vehicles: Ints
    cost: float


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
    keeping: "Keeping | None" = None
    evenness: tuple[float, float] = (0.0, 0.0)
    """A tour also costs the first times the square of its minutes beyond the second."""

    @property
    def customers(self) -> int:
        return len(self.service) - 1

    @cached_property
    def needs(self) -> Needs:
        return Needs.none(len(self.service)) if self.given_needs is None else self.given_needs

    @cached_property
    def penalties(self) -> Floats:
        """Give what each place costs if it is unserved."""
        return np.where(np.isnan(self.needs.penalty), self.penalty, self.needs.penalty)

    @cached_property
    def weights(self) -> Floats:
        """Give the penalties as a search takes them, raised so that priorities come first."""
        return np.append(0.0, by_priority(self.penalties[1:], self.needs.priority[1:]))

    @cached_property
    def rich(self) -> bool:
        """Say whether the day has more than windows, shifts and one capacity."""
        return bool(self.rich_keys)

    @property
    def rich_keys(self) -> list[str]:
        own = {
            "ready": self.needs.ready.any(),
            "several windows": self.needs.gaps.any(),
            "pickup": self.needs.pickups.any(),
            "priority or penalty": (self.weights[1:] != self.penalty).any(),
        }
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
    """This sums fixed and hourly costs, and what their own rates add to the distance's cost."""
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

"""One day's routing problem, and its answer."""

from dataclasses import dataclass

from planner.model.arrays import Floats
from planner.model.problem import Vehicle

MAX_DAY_ORDERS = 10_000
"""Bounds the memory of one day's matrices."""


@dataclass(frozen=True, eq=False)
class RoutingProblem:
    """Place 0 is the depot, whose own entries are ignored: the vehicles carry its hours.

    `distance` and `minutes` run from row to column. They may be one-way, and may break the
    triangle inequality. Service starts between `earliest` and `latest`; vehicles may wait.
    """

    distance: Floats
    minutes: Floats
    earliest: Floats
    latest: Floats
    service: Floats
    size: Floats
    vehicles: tuple[Vehicle, ...]
    penalty: float
    """The cost of an unserved customer, in units of distance."""

    @property
    def customers(self) -> int:
        return len(self.service) - 1


@dataclass(frozen=True)
class Routes:
    """`tours[v]` lists the places that vehicle v visits, without the depot. It may be empty."""

    tours: tuple[tuple[int, ...], ...]
    unserved: tuple[int, ...]
    distance: float


@dataclass(frozen=True, eq=False)
class SampleDay:
    """One routed day of a sampled week. `points` has a row for each place, the depot first."""

    day: str
    points: Floats
    problem: RoutingProblem
    routes: Routes

"""A page draws routes in this form, whichever command they come from."""

import math
from dataclasses import dataclass

import numpy as np

from planner.model.arrays import Floats
from planner.model.routes import SampleDay
from planner.solvers.routing.checker import timetables

Span = tuple[float, float]


@dataclass(frozen=True)
class Stop:
    """A `booked` window that is open at one end is infinite there."""

    name: str
    arrival: float
    start: float
    end: float
    booked: Span | None = None
    promised: Span | None = None
    on_time: float | None = None
    kind: str = "order"
    """A stop is an `order`, a `break` or a `reload`."""


@dataclass(frozen=True, eq=False)
class Tour:
    """`points` begin with the depot if `from_depot`. `back` is NaN where it is not known."""

    vehicle: str
    departure: float
    stops: tuple[Stop, ...]
    back: float = math.nan
    points: Floats | None = None
    from_depot: bool = True

    @property
    def finish(self) -> float:
        return self.stops[-1].end if math.isnan(self.back) else self.back

    @property
    def waiting(self) -> float:
        return sum(stop.start - stop.arrival for stop in self.stops)

    @property
    def orders(self) -> list[Stop]:
        return [stop for stop in self.stops if stop.kind == "order"]

    @property
    def service(self) -> float:
        return sum(stop.end - stop.start for stop in self.orders)

    @property
    def pauses(self) -> float:
        return sum(stop.end - stop.start for stop in self.stops if stop.kind != "order")

    @property
    def driving(self) -> float:
        return self.finish - self.departure - self.waiting - self.service - self.pauses


def sample_tours(sample: SampleDay) -> list[Tour]:
    problem, tours = sample.problem, []
    for vehicle, table in zip(problem.vehicles, timetables(problem, sample.routes), strict=True):
        stops = tuple(
            Stop(
                f"Order {visit.place}" if visit.kind == "order" else visit.kind.title(),
                visit.arrival,
                visit.start,
                visit.end,
                visit.window if visit.kind == "order" else None,
                kind=visit.kind,
            )
            for visit in table.visits
        )
        if stops:
            points = np.asarray(
                sample.points[[problem.home(vehicle), *(visit.place for visit in table.visits)]]
            )
            tours.append(Tour(vehicle.name, table.departure, stops, table.back, points))
    return tours

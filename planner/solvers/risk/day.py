"""A day's routing problem under a criterion, as the arrays that kernels read."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints, Records
from planner.model.routes import Routes, RoutingProblem
from planner.model.travel import NO_ROAD
from planner.solvers.risk.criterion import ROBUST_WINDOW, Criterion
from planner.solvers.risk.parameters import RISK
from planner.solvers.risk.traffic import Traffic
from planner.solvers.risk.violation_table import leg_tables, tolerance_grid
from planner.solvers.routing.checker import legs

Tours = tuple[tuple[int, ...], ...]


STOP = np.dtype(
    [(name, float) for name in ("earliest", "latest", "service", "size", "level", "width")]
)
VEHICLE = np.dtype([("capacity", float), ("opens", float), ("closes", float), ("type", np.int64)])


class Measure(NamedTuple):
    """All that the risk of a path depends on.

    `legs[row[i, j]]` is an arc's samples, or its table for `robust-window`. A row of -1 marks an
    arc that is not to be driven.
    """

    kind: int
    radius: float
    growth: float
    stops: Records
    row: Ints
    legs: Floats
    tolerances: Floats


class Day(NamedTuple):
    """`vehicles` of one type are alike. `thinned` says that arcs were left out to save memory.

    For `robust-window`, `bounds` has each arc's mean, least and most minutes, by `measure.row`.
    """

    measure: Measure
    distance: Floats
    minutes: Floats
    vehicles: Records
    served: Ints
    bounds: Floats
    punctual: bool
    thinned: bool


def prepare(
    problem: RoutingProblem,
    cheapest: Routes,
    traffic: Traffic,
    criterion: Criterion,
    most_sampled: float = RISK.most_sampled,
) -> Day:
    """The day on which exactly the customers of the cheapest routes are to be served."""
    served = np.array(sorted(place for tour in cheapest.tours for place in tour), dtype=np.int64)
    depot = np.zeros(1, dtype=np.int64)
    most_arcs = int(most_sampled) // max(traffic.training(depot, depot).shape[1], 200)
    driven = [arc for tour in cheapest.tours for arc in legs(tour)]
    tails, heads, thinned = _arcs(problem, served, driven, most_arcs)
    row = np.full(np.shape(problem.minutes), -1, dtype=np.int64)
    row[tails, heads] = np.arange(len(tails))
    tolerances, bounds = np.zeros(0), np.zeros((0, 3))
    if criterion.kind == ROBUST_WINDOW:
        mean, low, high = traffic.bounds(tails, heads)
        bounds = np.column_stack([mean, low, high])
        ranges = (high - low)[high > low]
        tolerances = tolerance_grid(float(np.median(ranges)) if len(ranges) else 1.0)
        table = leg_tables(mean, low, high, tolerances)
    else:
        table = traffic.training(tails, heads)
    measure = Measure(
        criterion.kind,
        float(criterion.radius),
        criterion.growth,
        stops(problem, criterion),
        row,
        np.ascontiguousarray(table, dtype=float),
        tolerances,
    )
    distance, minutes = (np.array(m, float, order="C") for m in (problem.distance, problem.minutes))
    distance[0, 0] = minutes[0, 0] = 0.0
    vehicles = _vehicles(problem)
    return Day(measure, distance, minutes, vehicles, served, bounds, criterion.punctual, thinned)


def distance_of(day: Day, tours: Tours) -> float:
    return math.fsum(day.distance[arc] for tour in tours for arc in legs(tour))


def assign(day: Day, routes: Iterable[tuple[int, tuple[int, ...]]]) -> Tours:
    """Give each route, which comes with a type, the next idle vehicle of that type."""
    tours: list[tuple[int, ...]] = [()] * len(day.vehicles)
    for kind, tour in routes:
        vehicles = np.flatnonzero(day.vehicles["type"] == kind)
        tours[next(vehicle for vehicle in vehicles if not tours[vehicle])] = tour
    return tuple(tours)


def may_wait(day: Day) -> bool:
    return bool(day.measure.stops["earliest"][day.served].max() > day.vehicles["opens"].min())


def stops(problem: RoutingProblem, criterion: Criterion) -> Records:
    """A window is never wider than the customer's hours."""
    table = np.zeros(problem.customers + 1, dtype=STOP)
    for name in ("earliest", "latest", "service", "size"):
        table[name][1:] = getattr(problem, name)[1:]
    table["level"] = criterion.service_level
    table["width"] = np.minimum(criterion.width, table["latest"] - table["earliest"])
    table["earliest"][0] = -np.inf
    return table


def _vehicles(problem: RoutingProblem) -> Records:
    traits = [(vehicle.capacity, vehicle.opens, vehicle.closes) for vehicle in problem.vehicles]
    return np.array([(*each, traits.index(each)) for each in traits], dtype=VEHICLE)


def _arcs(
    problem: RoutingProblem, served: Ints, driven: Iterable[tuple[int, int]], most: int
) -> tuple[Ints, Ints, bool]:
    places = np.concatenate([[0], served])
    among = np.ix_(places, places)
    usable = np.zeros(np.shape(problem.minutes), dtype=bool)
    usable[among] = True
    thinned = len(places) ** 2 > max(most, 1000)
    if thinned:
        usable[among] = False
        if each := most // len(places):
            nearest = problem.distance[among].argsort(axis=1)[:, :each]
            usable[places[:, None], places[nearest]] = True
        usable[0, served] = usable[served, 0] = True
        for arc in driven:
            usable[arc] = True
    usable &= np.maximum(problem.distance, problem.minutes) < NO_ROAD
    np.fill_diagonal(usable, False)
    tails, heads = np.nonzero(usable)
    return tails, heads, thinned

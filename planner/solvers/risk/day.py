"""Kernels read a day's routing problem and its criterion as these arrays."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints, Records
from planner.model.routes import Routes, RoutingProblem
from planner.model.travel import NO_ROAD
from planner.solvers.engine.compiled import also_compiled
from planner.solvers.risk.criterion import ROBUST_WINDOW, Criterion
from planner.solvers.risk.parameters import RISK
from planner.solvers.risk.service import WithService
from planner.solvers.risk.traffic import Traffic
from planner.solvers.risk.violation_table import leg_tables, tolerance_grid
from planner.solvers.routing.arrays import day_data
from planner.solvers.routing.checker import legs
from planner.solvers.routing.data import DayData

Tours = tuple[tuple[int, ...], ...]

DEPOT, ORDER, PAUSE = range(3)
"""A vehicle halts at its depot, at an order, or for a pause: a break or a reload."""

STOP = np.dtype(
    [
        *((name, float) for name in ("earliest", "latest", "service", "size", "level", "width")),
        ("place", np.int64),
        ("kind", np.int64),
    ]
)
VEHICLE = np.dtype([("capacity", float), ("opens", float), ("closes", float), ("type", np.int64)])

_NO_DEADLINE = NO_ROAD / 100


class Measure(NamedTuple):
    """A measure holds all that the risk of a path depends on.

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
    overruns: Floats
    """Row i is the part of every arc from place i that is service, and not driving."""
    by_hour: Floats


class Day(NamedTuple):
    """`vehicles` of one type are alike. `thinned` says that arcs were left out to save memory.

    For `robust-window`, `bounds` has each arc's mean, least and most minutes, by `measure.row`.
    """

    problem: RoutingProblem
    at_mean: DayData
    """The router keeps tours feasible by these. They have no deadlines unless it is `punctual`."""
    measure: Measure
    distance: Floats
    minutes: Floats
    vehicles: Records
    served: Ints
    bounds: Floats
    service: WithService | None
    punctual: bool
    thinned: bool


def prepare(
    problem: RoutingProblem,
    cheapest: Routes,
    traffic: Traffic,
    criterion: Criterion,
    most_sampled: float = RISK.most_sampled,
) -> Day:
    """Make the day on which exactly the customers of the cheapest routes are to be served."""
    problem = problem.with_matrices()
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
    service = traffic if isinstance(traffic, WithService) else None
    overruns = np.zeros((len(row), table.shape[1]))
    if service and criterion.kind != ROBUST_WINDOW:
        overruns = service.overruns(np.arange(len(row)), table.shape[1], held_out=False)
    at_mean, punctual = day_data(problem), criterion.punctual or problem.rich
    if not punctual:
        at_mean.stops["latest"] = at_mean.fleet["closes"] = _NO_DEADLINE
    measure = Measure(
        criterion.kind, float(criterion.radius), criterion.growth, stops(problem, criterion),
        row, np.ascontiguousarray(table, dtype=float), tolerances, overruns, at_mean.by_hour,
    )  # fmt: skip
    fleet = zip(problem.vehicles, at_mean.fleet["kind"], strict=True)
    vehicles = np.array([(v.capacity, v.opens, v.closes, kind) for v, kind in fleet], VEHICLE)
    distance, minutes = at_mean.matrices[:2]
    return Day(
        problem, at_mean, measure, distance, minutes, vehicles,
        served, bounds, service, punctual, thinned,
    )  # fmt: skip


def distance_of(day: Day, tours: Tours) -> float:
    return math.fsum(day.distance[arc] for tour in tours for arc in legs(tour))


def assign(day: Day, routes: Iterable[tuple[int, tuple[int, ...]]]) -> Tours:
    """Give each route, which comes with a type, the next idle vehicle of that type."""
    tours: list[tuple[int, ...]] = [()] * len(day.vehicles)
    for kind, tour in routes:
        vehicles = np.flatnonzero(day.vehicles["type"] == kind)
        tours[next(vehicle for vehicle in vehicles if not tours[vehicle])] = tour
    return tuple(tours)


@also_compiled
def hours_count(van: Any) -> bool:
    """Where hours are paid or limited, the search chooses the departure too."""
    return bool(van.minute_cost > 0 or min(van.max_duration, van.break_after) < math.inf)


def may_wait(day: Day) -> bool:
    return bool(day.measure.stops["earliest"][day.served].max() > day.vehicles["opens"].min())


def stops(problem: RoutingProblem, criterion: Criterion) -> Records:
    """Describe each place as a halt. A window is never wider than the customer's hours."""
    table = np.zeros(problem.customers + 1, dtype=STOP)
    for name in ("earliest", "latest", "service", "size"):
        table[name][1:] = getattr(problem, name)[1:]
    table["level"] = criterion.service_level
    table["width"] = np.minimum(criterion.width, table["latest"] - table["earliest"])
    table["earliest"][0] = -np.inf
    table["place"], table["kind"][1:] = np.arange(len(table)), ORDER
    return table


def _arcs(
    problem: RoutingProblem, served: Ints, driven: Iterable[tuple[int, int]], most: int
) -> tuple[Ints, Ints, bool]:
    homes = np.append(0, np.arange(problem.customers + 1, len(problem.minutes)))
    places = np.concatenate([homes, served])
    among = np.ix_(places, places)
    usable = np.zeros(np.shape(problem.minutes), dtype=bool)
    usable[among] = True
    thinned = len(places) ** 2 > max(most, 1000)
    if thinned:
        usable[among] = False
        if each := most // len(places):
            nearest = problem.distance[among].argsort(axis=1)[:, :each]
            usable[places[:, None], places[nearest]] = True
        usable[np.ix_(homes, served)] = usable[np.ix_(served, homes)] = True
        for arc in driven:
            usable[arc] = True
    usable &= np.maximum(problem.distance, problem.minutes) < NO_ROAD
    np.fill_diagonal(usable, False)
    tails, heads = np.nonzero(usable)
    return tails, heads, thinned

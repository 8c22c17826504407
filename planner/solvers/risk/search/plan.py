"""The routes under search, with each stop's clock kept so that a change is cheap to price."""

import math
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints, Records
from planner.model.clock import TOLERANCE
from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.risk.criterion import SRI
from planner.solvers.risk.day import Day, Measure
from planner.solvers.risk.measures import beyond
from planner.solvers.risk.paths import depart, visit

VISIT = np.dtype(
    [
        ("place", np.int64),
        ("leave", float),  # at mean speeds
        ("due", float),  # the latest arrival that keeps the rest on time at mean speeds
        ("risk", float),
        ("checksum", float),
        ("infinite", np.int64),
    ]
)
ROUTE = np.dtype(
    [
        ("length", np.int64),
        ("fresh", np.int64),  # the stops whose clocks and risks are up to date
        ("infinite", np.int64),  # the stops with infinite risk
        ("load", float),
        ("distance", float),
        ("risk", float),
        ("feasible", bool),
        ("touched", bool),
    ],
    align=True,
)


class Plan(NamedTuple):
    """Row v of `visits` is the depot, vehicle v's stops, and the depot again.

    `clocks` has a row for each place and then one for each vehicle's departure. A stop with
    infinite risk is charged `penalty` or more. With `finite_is_free` no other risk is charged.
    """

    visits: Records
    routes: Records
    vehicle_of: Ints
    clocks: Floats
    spare: Floats
    penalty: float
    finite_is_free: bool


def empty_plan(day: Day, penalty: float, finite_is_free: bool) -> Plan:
    places, vehicles, columns = len(day.distance), len(day.vehicles), day.measure.legs.shape[1]
    return Plan(
        np.zeros((vehicles, len(day.served) + 2), dtype=VISIT),
        np.zeros(vehicles, dtype=ROUTE),
        np.full(places, -1, dtype=np.int64),
        np.zeros((places + vehicles, columns)),
        np.zeros((2, columns)),
        float(penalty),
        finite_is_free,
    )


@inlined
def clock_row(plan: Plan, vehicle: int, position: int) -> int:
    place = plan.visits[vehicle, position].place
    return place if position else len(plan.vehicle_of) + vehicle


@inlined
def charge(measure: Measure, plan: Plan, risk: float, clock: Floats, latest: float) -> float:
    """Infinite risk costs more the later the stop is, which leads the search towards finite."""
    if risk < math.inf:
        return 0.0 if plan.finite_is_free else risk
    if measure.kind == SRI:
        return plan.penalty + 10 * beyond(clock, latest)[1]
    return plan.penalty


@inner
def retime(day: Day, plan: Plan, vehicle: int, changed: int) -> None:
    """Take in a change from position `changed` on. Clocks wait until they are needed."""
    visits, route, shift = plan.visits[vehicle], plan.routes[vehicle], day.vehicles[vehicle]
    stops, end = day.measure.stops, route.length + 1
    route.fresh = min(route.fresh, changed - 1)
    route.load = route.distance = 0.0
    route.feasible = True
    visits[end].place = 0
    visits[0].leave = shift.opens
    for position in range(1, end + 1):
        tail, head = visits[position - 1].place, visits[position].place
        start = max(visits[position - 1].leave + day.minutes[tail, head], stops[head].earliest)
        late = start > (stops[head].latest if head else shift.closes) + TOLERANCE
        if end > 1 and (day.measure.row[tail, head] < 0 or (late and day.punctual)):
            route.feasible = False
        visits[position].leave = start + stops[head].service
        route.load += stops[head].size
        route.distance += day.distance[tail, head]
        plan.vehicle_of[head] = vehicle
    if route.load > shift.capacity + TOLERANCE:
        route.feasible = False
    visits[end].due = shift.closes
    for position in range(end - 1, 0, -1):
        tail, head = visits[position].place, visits[position + 1].place
        due = visits[position + 1].due - day.minutes[tail, head] - stops[tail].service
        visits[position].due = min(due, stops[tail].latest)


@inner
def refresh(day: Day, plan: Plan, vehicle: int) -> None:
    """Bring a route's clocks and risks up to date, from its first changed stop."""
    visits, route, shift = plan.visits[vehicle], plan.routes[vehicle], day.vehicles[vehicle]
    measure, end = day.measure, route.length + 1
    if route.fresh == 0:
        depart(measure, shift.opens, plan.clocks[clock_row(plan, vehicle, 0)])
    route.risk, route.infinite = 0.0, 0
    if route.length == 0:
        visits[1].risk, visits[1].checksum = 0.0, math.nan
        route.fresh = end
        return
    for position in range(1, end + 1):
        here = visits[position]
        if position > route.fresh:
            tail, head = visits[position - 1].place, here.place
            before, clock = plan.clocks[clock_row(plan, vehicle, position - 1)], plan.clocks[head]
            risk, here.checksum = visit(measure, before, tail, head, position, shift.closes, clock)
            latest = measure.stops[head].latest if head else shift.closes
            here.risk = charge(measure, plan, risk, clock, latest)
            here.infinite = risk == math.inf
        route.risk += here.risk
        route.infinite += here.infinite
    route.fresh = end


@inlined
def position_of(plan: Plan, place: int) -> int:
    visits, position = plan.visits[plan.vehicle_of[place]], 1
    while visits[position].place != place:
        position += 1
    return position


@inner
def store(plan: Plan, vehicle: int, tours: Ints) -> None:
    """Write a route's stops to its row of `tours`, ended by 0."""
    for position in range(1, plan.routes[vehicle].length + 2):
        tours[vehicle, position - 1] = plan.visits[vehicle, position].place


@inner
def load(day: Day, plan: Plan, vehicle: int, tour: Ints) -> None:
    """Give the vehicle that tour, ended by 0, keeping the clocks of the stops that stay first."""
    visits, route = plan.visits[vehicle], plan.routes[vehicle]
    same = 0
    while same < route.length and visits[same + 1].place == tour[same]:
        same += 1
    route.length = same
    while tour[route.length]:
        visits[route.length + 1].place = tour[route.length]
        route.length += 1
    route.touched = True
    retime(day, plan, vehicle, same + 1)

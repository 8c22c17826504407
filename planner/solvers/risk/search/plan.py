"""The search changes the router's tours, and keeps their sampled clocks here.

A tour is laid out as halts: its departure, orders, pauses and return. Each keeps its clock, so a
change is priced from the first halt that differs.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints, Records
from planner.model.routes import NO_BREAK
from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.risk.criterion import SRI
from planner.solvers.risk.day import DEPOT, ORDER, PAUSE, STOP, Day, Measure, hours_count
from planner.solvers.risk.measures import beyond
from planner.solvers.risk.paths import depart, visit
from planner.solvers.routing.data import SLACK, DayData, Tours, sparse_zeros, tour_cost
from planner.solvers.routing.steps import visit_stay
from planner.solvers.routing.timing import leaving
from planner.solvers.routing.trips import ready_at

HALT = np.dtype(
    [
        *((name, STOP[name]) for name in STOP.names or ()),
        ("row", np.int64),  # of its clock
        ("risk", float),
        ("checksum", float),
        ("infinite", np.int64),
    ]
)
TIMING = np.dtype(
    [
        ("shift", float),  # the minutes from the router's departure to this one
        ("departure", float),
        ("rest", np.int64),
        ("cost", float),  # fixed and hourly
    ]
)
ROUTE = np.dtype(
    [
        ("closes", float),
        ("due", float),  # the end of the shift or of the longest tour
        ("halts", np.int64),
        ("infinite", np.int64),  # the halts with infinite risk
        ("risk", float),
        ("sampled", np.int64),  # whether all its arcs have samples
        ("stale", np.int64),
    ]
)
SPAN = np.dtype([("first", np.int64), ("last", np.int64)])


class Plan(NamedTuple):
    """A halt with infinite risk is charged `penalty` or more. With `finite_is_free` no other is."""

    halts: Records
    """There is a row for each vehicle, and a spare one."""
    spans: Records
    """These say which halts are at the place of each visit, with a break before or after it."""
    routes: Records
    timings: Records
    clocks: Floats
    """Orders have the first rows, then the reloads before them, departures, and breaks."""
    owners: Ints
    """This names the vehicle that last wrote each clock."""
    spare: Floats
    penalty: float
    finite_is_free: bool


def empty_plan(day: Day, penalty: float, finite_is_free: bool) -> Plan:
    vehicles, columns = len(day.vehicles), day.measure.legs.shape[1]
    rows = 2 * (len(day.measure.stops) + vehicles)
    routes = np.zeros(vehicles, dtype=ROUTE)
    routes["closes"] = day.vehicles["closes"]
    return Plan(
        sparse_zeros((vehicles + 1, 2 * len(day.served) + 3), HALT),
        sparse_zeros((vehicles, len(day.served) + 2), SPAN),
        routes,
        np.zeros(vehicles, dtype=TIMING),
        np.zeros((rows, columns)),
        np.full(rows, -1),
        np.zeros((2, columns)),
        float(penalty),
        finite_is_free,
    )


@inner
def retime(day: DayData, tours: Tours, plan: Plan, vehicle: int) -> None:
    """Take a settled tour's timing from the router, and shift it if that is feasible."""
    van, tour, timing = day.fleet[vehicle], tours.tours[vehicle], plan.timings[vehicle]
    timing.departure, timing.rest, timing.cost = tour.departure, tour.rest, tour.cost
    plan.routes[vehicle].stale = 1
    if not (tour.length and timing.shift and hours_count(van)):
        return
    first = max(van.opens, ready_at(day, tours.summaries[vehicle, 1]))
    departure = max(np.floor(tour.departure + timing.shift + 1e-6), first)
    shifted = leaving(day, tours, vehicle, departure)
    if shifted.back - departure <= van.max_duration and shifted.back < math.inf:
        timing.departure, timing.rest = departure, shifted.rest
        timing.cost = tour_cost(van, tour.distance, shifted.back - departure)
        timing.shift = max(timing.shift, first - tour.departure - 1)
    else:
        timing.shift = 0.0


@inlined
def _set(halt: Any, kind: int, place: int, row: int, earliest: float, service: float) -> None:
    halt.kind, halt.place, halt.row = kind, place, row
    halt.earliest, halt.service = earliest, service


@inlined
def set_order(day: DayData, measure: Measure, place: int, start: float, halt: Any) -> None:
    """Describe an order. Of several windows, it has the first that is still open at `start`."""
    stop, limits = measure.stops[place], day.stops[place]
    _set(halt, ORDER, place, place, stop.earliest, stop.service + day.uses.parking)
    halt.latest, halt.level = stop.latest, stop.level
    for gap in range(2 * limits.gap_count - 2, -1, -2):
        closes, opens = limits.gaps[gap], limits.gaps[gap + 1]
        if closes < opens and start <= closes:
            halt.latest = min(closes - SLACK, stop.latest)
        elif closes < opens:
            halt.earliest = max(halt.earliest, opens)
    halt.width = min(stop.width, halt.latest - halt.earliest)


@inlined
def set_reload(van: Any, home: int, row: int, ready: float, halt: Any) -> None:
    _set(halt, PAUSE, home, row, ready, van.reload)


@inner
def _lay_out(day: DayData, measure: Measure, tours: Tours, plan: Plan, vehicle: int) -> int:
    """Write a tour's halts to the spare row, and count them."""
    van, timing, spans = day.fleet[vehicle], plan.timings[vehicle], plan.spans[vehicle]
    visits, length, halts = tours.visits[vehicle], tours.tours[vehicle].length, plan.halts[-1]
    places, home, rest = len(measure.stops), visits[0].place + 0, timing.rest
    if not tours.tours[vehicle].timed and van.break_length:  # It is still being recreated.
        shifted = leaving(day, tours, vehicle, timing.departure)
        rest = shifted.rest if shifted.back < math.inf else NO_BREAK
    own, count, moment = 2 * (places + vehicle), 1, 0
    _set(halts[0], DEPOT, home, own, timing.departure, 0.0)
    for position in range(1, length + 1):
        here = visits[position]
        for delivers in range(1 - here.reload, 2):
            place, spans[position].first = here.place + 0 if delivers else home, count
            if rest == moment:
                _set(halts[count], PAUSE, place, own + 1, van.break_earliest, van.break_length)
                count += 1
            if delivers:
                stay = visit_stay(day, visits[position - 1], here)
                set_order(day, measure, place, here.depart - stay, halts[count])
                halts[count].service = stay
            else:
                ready = ready_at(day, tours.summaries[vehicle, position])
                set_reload(van, home, places + here.place, ready, halts[count])
            count += 1
            if rest == moment + 1:
                _set(halts[count], PAUSE, place, own + 1, van.break_earliest, van.break_length)
                count += 1
            spans[position].last, moment = count - 1, moment + 2
    _set(halts[count], DEPOT, home, 0, -math.inf, 0.0)
    halts[count].level, spans[length + 1].first = measure.stops[0].level, count
    return count + 1


@inlined
def charge(
    measure: Measure, plan: Plan, before: Floats, tail: Any, head: Any,
    depth: int, due: float, clock: Floats,
) -> tuple[float, float, bool]:  # fmt: skip
    """Visit a halt, and give its charge, its checksum, and whether its risk is infinite.

    Infinite risk costs more the later the stop is, which leads the search towards finite risk.
    """
    risk, checksum = visit(measure, before, tail, head, depth, due, clock)
    if risk < math.inf:
        return 0.0 if plan.finite_is_free else risk, checksum, False
    latest = due if head.kind == DEPOT else head.latest
    late = beyond(clock, latest)[1] if measure.kind == SRI else 0.0
    return plan.penalty + 10 * late, checksum, True


@inner
def update(day: DayData, measure: Measure, tours: Tours, plan: Plan, vehicle: int) -> None:
    """Bring a tour's halts, clocks and risks up to date, from the first halt that has changed."""
    route, halts, fresh = plan.routes[vehicle], plan.halts[vehicle], plan.halts[-1]
    count, known = _lay_out(day, measure, tours, plan, vehicle), route.halts
    departure = plan.timings[vehicle].departure
    route.due = min(route.closes, departure + day.fleet[vehicle].max_duration - SLACK)
    route.halts, route.stale, route.sampled, route.risk, route.infinite = count, 0, 1, 0.0, 0
    for depth in range(count):
        halt, new = halts[depth], fresh[depth]
        same = (halt.row == new.row) & (halt.place == new.place) & (halt.service == new.service)
        same &= (halt.earliest == new.earliest) & (plan.owners[new.row] == vehicle)
        if depth >= known or depth == count - 1 or not same:
            known, halts[depth], plan.owners[new.row] = 0, new, vehicle
            halt.risk, halt.checksum, halt.infinite = 0.0, math.nan, 0
            if depth == 0:
                depart(measure, departure, plan.clocks[halt.row])
            elif count > 2:
                tail, clock = halts[depth - 1], plan.clocks[halt.row]
                halt.risk, halt.checksum, halt.infinite = charge(
                    measure, plan, plan.clocks[tail.row], tail, halt, depth, route.due, clock
                )
        if depth and halts[depth - 1].place != halt.place:
            route.sampled &= measure.row[halts[depth - 1].place, halt.place] >= 0
        route.risk += halt.risk
        route.infinite += halt.infinite

"""Labelling a rich tour, and inserting into it.

The labels leave out the break and the longest tour, so they rule most positions out in constant
time. Those that pass get the exact test, the most promising first.
"""

import math
from typing import NamedTuple

from planner.compiled import inlined, inner
from planner.draws import Generator, uniform
from planner.model.routes import NO_BREAK
from planner.routing.data import DayData, Tours
from planner.routing.rich.steps import arrive, first_start, last_start, leave_by, leg, service
from planner.routing.rich.timing import AS_IT_IS, Change, Timing, time_tour, trip_ready

_WAYS = 4
"""A position is a visit to follow, times this, plus 1 for a reload before and 2 for one behind."""


class _Bound(NamedTuple):
    """A position, with about the least that it can cost, and the same for the `next` best."""

    cost: float
    position: int
    detour: float
    next: float


@inlined
def _arc(day: DayData, depot: int, tail: int, head: int, reload: int) -> tuple[float, float]:
    if not reload:
        return leg(day, depot, tail, head)
    home, out = leg(day, depot, tail, 0), leg(day, depot, 0, head)
    return home[0] + out[0], home[1] + out[1]


@inlined
def _reach(day: DayData, vehicle: int, clock: float, tail: int, head: int, reload: int) -> float:
    van = day.fleet[vehicle]
    if reload:
        clock, tail = arrive(day, clock, leg(day, van.depot, tail, 0)[1]) + van.reload, 0
    return arrive(day, clock, leg(day, van.depot, tail, head)[1])


@inlined
def _vehicle_cost(day: DayData, vehicle: int, timing: Timing) -> float:
    van = day.fleet[vehicle]
    return float(van.fixed_cost + van.minute_cost * (timing.back - timing.departure))


@inner
def relabel(day: DayData, tours: Tours, vehicle: int) -> int:
    """Returns the first visit that does not fit, or 0."""
    visits, tour, van = tours.visits[vehicle], tours.tours[vehicle], day.fleet[vehicle]
    length, timing = tour.length, Timing(van.opens, van.opens, NO_BREAK, 0)
    visits[0].place = visits[length + 1].place = visits[length + 1].reload = 0
    for position in range(length + 1 if van.reload < 0 else 2):
        visits[position].reload = 0
    if length:
        timing = time_tour(day, tours, vehicle, AS_IT_IS)
    if timing.misfit:
        return timing.misfit
    tour.cost = _vehicle_cost(day, vehicle, timing) if length else 0.0
    tour.departure, tour.rest, tour.distance, tour.load = timing.departure, timing.rest, 0.0, 0.0
    clock, driving, free, standing = van.opens, 0.0, 0.0, 0.0
    if van.reload < 0:
        clock = max(clock, trip_ready(day, visits, AS_IT_IS, 1))
    for position in range(length + 1):
        visit, following = visits[position], visits[position + 1]
        tail, head, reload = visit.place + 0, following.place + 0, following.reload + 0
        visit.depart, (visit.leg, visit.minutes) = clock, _arc(day, van.depot, tail, head, reload)
        arrival = _reach(day, vehicle, clock, tail, head, reload)
        tour.distance += visit.leg
        driving, free = driving + arrival - clock, free + visit.minutes
        if head:
            stay = service(day, tail * (1 - reload), head)
            clock, standing = first_start(day, head, arrival) + stay, standing + stay
            tour.load += day.stops[head].size
    busy = standing + free * day.rich.fastest
    tour.room = min(van.max_duration, van.closes - van.opens) - busy
    rest = van.break_length * (timing.rest != NO_BREAK)
    tour.idle = max(timing.back - timing.departure - driving - standing - rest, 0.0)
    tour.working = driving + standing
    clock = visits[length + 1].latest = van.closes
    for position in range(length, 0, -1):
        visit, head = visits[position], visits[position + 1].place + 0
        if visits[position + 1].reload:
            clock, head = leave_by(day, clock, leg(day, van.depot, 0, head)[1]) - van.reload, 0
        clock = leave_by(day, clock, leg(day, van.depot, visit.place + 0, head)[1])
        clock = visit.latest = last_start(
            day, visit.place + 0, clock - day.stops[visit.place].service
        )
    return 0


@inlined
def relabel_rich(day: DayData, tours: Tours, vehicle: int) -> int:
    return relabel(day, tours, vehicle)


@inlined
def insert_rich(day: DayData, tours: Tours, customer: int, vehicle: int, after: int) -> None:
    visits, tour = tours.visits[vehicle], tours.tours[vehicle]
    after, way = divmod(after, _WAYS)
    for position in range(tour.length + 1, after, -1):
        visits[position + 1] = visits[position]
    visits[after + 1].place = customer
    visits[after + 1].reload, visits[after + 2].reload = way & 1, way >> 1
    tour.length += 1
    tour.touched = 1
    relabel(day, tours, vehicle)


@inlined
def rich_position(
    day: DayData,
    tours: Tours,
    customer: int,
    vehicle: int,
    limit: float,
    rng: Generator,
    blink: float,
) -> tuple[float, int]:
    stop, tour, van = day.stops[customer], tours.tours[vehicle], day.fleet[vehicle]
    if stop.skills & ~van.skills or stop.service > tour.room:
        return limit, -1
    if stop.size + (tour.load if van.reload < 0 else 0.0) > van.capacity:
        return limit, -1
    return _best_timed(day, tours, customer, vehicle, limit, rng, blink)


@inner
def _best_timed(
    day: DayData,
    tours: Tours,
    customer: int,
    vehicle: int,
    limit: float,
    rng: Generator,
    blink: float,
) -> tuple[float, int]:
    """Time positions in full, from the lowest bound up, until none can beat the best."""
    best, tried = -1, _Bound(-math.inf, -1, 0.0, -math.inf)
    while tried.next < limit:
        tried = _lowest_bound(day, tours, customer, vehicle, limit, tried)
        if tried.position >= 0 and uniform(rng) >= blink:
            after, way = divmod(tried.position, _WAYS)
            timing = time_tour(day, tours, vehicle, Change(after, customer, way & 1, way >> 1))
            if not timing.misfit:
                added = (
                    tried.detour + _vehicle_cost(day, vehicle, timing) - tours.tours[vehicle].cost
                )
                if added < limit:
                    limit, best = added, tried.position
    return limit, best


@inlined
def _lowest_bound(
    day: DayData, tours: Tours, customer: int, vehicle: int, limit: float, tried: _Bound
) -> _Bound:
    """Of the positions that the labels allow, the next after the one that was tried."""
    stop, tour, van = day.stops[customer], tours.tours[vehicle], day.fleet[vehicle]
    visits, depot, found = tours.visits[vehicle], van.depot, _Bound(limit, -1, 0.0, limit)
    opening = 0.0 if tour.length else van.fixed_cost
    ahead = behind = 0.0  # The loads of this trip up to the position, and of the next visit's on.
    for position in range(tour.length + 1):
        before, following = visits[position], visits[position + 1]
        if before.depart > stop.latest:
            break
        tail, head, ways = before.place + 0, following.place + 0, 1
        if van.reload >= 0:
            ahead = ahead * (1 - before.reload) + day.stops[tail].size * (tail > 0)
            behind -= day.stops[tail].size * (tail > 0)
            if following.reload or not position:
                behind = _trip_load(day, tours, vehicle, position + 1)
            ways = _WAYS
        if following.latest < stop.earliest + stop.service:
            continue
        for way in range(ways):
            first, second, code = way & 1, way >> 1, position * _WAYS + way
            if ways > 1 and (
                (first and not tail)
                or (second and not head)
                or ahead * (1 - first) + stop.size + behind * (1 - second) > van.capacity
            ):
                continue
            there = _arc(day, depot, tail, customer, first)
            onward = _arc(day, depot, customer, head, second)
            detour = there[0] + onward[0] - before.leg
            minutes = (there[1] + onward[1] - before.minutes) * day.rich.fastest + stop.service
            bound = detour + opening + van.minute_cost * max(minutes - tour.idle, 0.0)
            if bound >= found.next or minutes > tour.room:
                continue
            if bound < tried.cost or (bound == tried.cost and code <= tried.position):
                continue
            clock = max(before.depart, stop.ready if not tail else 0.0)
            clock = max(_reach(day, vehicle, clock, tail, customer, first), stop.ready)
            clock = first_start(day, customer, clock) + service(day, tail * (1 - first), customer)
            if _reach(day, vehicle, clock, customer, head, second) > following.latest + 1e-9:
                continue
            if bound < found.cost:
                found = _Bound(bound, code, detour, found.cost)
            else:
                found = _Bound(found.cost, found.position, found.detour, bound)
    return found


@inlined
def _trip_load(day: DayData, tours: Tours, vehicle: int, first: int) -> float:
    visits, load = tours.visits[vehicle], 0.0
    for position in range(first, tours.tours[vehicle].length + 1):
        if position > first and visits[position].reload:
            break
        load += day.stops[visits[position].place].size
    return load


@inlined
def rich_tour_cost(day: DayData, tours: Tours, vehicle: int) -> float:
    return float(tours.tours[vehicle].distance + tours.tours[vehicle].cost)


@inlined
def rich_opening(day: DayData) -> float:
    return float(day.rich.opening)


@inlined
def rich_minutes(day: DayData, tours: Tours, vehicle: int) -> float:
    return float(tours.tours[vehicle].working)

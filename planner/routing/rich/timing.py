"""The exact test of a tour, with or without one more customer: its loads, break and departure.

A vehicle that owes a break has two clocks, one for having taken it and one for not. An earlier
clock is never worse, so one pass finds the best place for the break.
"""

import math
from typing import NamedTuple

from planner.compiled import inlined, inner
from planner.model.arrays import Records
from planner.model.routes import NO_BREAK
from planner.routing.data import DayData, Tours
from planner.routing.rich.steps import arrive, first_start, last_start, leave_by, leg, service


class Change(NamedTuple):
    """A customer to put after a visit, and whether a reload comes before it and behind it."""

    after: int
    customer: int
    before: int
    behind: int


class Timing(NamedTuple):
    """`misfit` is the first visit that does not fit, or 0. `rest` is as in `Itinerary`."""

    departure: float
    back: float
    rest: int
    misfit: int


AS_IT_IS = Change(2**31, 0, 0, 0)


@inlined
def _visit(visits: Records, change: Change, position: int) -> tuple[int, int]:
    """The place, and whether a reload comes before it."""
    if position == change.after + 1:
        return change.customer, change.before
    visit = visits[position - (position > change.after)]
    return visit.place + 0, change.behind if position == change.after + 2 else visit.reload + 0


@inlined
def trip_ready(day: DayData, visits: Records, change: Change, first: int) -> float:
    """When the goods of the trip that begins with that visit are all there."""
    ready, position, (place, _) = 0.0, first, _visit(visits, change, first)
    reload = 0
    while place and not reload:
        ready, position = max(ready, day.stops[place].ready), position + 1
        place, reload = _visit(visits, change, position)
    return ready


@inlined
def _overload(day: DayData, visits: Records, vehicle: int, change: Change, count: int) -> int:
    van = day.fleet[vehicle]
    for kind in range(-1, day.rich.more):
        load, most = 0.0, van.capacity if kind < 0 else van.more_capacity[kind]
        for position in range(1, count + 1):
            place, reload = _visit(visits, change, position)
            stop = day.stops[place]
            load = load * (1 - reload) + (stop.size if kind < 0 else stop.more_sizes[kind])
            if load > most or stop.skills & ~van.skills:
                return position
    return 0


@inner
def _forward(day: DayData, tours: Tours, vehicle: int, change: Change, departure: float) -> Timing:
    van, visits = day.fleet[vehicle], tours.visits[vehicle]
    count, owed = (
        tours.tours[vehicle].length + (change.customer > 0),
        departure < van.break_earliest,
    )
    clock, rested, rest, moment, here = departure, math.inf, NO_BREAK, 0, 0
    for position in range(1, count + 1):
        place, reload = _visit(visits, change, position)
        for delivers in range(1 - reload, 2):
            there = place * delivers
            minutes = leg(day, van.depot, here, there)[1]
            length = service(day, here, there) if there else van.reload
            ready = 0.0 if there else trip_ready(day, visits, change, position)
            clock = arrive(day, clock, minutes)
            if owed:
                rested = arrive(day, rested, minutes)
                rested, rest = _rest(day, vehicle, clock, rested, rest, moment)
                rested = (first_start(day, there, rested) if there else max(rested, ready)) + length
            clock = (first_start(day, there, clock) if there else max(clock, ready)) + length
            if clock > van.closes:
                return Timing(departure, math.inf, NO_BREAK, position)
            if owed:
                rested, rest = _rest(day, vehicle, clock, rested, rest, moment + 1)
            moment, here = moment + 2, there
    minutes = leg(day, van.depot, here, 0)[1]
    clock = arrive(day, clock, minutes)
    if owed and clock > van.break_latest:
        clock = arrive(day, rested, minutes)
    else:
        rest = NO_BREAK
    if clock > van.closes:
        return Timing(departure, math.inf, NO_BREAK, count)
    return Timing(departure, clock, rest, 0)


@inlined
def _rest(
    day: DayData, vehicle: int, clock: float, rested: float, rest: int, moment: int
) -> tuple[float, int]:
    """The better of the break so far, and one that is taken now."""
    van = day.fleet[vehicle]
    after = max(clock, van.break_earliest) + van.break_length
    return (
        (after, moment) if clock <= van.break_latest and after < rested - 1e-9 else (rested, rest)
    )


@inner
def _backward(day: DayData, tours: Tours, vehicle: int, change: Change, back: float) -> float:
    """The latest departure that is back by then."""
    van, visits = day.fleet[vehicle], tours.visits[vehicle]
    count = tours.tours[vehicle].length + (change.customer > 0)
    clock, owing, there, ready = back, -math.inf, 0, 0.0
    for position in range(count, 0, -1):
        place, reload = _visit(visits, change, position)
        ready = max(ready, day.stops[place].ready)
        tail = 0 if reload else _visit(visits, change, position - 1)[0]
        for reloading in range(1 + reload):
            here = place * (1 - reloading)
            minutes = leg(day, van.depot, here, there)[1]
            length = service(day, tail, here) if here else van.reload
            clock = leave_by(day, clock, minutes)
            if van.break_length:
                owing = _owing(day, vehicle, clock, leave_by(day, owing, minutes)) - length
                owing = last_start(day, here, owing) if here else _if_ready(owing, ready)
            clock = (
                last_start(day, here, clock - length) if here else _if_ready(clock - length, ready)
            )
            if van.break_length:
                owing = _owing(day, vehicle, clock, owing)
            there, ready = here, ready * (here > 0)
    minutes = leg(day, van.depot, 0, there)[1]
    clock = leave_by(day, clock, minutes)
    if clock >= van.break_earliest or back <= van.break_latest:
        return clock
    return leave_by(day, owing, minutes)


@inlined
def _if_ready(clock: float, ready: float) -> float:
    return clock if clock >= ready - 1e-10 else -math.inf


@inlined
def _owing(day: DayData, vehicle: int, clock: float, owing: float) -> float:
    """The latest time here for a vehicle that has yet to rest, given that for one that has."""
    van = day.fleet[vehicle]
    start = min(clock - van.break_length, van.break_latest)
    return max(owing, start) if start >= van.break_earliest - 1e-10 else owing


@inner
def time_tour(day: DayData, tours: Tours, vehicle: int, change: Change) -> Timing:
    """It leaves as early as it can, unless its duration counts or a break is in the way.

    Then it leaves as late as keeps its return. Breaks, gaps and rush hours can make a later return
    the shorter tour, so there the departures at which those change are tried too.
    """
    van, visits, periods = day.fleet[vehicle], tours.visits[vehicle], day.rich.by_hour
    count = tours.tours[vehicle].length + (change.customer > 0)
    misfit = _overload(day, visits, vehicle, change, count)
    if misfit:
        return Timing(0.0, math.inf, NO_BREAK, misfit)
    first = max(van.opens, trip_ready(day, visits, change, 1))
    best = _forward(day, tours, vehicle, change, first)
    if best.misfit and first < van.break_earliest:
        first = van.break_earliest
        best = _forward(day, tours, vehicle, change, first)
    if best.misfit or not (van.minute_cost or best.back - first > van.max_duration):
        return best
    simple = first >= van.break_earliest and not len(periods) and not day.rich.has_gaps
    back, last = best.back, math.inf
    for option in range(1 if simple else 3 + max(len(periods) - 1, 0)):
        if option > 1:
            later = van.break_earliest if option == 2 else periods[option - 3, 0]
            eases = option == 2 or periods[option - 2, 1] < periods[option - 3, 1]
            if not (eases and first < later < last):
                continue
            found = _forward(day, tours, vehicle, change, later)
            if found.misfit:
                continue
            best, back = _shorter(best, found), found.back
        later = _backward(day, tours, vehicle, change, van.closes if option == 1 else back) - 1e-8
        if later > first and simple:
            best = Timing(later, back, NO_BREAK, 0)
        elif later > first + 1e-6 and not (option == 1 and later < last + 1e-6):
            best = _shorter(best, _forward(day, tours, vehicle, change, later))
        if option < 2:
            first, last = max(first, later) if option == 0 else first, later
    if best.back - best.departure <= van.max_duration:
        return best
    return Timing(first, math.inf, NO_BREAK, count)


@inlined
def _shorter(best: Timing, other: Timing) -> Timing:
    return other if other.back - other.departure < best.back - best.departure - 1e-6 else best

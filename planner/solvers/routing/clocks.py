"""Clocks time a tour under rush hours, a break, gaps between windows, and parking.

Leaving later never arrives earlier, so an earlier clock is never worse, and one time at each visit
decides what can follow. A break doubles that: there is one clock for a driver who has not rested,
and one for a driver who has. A tour that leaves late enough to owe no break counts as rested.
"""

import math
from typing import Any, NamedTuple

from planner.model.arrays import Records
from planner.model.routes import NO_BREAK
from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.routing.data import DayData
from planner.solvers.routing.legs import home, leg, leg_into
from planner.solvers.routing.steps import (
    ROUNDING,
    arrive,
    first_start,
    last_start,
    leave_by,
    visit_stay,
)
from planner.solvers.routing.trips import ready_at


class Early(NamedTuple):
    """The two earliest times are the same once it is too late to start the break."""

    unrested: float
    rested: float
    rest: int
    """The rested driver took the break at this point, counted as in `Itinerary`."""
    moment: int
    """The vehicle is now at this point, counted as `rest` is."""


class Late(NamedTuple):
    """The two latest times are the same where it is too early to have rested."""

    rested: float
    owing: float


@inlined
def leaving_at(van: Any, clock: float) -> Early:
    return Early(clock, clock if clock >= van.break_earliest else math.inf, NO_BREAK, 0)


@inlined
def leaving_from(van: Any, ready: float) -> Early:
    """Give the clocks of a vehicle that may leave at any time once its goods are ready."""
    clock = max(van.opens, ready)
    return Early(clock, max(clock, van.break_earliest), NO_BREAK, 0)


@inlined
def back_by(van: Any, clock: float) -> Late:
    return Late(clock, min(clock, van.break_latest))


@inlined
def in_time(early: Early, late: Late) -> bool:
    """Tell whether a prefix and a suffix that meet at a visit make a feasible tour."""
    return (early.rested <= late.rested) | (early.unrested <= late.owing)


@inlined
def _may_rest(van: Any, early: Early) -> Early:
    """Keep the better of the break so far, and one that is taken now."""
    unrested, rested, rest, moment = early
    if unrested > van.break_latest:
        return Early(rested, rested, rest, moment + 1)
    start = max(unrested, van.break_earliest)
    after = start + van.break_length
    if (after < rested - 1e-9) & (start >= van.break_from):
        return Early(unrested, after, moment, moment + 1)
    return Early(unrested, rested, rest, moment + 1)


@inlined
def _drive(day: DayData, early: Early, minutes: float) -> Early:
    unrested = arrive(day.by_hour, early.unrested, minutes)
    rested = (
        unrested if early.rested == early.unrested else arrive(day.by_hour, early.rested, minutes)
    )
    return Early(unrested, rested, early.rest, early.moment)


@inlined
def reach(
    day: DayData, van: Any, early: Early, tail: int, head: int, minutes: float, ready: float
) -> Early:
    """Drive to the next place: by way of the depot unless `ready`, that of a reload, is below 0."""
    if ready >= 0:
        early = _may_rest(van, _drive(day, early, leg(day, tail, home(day, van)).minutes))
        unrested, rested = max(early.unrested, ready), max(early.rested, ready)
        loaded = Early(unrested + van.reload, rested + van.reload, early.rest, early.moment)
        early, minutes = _may_rest(van, loaded), leg_into(day, home(day, van), head).minutes
    return _drive(day, early, minutes)


@inlined
def serve(van: Any, early: Early, stop: Any, stay: float) -> Early:
    """Advance the clocks from arrival to departure, with a break before or after the service."""
    early = _may_rest(van, early)
    unrested, rested = first_start(stop, early.unrested), first_start(stop, early.rested)
    return _may_rest(van, Early(unrested + stay, rested + stay, early.rest, early.moment))


@inlined
def _may_owe(van: Any, late: Late) -> Late:
    """Allow for a break that is taken now."""
    start, owing = min(late.rested - van.break_length, van.break_latest), late.owing
    if start >= van.break_earliest - ROUNDING:
        owing = max(owing, start)
    return Late(late.rested if late.rested >= van.break_earliest - ROUNDING else owing, owing)


@inlined
def _drive_back(day: DayData, late: Late, minutes: float) -> Late:
    rested = leave_by(day, late.rested, minutes)
    return Late(rested, rested if late.owing == late.rested else leave_by(day, late.owing, minutes))


@inlined
def _reach_back(
    day: DayData, van: Any, late: Late, tail: int, head: int, minutes: float, ready: float
) -> Late:
    """Work out the latest times backwards over a leg, as the inverse of `reach`."""
    if ready >= 0:
        late = _may_owe(van, _drive_back(day, late, leg_into(day, home(day, van), head).minutes))
        rested, owing = late.rested - van.reload, late.owing - van.reload
        rested = rested if rested >= ready - ROUNDING else -math.inf
        late = _may_owe(van, Late(rested, owing if owing >= ready - ROUNDING else -math.inf))
        minutes = leg(day, tail, home(day, van)).minutes
    return _drive_back(day, late, minutes)


@inlined
def _reload_ready(day: DayData, visits: Records, summaries: Records, position: int) -> float:
    return ready_at(day, summaries[position]) if visits[position].reload else -1.0


@inner
def run_forward(
    day: DayData,
    van: Any,
    visits: Records,
    summaries: Records,
    length: int,
    first: int,
    early: Early,
    label: bool,
) -> tuple[float, int]:
    """Drive from visit `first` to the end. With `label`, each visit keeps its clocks.

    Returns the time of return, and the place of the break. Where a visit does not fit, the time is
    infinite, and that visit stands in place of the break.
    """
    for position in range(first + 1, length + 2):
        before, visit = visits[position - 1], visits[position]
        ready = _reload_ready(day, visits, summaries, position)
        early = reach(day, van, early, before.place, visit.place, before.minutes, ready)
        if position <= length:
            early = serve(van, early, day.stops[visit.place], visit_stay(day, before, visit))
            if label:
                visit.depart, summaries[position].rested = early.unrested, early.rested
            if early.unrested > van.closes:
                return math.inf, position
    if early.unrested <= min(van.break_latest, van.closes):
        return early.unrested, NO_BREAK
    return (early.rested, early.rest) if early.rested <= van.closes else (math.inf, length)


@inner
def run_backward(
    day: DayData, van: Any, visits: Records, summaries: Records, last: int, late: Late, label: bool
) -> float:
    """Give the latest departure for `late` after visit `last`. `label` stores the clocks."""
    for position in range(last, -1, -1):
        visit, following = visits[position], visits[position + 1]
        ready = _reload_ready(day, visits, summaries, position + 1)
        late = _reach_back(day, van, late, visit.place, following.place, visit.minutes, ready)
        if position:
            stop, stay = day.stops[visit.place], visit_stay(day, visits[position - 1], visit)
            late = _may_owe(van, late)
            late = Late(last_start(stop, late.rested - stay), last_start(stop, late.owing - stay))
            late = _may_owe(van, late)
            if label:
                visit.latest, summaries[position].owing = late
    return late.rested if late.rested >= van.break_earliest else late.owing

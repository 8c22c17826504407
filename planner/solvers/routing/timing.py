"""On a day that needs `clocks`, a tour's departure, break and paid hours are set together."""

import math
from typing import NamedTuple

from planner.model.routes import NO_BREAK
from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.routing.clocks import Early, back_by, leaving_at, run_backward, run_forward
from planner.solvers.routing.data import DayData, Tours, tour_cost
from planner.solvers.routing.trips import ready_at

IN_HAND = 1e-8
"""A latest departure is moved forward by this much, so that rounding never makes it too late."""
_LONGEST = 1e300
_MOST_TRIES = 8


class _Shift(NamedTuple):
    """This stands for a vehicle in `run_forward`, with the break's window of one departure."""

    depot: int
    closes: float
    reload: float
    break_length: float
    break_earliest: float
    break_latest: float
    break_from: float


class Timing(NamedTuple):
    """`back` is infinite if the tour cannot leave then. `rest` is as in `Itinerary`."""

    departure: float
    back: float
    rest: int


@inner
def time_tour(day: DayData, tours: Tours, vehicle: int) -> bool:
    """Set a labelled tour's departure, break and cost. Returns whether it is feasible.

    It leaves as early as it can, unless its duration counts or a break is in the way.
    """
    van, tour = day.fleet[vehicle], tours.tours[vehicle]
    first = max(van.opens, ready_at(day, tours.summaries[vehicle, 1]))
    best = leaving(day, tours, vehicle, first)
    if best.back == math.inf and first < van.break_earliest:
        best = leaving(day, tours, vehicle, van.break_earliest)
    by_hours = van.break_after < math.inf
    if best.back == math.inf and not by_hours:
        return False
    if van.minute_cost or best.back - best.departure > min(van.max_duration, _LONGEST):
        if best.back < math.inf:
            best = _shortest(day, tours, vehicle, best)
        if by_hours:
            best = _shortest_by_hours(day, tours, vehicle, first, best)
        if best.back == math.inf:
            return False
        tour.error = best.back - best.departure - tour.duration
    if best.back - best.departure > van.max_duration:
        return False
    tour.departure, tour.rest, tour.timed = best.departure, best.rest, 1
    tour.cost = tour_cost(van, tour.distance, best.back - best.departure)
    return True


@inlined
def _shortest(day: DayData, tours: Tours, vehicle: int, earliest: Timing) -> Timing:
    """Leave as late as keeps the earliest return, or as late as is feasible.

    Between those two, a tour gets shorter where the break is no longer owed and where traffic
    eases, so those departures are tried too, each moved as late as keeps its return.
    """
    van, periods = day.fleet[vehicle], day.by_hour
    last = tours.visits[vehicle, 0].latest - IN_HAND
    if last <= earliest.departure + 1e-6:
        return earliest
    best = _shorter(earliest, leaving(day, tours, vehicle, last))
    if best.departure == last and best.back <= earliest.back + 1e-6:
        return best
    first = earliest.departure
    for option in range(-2, max(len(periods) - 1, 0)):
        found = earliest
        if option > -2:
            later = van.break_earliest if option < 0 else periods[option, 0]
            eases = option < 0 or periods[option + 1, 1] < periods[option, 1]
            if not (eases and first < later < last):
                continue
            found = leaving(day, tours, vehicle, later)
            if found.back == math.inf:
                continue
        later = _latest_for(day, tours, vehicle, found.back)
        first = max(first, later) if option == -2 else first
        if found.back - later < best.back - best.departure + 1e-5:
            if later > found.departure + 1e-6:
                found = _shorter(found, leaving(day, tours, vehicle, later))
            best = _shorter(best, found) if best.departure < later else _shorter(found, best)
    return best


@inner
def _shortest_by_hours(
    day: DayData, tours: Tours, vehicle: int, first: float, best: Timing
) -> Timing:
    """The labels know nothing of a break that the hours bring on, so departures are tried in turn.

    They are the latest that keeps the earliest return and the latest of all, each as it is and
    with time for the break.
    """
    van, last = day.fleet[vehicle], tours.visits[vehicle, 0].latest - IN_HAND
    back = _by_window(day, tours, vehicle, first).back
    unhurried = _latest_for(day, tours, vehicle, back) if back < math.inf else first
    for departure in (unhurried - van.break_length, unhurried, last - van.break_length, last):
        if departure > first + 1e-6:
            best = _shorter(best, leaving(day, tours, vehicle, departure))
    return best


@inlined
def leaving(day: DayData, tours: Tours, vehicle: int, departure: float) -> Timing:
    if day.fleet[vehicle].break_after < math.inf:
        return _by_hours(day, tours, vehicle, departure)
    return _by_window(day, tours, vehicle, departure)


@inlined
def _by_window(day: DayData, tours: Tours, vehicle: int, departure: float) -> Timing:
    van, length = day.fleet[vehicle], tours.tours[vehicle].length + 0
    visits, summaries = tours.visits[vehicle], tours.summaries[vehicle]
    back, rest = run_forward(
        day, van, visits, summaries, length, 0, leaving_at(van, departure), False
    )
    return Timing(departure, back, rest)


@inner
def _by_hours(day: DayData, tours: Tours, vehicle: int, departure: float) -> Timing:
    """The break may not be too long before the return, so it is put off until that holds."""
    van, length = day.fleet[vehicle], tours.tours[vehicle].length + 0
    visits, summaries = tours.visits[vehicle], tours.summaries[vehicle]
    latest = departure + van.break_after
    latest = min(latest, van.break_latest) if departure < van.break_earliest else latest
    least, owing = (
        -math.inf if van.break_earliest <= latest else math.inf,
        Early(departure, math.inf, NO_BREAK, 0),
    )
    for _ in range(_MOST_TRIES):
        shift = _Shift(
            van.depot, van.closes, van.reload, van.break_length, van.break_earliest, latest, least
        )
        back, rest = run_forward(day, shift, visits, summaries, length, 0, owing, False)
        needed = back - van.break_length - van.break_after
        if back == math.inf or rest == NO_BREAK or needed <= max(least, van.break_earliest):
            return Timing(departure, back, rest)
        least = needed
    return Timing(departure, math.inf, NO_BREAK)


@inlined
def _latest_for(day: DayData, tours: Tours, vehicle: int, back: float) -> float:
    van, length = day.fleet[vehicle], tours.tours[vehicle].length + 0
    visits, summaries = tours.visits[vehicle], tours.summaries[vehicle]
    return run_backward(day, van, visits, summaries, length, back_by(van, back), False) - IN_HAND


@inlined
def _shorter(best: Timing, other: Timing) -> Timing:
    """Choose the shorter tour, or the first of two that are equally long."""
    return other if other.back - other.departure < best.back - best.departure - 1e-6 else best

"""Labels and summaries are kept up to date, so that an insertion is costed in constant time.

Every tour has the earliest departure and latest arrival at each visit. It has the summaries of
`trips`, `clocks` and `spans` only on a day that uses them.
"""

import math

from planner.model.arrays import Floats
from planner.model.fleet import MAX_CAPACITIES
from planner.model.routes import NO_BREAK
from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.routing.clocks import (
    Early,
    Late,
    back_by,
    leaving_from,
    run_backward,
    run_forward,
)
from planner.solvers.routing.data import DayData, Tours, tour_cost
from planner.solvers.routing.legs import home, leg_by
from planner.solvers.routing.parameters import ALNS
from planner.solvers.routing.spans import busy_time, label_spans, least_duration
from planner.solvers.routing.steps import factor_at
from planner.solvers.routing.timing import IN_HAND
from planner.solvers.routing.trips import label_trips, overloaded, ready_at

_ROUNDING = 1e-9
UNKNOWN = -1.0
"""A leg whose ends have changed has this in place of its minutes."""


@inlined
def has_summaries(day: DayData) -> bool:
    return day.uses.trips | day.uses.clocks | day.uses.spans | day.uses.ranges


@inlined
def doubt(day: DayData) -> float:
    """The spans may be wrong about a tour's duration by this many minutes."""
    if not day.uses.clocks:
        return 0.0
    return ALNS.doubt if day.customers > ALNS.doubtful_day else math.inf


@inner
def relabel(day: DayData, tours: Tours, vehicle: int) -> int:
    """Work out a tour from its places and legs. Returns the first visit that does not fit, or 0."""
    visits, tour, van = tours.visits[vehicle], tours.tours[vehicle], day.fleet[vehicle]
    length, stops, lacks = tour.length + 0, day.stops, ~van.skills
    visits[0].place = visits[length + 1].place = home(day, van)
    visits[0].depart, visits[length + 1].latest = van.opens, van.closes
    for position in (1, length + 1):  # A tour is loaded as it starts, and needs no load to end.
        if visits[position].reload:
            visits[position].reload, visits[position - 1].minutes = 0, UNKNOWN
    distance, load, most = 0.0, 0.0, van.capacity[0] if van.reload < 0 else math.inf
    for position in range(length + 1):
        visit, following = visits[position], visits[position + 1]
        if visit.minutes == UNKNOWN:
            following.reload &= van.reload >= 0
            visit.leg, visit.minutes = leg_by(
                day, van, visit.place, following.place, following.reload
            )
        distance += visit.leg
        if position < length:
            stop = stops[following.place]
            load += stop.sizes[0]
            if (load > most) | (stop.skills & lacks != 0):
                return position + 1
    if distance > van.max_distance:
        return length
    tour.distance, tour.cost = distance, tour_cost(van, distance, 0.0) if length else 0.0
    tour.departure, tour.rest, tour.trip_space = van.opens, NO_BREAK, math.inf
    for kind in range(MAX_CAPACITIES):
        tour.space[kind] = van.capacity[kind]
    if van.reload < 0:
        tour.space[0] -= load
        for position in range(1, length + 1 if day.uses.capacities > 1 else 0):
            if not take_space(tour.space, day.stops[visits[position].place].sizes, 1):
                return position
    if has_summaries(day):
        return summarise(day, tours, vehicle, 1, length)
    return label_times(day, tours, vehicle, 1, length)


@inlined
def take_space(space: Floats, sizes: Floats, first: int) -> bool:
    """Take an order's sizes off the space from capacity `first` on. Returns whether they fit."""
    fits = True
    for kind in range(first, MAX_CAPACITIES):
        space[kind] -= sizes[kind]
        fits &= space[kind] >= 0
    return fits


@inlined
def label_times(day: DayData, tours: Tours, vehicle: int, first: int, last: int) -> int:
    """Label the departures from visit `first` on, and the arrivals from `last` down.

    Returns the first visit that is late, or 0. This is for a day that needs no `clocks`.
    """
    visits, tour, stops = tours.visits[vehicle], tours.tours[vehicle], day.stops
    first, length = max(first, 1), tour.length + 0  # The compiler then knows no index is negative.
    clock, room = visits[last + 1].latest, -math.inf
    for position in range(last, 0, -1):
        visit = visits[position]
        stop = stops[visit.place]
        visit.latest = clock = min(clock - (visit.minutes + stop.service), stop.latest)
        room = max(room, clock - visits[position - 1].depart if position < first else room)
    clock = visits[first - 1].depart
    for position in range(first, length + 1):
        visit = visits[position]
        stop = stops[visit.place]
        room = max(room, visit.latest - clock)
        clock = max(clock + visits[position - 1].minutes, stop.earliest)
        if clock > stop.latest + _ROUNDING:
            return position
        visit.depart = clock = clock + stop.service
    closes = visits[length + 1].latest
    tour.room, tour.timed = max(room, closes - clock), 1
    return length if clock + visits[length].minutes > closes + _ROUNDING else 0


@inner
def summarise(day: DayData, tours: Tours, vehicle: int, first: int, last: int) -> int:
    """Bring up to date all that depends on the visits from `first` to `last`, and their legs.

    Returns the first visit that does not fit, or 0.
    """
    visits, summaries = tours.visits[vehicle], tours.summaries[vehicle]
    van, length = day.fleet[vehicle], tours.tours[vehicle].length + 0
    misfit = label_trips(day, van, visits, summaries, length, first, last) if day.uses.trips else 0
    if day.uses.pickups and not misfit:
        misfit = overloaded(day, van, visits, length, 0, 0, 0)
    if misfit:
        return misfit
    if van.reload >= 0:
        lightest = summaries[1].suffix_load[0]
        for position in range(2, length + 1):
            if visits[position].reload:
                lightest = min(lightest, summaries[position].suffix_load[0])
        tours.tours[vehicle].trip_space = van.capacity[0] - lightest
    if day.uses.ready:  # An order that is ready late holds up all of its trip.
        first, last = 1, length
    if day.uses.clocks:
        misfit = _label_clocks(day, tours, vehicle, first, last)
    else:
        misfit = label_times(day, tours, vehicle, first, last)
    if misfit or not day.uses.spans:
        return misfit
    return _label_duration(day, tours, vehicle, first, last)


@inlined
def clocks_after(day: DayData, tours: Tours, vehicle: int, position: int, ready: float) -> Early:
    """Give the clocks after a visit. At the depot they wait until the first trip is `ready`."""
    if position == 0:
        return leaving_from(day.fleet[vehicle], ready)
    rested = tours.summaries[vehicle, position].rested
    return Early(tours.visits[vehicle, position].depart, rested, NO_BREAK, 0)


@inlined
def clocks_before(tours: Tours, vehicle: int, position: int) -> Late:
    return Late(tours.visits[vehicle, position].latest, tours.summaries[vehicle, position].owing)


@inlined
def _label_clocks(day: DayData, tours: Tours, vehicle: int, first: int, last: int) -> int:
    visits, summaries = tours.visits[vehicle], tours.summaries[vehicle]
    van, tour = day.fleet[vehicle], tours.tours[vehicle]
    length = tour.length + 0
    summaries[0].rested = leaving_from(van, 0.0).rested
    summaries[length + 1].owing = back_by(van, van.closes).owing
    tour.timed = length == 0
    early = clocks_after(day, tours, vehicle, first - 1, ready_at(day, summaries[1]))
    back, misfit = run_forward(day, van, visits, summaries, length, first - 1, early, True)
    if back == math.inf and length:
        return misfit
    late = clocks_before(tours, vehicle, last + 1)
    visits[0].latest = run_backward(day, van, visits, summaries, last, late, True)
    room = -math.inf
    for position in range(length + 1):
        late = clocks_before(tours, vehicle, position + 1)
        rested, unrested = summaries[position].rested, visits[position].depart
        room = max(room, max(late.rested - rested, late.owing - unrested))
    tour.room = room
    return 0


@inlined
def _label_duration(day: DayData, tours: Tours, vehicle: int, first: int, last: int) -> int:
    visits, summaries = tours.visits[vehicle], tours.summaries[vehicle]
    van, tour = day.fleet[vehicle], tours.tours[vehicle]
    length = tour.length + 0
    for position in range(first - 1, last + 1):
        visit = visits[position]
        # A vehicle that would wait leaves later, so a leg is driven just before its window.
        start = max(visit.depart, day.stops[visits[position + 1].place].earliest - visit.minutes)
        summaries[position].factor = factor_at(day, start + visit.minutes / 2)
    span = label_spans(day, van, visits, summaries, length, first, last)
    busy, tour.duration = busy_time(van, span), least_duration(van, span)
    tour.idle, tour.error = tour.duration - busy, tour.error if length else 0.0
    tour.room = min(tour.room, van.max_duration + doubt(day) - tour.error - busy)
    if length:
        tour.cost = tour_cost(van, tour.distance, tour.duration + tour.error)
    if day.uses.clocks or not length:
        return 0
    tour.departure = van.opens
    if van.minute_cost or span.end - van.opens > van.max_duration:
        tour.departure = max(span.end - tour.duration - IN_HAND, van.opens)
    return length if tour.duration > van.max_duration + _ROUNDING else 0

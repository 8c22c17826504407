"""An insertion is costed by joining the summaries on either side of its position."""

import math

from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.routing.clocks import in_time, reach, serve
from planner.solvers.routing.data import (
    RELOAD_BEFORE,
    RELOAD_BEHIND,
    WAYS,
    DayData,
    Tours,
    hours_cost,
)
from planner.solvers.routing.labels import clocks_after, clocks_before, doubt
from planner.solvers.routing.legs import Leg, leg_by
from planner.solvers.routing.parameters import ALNS
from planner.solvers.routing.spans import duration_with
from planner.solvers.routing.steps import stay, visit_stay
from planner.solvers.routing.timing import time_tour
from planner.solvers.routing.tours import copy_tour, insert
from planner.solvers.routing.trips import carries, no_trip, overloaded, trip_with


@inner
def best_way(
    day: DayData, tours: Tours, customer: int, vehicle: int, after: int, limit: float
) -> tuple[float, int]:
    """Find the cheapest way to follow a visit: directly, or reloading before, behind or both."""
    van, stop, best = day.fleet[vehicle], day.stops[customer], -1
    before, following = tours.visits[vehicle, after], tours.visits[vehicle, after + 1]
    length, summaries = tours.tours[vehicle].length, tours.summaries[vehicle]
    for way in range(WAYS if van.reload >= 0 else 1):
        reloads_before, reloads_behind = way & RELOAD_BEFORE, way & RELOAD_BEHIND
        if (reloads_before and after == 0) or (reloads_behind and after == length):
            continue
        trip = no_trip()
        if day.uses.trips:
            trip = trip_with(summaries, after, stop, reloads_before, reloads_behind)
            if not carries(van, trip):
                continue
            visits = tours.visits[vehicle]
            if day.uses.pickups and overloaded(day, van, visits, length + 0, after, customer, way):
                continue
        there = leg_by(day, van, before.place, customer, reloads_before)
        onward = leg_by(day, van, customer, following.place, reloads_behind)
        position = after * WAYS + way
        cost = _added_cost(
            day, tours, customer, vehicle, position, there, onward, trip.ready, limit
        )
        if cost < limit:
            limit, best = cost, position
        # A reload only adds to the cost and the time, unless a break or late goods need it.
        if way == 0 and (cost < math.inf or not day.uses.clocks):
            break
        if way == RELOAD_BEHIND and (best >= 0 or not day.uses.clocks):
            break
    return limit, best


@inlined
def _added_cost(
    day: DayData,
    tours: Tours,
    customer: int,
    vehicle: int,
    position: int,
    there: Leg,
    onward: Leg,
    ready: float,
    limit: float,
) -> float:
    """Work out the cost of a position, given its two legs and when its trip is ready.

    It is infinite if the position is not feasible, unless it is first found to reach `limit`.
    """
    van, stop, tour = day.fleet[vehicle], day.stops[customer], tours.tours[vehicle]
    after, summaries = position // WAYS, tours.summaries[vehicle]
    before, following = tours.visits[vehicle, after], tours.visits[vehicle, after + 1]
    reloads_before, reloads_behind = position & RELOAD_BEFORE, position & RELOAD_BEHIND
    minutes, unsure = stay(day, before.place, stop, there.distance + reloads_before), False
    detour = there.distance + onward.distance - before.leg
    if tour.distance + detour > van.max_distance:
        return math.inf
    cost = van.distance_rate * detour + (0.0 if tour.length else van.fixed_cost)
    by_hours = False
    if day.uses.spans:
        duration = duration_with(
            van, summaries, after, stop, minutes, there.minutes, onward.minutes
        )
        cost += hours_cost(van, duration) - hours_cost(van, tour.duration)
        over = duration + tour.error - van.max_duration
        if over > doubt(day):
            return math.inf
        by_hours = duration > van.break_after - ALNS.near_longest
        if by_hours and duration > van.closes - van.opens + doubt(day):
            return math.inf
        unsure = over > -doubt(day)
        unsure |= by_hours and duration > 2 * van.break_after - doubt(day)
    if cost >= limit:
        return cost
    if not day.uses.clocks:
        start = max(before.depart + there.minutes, stop.earliest)
        fits = start <= min(following.latest - minutes - onward.minutes, stop.latest)
        return cost if fits else math.inf
    if day.uses.parking and after < tour.length:  # The next visit's labels include its parking.
        next_stay = stay(
            day, customer, day.stops[following.place], onward.distance + reloads_behind
        )
        if next_stay != visit_stay(day, before, following):
            return _cost_in_full(day, tours, customer, vehicle, position)
    next_ready = summaries[after + 1].suffix_ready if day.uses.trips else 0.0
    if day.uses.ready and after and not reloads_before:  # The trip may now have to leave later.
        unsure |= ready > max(
            summaries[after].prefix_ready, 0.0 if following.reload else next_ready
        )
    early = clocks_after(day, tours, vehicle, after, ready)
    early = reach(
        day, van, early, before.place, customer, there.minutes, ready if reloads_before else -1.0
    )
    early = serve(van, early, stop, minutes)
    next_ready = next_ready if reloads_behind else -1.0
    early = reach(day, van, early, customer, following.place, onward.minutes, next_ready)
    late = clocks_before(tours, vehicle, after + 1)
    if not in_time(early, late):
        return math.inf
    if by_hours:  # The clocks leave that break out, so they are sure only with time to spare.
        spare = min(
            late.rested - early.rested, stop.latest + minutes + onward.minutes - early.rested
        )
        rested = (0 <= tour.rest < 2 * after) | (summaries[after].prefix_busy > van.break_after)
        if rested and spare + tour.idle < van.break_length - doubt(day):
            return math.inf
        unsure |= spare < van.break_length + doubt(day)
    return _cost_in_full(day, tours, customer, vehicle, position) if unsure else cost


@inner
def _cost_in_full(day: DayData, tours: Tours, customer: int, vehicle: int, position: int) -> float:
    """Insert the customer, time the tour and restore it, where the summaries cannot tell."""
    tour, spare = tours.tours[vehicle], len(tours.tours) - 1
    copy_tour(day, tours, vehicle, tours, spare)
    cost = -tour.distance - tour.cost
    fits = insert(day, tours, customer, vehicle, position)
    if fits and day.uses.spans and not tour.timed:
        fits = time_tour(day, tours, vehicle)
    cost += tour.distance + tour.cost
    copy_tour(day, tours, spare, tours, vehicle)
    return cost if fits else math.inf

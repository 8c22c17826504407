"""A scan finds the cheapest position for a customer in one tour.

A scan tests each position's detour and time labels, which is all that a plain day needs. A position
that passes is then held to the day's summaries, and `joins` decides what that leaves open.
"""

import math

from planner.model.arrays import Records
from planner.solvers.engine.compiled import inlined
from planner.solvers.engine.draws import Generator, uniform
from planner.solvers.routing.data import WAYS, DayData, Tours, hours_cost
from planner.solvers.routing.joins import best_way
from planner.solvers.routing.labels import has_summaries
from planner.solvers.routing.legs import rough_leg, squared_chord
from planner.solvers.routing.neighbours import is_large
from planner.solvers.routing.spans import duration_with
from planner.solvers.routing.trips import carries, trip_with

_STRIDE = 6


@inlined
def might_take(day: DayData, tours: Tours, customer: int, vehicle: int) -> bool:
    """Tell whether the tour has the skills, the space, and a gap as long as the service."""
    stop, tour = day.stops[customer], tours.tours[vehicle]
    sizes, space = stop.sizes, tour.space
    if (sizes[0] > space[0]) | (stop.service > tour.room):
        return False
    if stop.skills and stop.skills & ~day.fleet[vehicle].skills:
        return False
    return day.uses.capacities == 1 or bool(
        (sizes[1] <= space[1]) & (sizes[2] <= space[2]) & (sizes[3] <= space[3])
    )


@inlined
def best_position(
    day: DayData,
    tours: Tours,
    customer: int,
    vehicle: int,
    limit: float,
    rng: Generator,
    blink: float,
) -> tuple[float, int]:
    """Find the least added cost below `limit` and its position, or -1 if there is none.

    Each position is passed over with chance `blink`, so that rounds do not repeat themselves.
    """
    if not might_take(day, tours, customer, vehicle):
        return limit, -1
    # The compiler makes a loop of each call, with no code for what the day lacks.
    straight = len(day.matrices) == 0
    if has_summaries(day) and straight:
        return _scan(day, tours, customer, vehicle, limit, rng, blink, True, True)
    if has_summaries(day):
        return _scan(day, tours, customer, vehicle, limit, rng, blink, False, True)
    if straight:
        return _scan(day, tours, customer, vehicle, limit, rng, blink, True, False)
    return _scan(day, tours, customer, vehicle, limit, rng, blink, False, False)


@inlined
def _first_in_time(visits: Records, length: int, done: float) -> int:
    """Skip the start of a long tour, whose visits cannot wait until `done`."""
    first = 0
    while first + _STRIDE <= length and visits[first + _STRIDE].latest < done:
        first += _STRIDE
    return first


@inlined
def _by_way_of(day: DayData, tail: int, depot: int, head: int) -> float:
    return rough_leg(day, tail, depot).distance + rough_leg(day, depot, head).distance


@inlined
def _scan(
    day: DayData,
    tours: Tours,
    customer: int,
    vehicle: int,
    limit: float,
    rng: Generator,
    blink: float,
    straight: bool,
    summarised: bool,
) -> tuple[float, int]:
    stop, tour, van = day.stops[customer], tours.tours[vehicle], day.fleet[vehicle]
    visits, length, best = tours.visits[vehicle], tour.length + 0, -1
    earliest, latest, service = stop.earliest, stop.latest, stop.service
    paid = max(service - tour.idle, 0.0) if summarised else 0.0
    least = van.minute_cost * paid + (0.0 if length else van.fixed_cost)  # Beside the detour.
    rate = van.distance_rate if summarised else 1.0
    first = _first_in_time(visits, length, earliest + service)
    stops, matrices, back = day.stops, day.matrices, len(day.matrices) - 2
    distance_out, minutes_out = matrices[0, customer], matrices[1, customer]
    distance_in, minutes_in = matrices[back, customer], matrices[back + 1, customer]
    detour, pace, screened = day.lines.detour, day.lines.pace, summarised or is_large(day)
    fastest = day.uses.fastest if summarised else 1.0
    summaries, bend = tours.summaries[vehicle], day.lines.curvature / detour**2
    # A chord is no longer than its arc, so it never rules out a position wrongly.
    onward = detour * math.sqrt(squared_chord(stop, stops[visits[first].place])) if straight else 0
    for after in range(first, length + 1):
        before, following = visits[after], visits[after + 1]
        if before.depart > latest:
            break
        if straight:
            there, onward = onward, detour * math.sqrt(squared_chord(stop, stops[following.place]))
        else:
            there, onward = distance_in[before.place], distance_out[following.place]
        longer = there + onward - before.leg
        cost = rate * longer + least
        if screened and cost >= limit:  # Saves a look at the minutes, which would miss the cache.
            continue
        to_stop = pace * there if straight else minutes_in[before.place]
        from_stop = pace * onward if straight else minutes_out[following.place]
        start = max(before.depart + fastest * to_stop, earliest)
        last_start = min(following.latest - service - fastest * from_stop, latest)
        # One branch for both tests, since each alone is hard for the processor to predict.
        if (cost if start <= last_start else math.inf) >= limit:
            continue
        # By this many minutes, at most, the two arcs are longer than their chords.
        bulge = bend * (there + onward) ** 2 * (to_stop + from_stop) if straight else 0.0
        position, sure = after * WAYS, start + bulge <= last_start
        if summarised:
            if tour.distance + longer > van.max_distance:
                continue
            sure &= not (day.uses.clocks | day.uses.pickups | day.uses.ranges or following.reload)
            if van.reload >= 0 and not carries(van, trip_with(summaries, after, stop, 0, 0)):
                depot, sure = visits[0].place, False  # It needs a reload on one of its legs.
                cost += rate * min(
                    _by_way_of(day, before.place, depot, customer) - there,
                    _by_way_of(day, customer, depot, following.place) - onward,
                )
            elif day.uses.spans:
                duration = duration_with(van, summaries, after, stop, service, to_stop, from_stop)
                cost += hours_cost(van, duration) - hours_cost(van, tour.duration)
                cost -= van.minute_cost * paid
                sure &= duration + bulge <= van.max_duration
        if cost < limit and not sure:
            cost, position = best_way(day, tours, customer, vehicle, after, limit)
        if cost < limit and uniform(rng) >= blink:
            limit, best = cost, position
    return limit, best

"""Changing tours, and keeping the time labels that check an insertion in constant time."""

import math

from planner.compiled import by_kind, inlined, inner
from planner.routing.data import DayData, Tours, to_bank
from planner.routing.rich.tours import insert_rich, relabel_rich, rich_minutes, rich_tour_cost

_UNKNOWN = -1.0
"""The minutes of a leg whose ends have changed."""


@inlined
def _label_forward(day: DayData, tours: Tours, vehicle: int, first: int) -> float:
    """Set departures after visit `first`. Returns the longest gap from that visit on."""
    visits = tours.visits[vehicle]
    clock, room = visits[first].depart, -math.inf
    for position in range(max(first, 0), tours.tours[vehicle].length):
        visit = visits[position + 1]
        stop = day.stops[visit.place]
        room = max(room, visit.latest - clock)
        visit.depart = clock = max(clock + visits[position].minutes, stop.earliest) + stop.service
    return float(max(room, day.fleet[vehicle].closes - clock))


@inlined
def _label_backward(day: DayData, tours: Tours, vehicle: int, last: int) -> float:
    """Set latest arrivals from visit `last` down. Returns the longest gap before that visit."""
    visits = tours.visits[vehicle]
    clock, room = visits[last + 1].latest, -math.inf
    for position in range(last, 0, -1):
        visit = visits[position]
        stop = day.stops[visit.place]
        visit.latest = clock = min(clock - (visit.minutes + stop.service), stop.latest)
        room = max(room, clock - visits[position - 1].depart)
    return room


@inlined
def _relabel_plain(day: DayData, tours: Tours, vehicle: int) -> int:
    """Work out a tour from its places and legs. Returns the first visit that does not fit, or 0."""
    visits, tour, van = tours.visits[vehicle], tours.tours[vehicle], day.fleet[vehicle]
    length = tour.length
    visits[0].place = visits[length + 1].place = 0
    visits[length + 1].latest = van.closes
    clock, distance, load = van.opens, 0.0, 0.0
    for position in range(length + 1):
        visit, following = visits[position], visits[position + 1].place
        visit.depart = clock
        # On a large day nearly every look at a matrix misses the processor's cache.
        if visit.minutes == _UNKNOWN:
            visit.leg = day.distance[visit.place, following]
            visit.minutes = day.minutes[visit.place, following]
        distance += visit.leg
        clock += visit.minutes
        if position < length:
            stop = day.stops[following]
            load += stop.size
            clock = max(clock, stop.earliest)
            if clock > stop.latest or load > van.capacity:
                return position + 1
            clock += stop.service
    tour.distance, tour.load = distance, load
    tour.room = max(
        _label_backward(day, tours, vehicle, length), van.closes - visits[length].depart
    )
    return length if clock > van.closes else 0


@inlined
def _insert_plain(day: DayData, tours: Tours, customer: int, vehicle: int, after: int) -> None:
    """Put a customer after that visit, where it is known to fit."""
    visits, tour = tours.visits[vehicle], tours.tours[vehicle]
    after = max(after, 0)  # Lets the compiler drop its handling of negative indices.
    for position in range(tour.length + 1, after, -1):
        visits[position + 1] = visits[position]
    before, visit, following = visits[after], visits[after + 1], visits[after + 2].place
    tour.distance -= before.leg
    before.leg = day.distance_in[customer, before.place]
    before.minutes = day.minutes_in[customer, before.place]
    visit.place = customer
    visit.leg, visit.minutes = day.distance[customer, following], day.minutes[customer, following]
    tour.distance += before.leg + visit.leg
    tour.load += day.stops[customer].size
    tour.length += 1
    tour.touched = 1
    room = _label_backward(day, tours, vehicle, after + 1)
    tour.room = max(room, _label_forward(day, tours, vehicle, after))


@inlined
def _plain_tour_cost(day: DayData, tours: Tours, vehicle: int) -> float:
    return float(tours.tours[vehicle].distance)


@inlined
def _plain_minutes(day: DayData, tours: Tours, vehicle: int) -> float:
    minutes = 0.0
    for position in range(tours.tours[vehicle].length + 1):
        visit = tours.visits[vehicle, position]
        minutes += visit.minutes + day.stops[visit.place].service
    return minutes


_relabel = by_kind(_relabel_plain, relabel_rich)
insert = by_kind(_insert_plain, insert_rich)
working_minutes = by_kind(_plain_minutes, rich_minutes)
"""Of driving and service."""
tour_cost = by_kind(_plain_tour_cost, rich_tour_cost)


@inner
def cut(tours: Tours, vehicle: int, first: int, count: int) -> None:
    """Move a string of visits to the bank. The tour then needs `refresh`."""
    visits, tour = tours.visits[vehicle], tours.tours[vehicle]
    for position in range(first, first + count):
        to_bank(tours, visits[position].place)
        visits[position + 1].reload |= visits[position].reload
    tour.length -= count
    tour.touched = 1
    for position in range(first, tour.length + 1):
        visits[position] = visits[position + count]
    visits[max(first - 1, 0)].minutes = _UNKNOWN


@inlined
def forget_legs(tours: Tours, vehicle: int) -> None:
    """For a tour whose places were written directly. It then needs `refresh`."""
    tours.tours[vehicle].touched = 1
    for position in range(tours.tours[vehicle].length + 1):
        tours.visits[vehicle, position].minutes = _UNKNOWN


@inlined
def swap_tails(tours: Tours, one: int, one_after: int, other: int, other_after: int) -> None:
    first, second = tours.tours[one], tours.tours[other]
    one_tail, other_tail = first.length - one_after, second.length - other_after
    for step in range(1, max(one_tail, other_tail) + 1):
        a, b = tours.visits[one, one_after + step], tours.visits[other, other_after + step]
        a.place, b.place, a.reload, b.reload = b.place, a.place, b.reload, a.reload
    first.length, second.length = one_after + other_tail, other_after + one_tail
    forget_legs(tours, one)
    forget_legs(tours, other)


@inner
def refresh(day: DayData, tours: Tours) -> None:
    """Relabel the touched tours, and bank whoever no longer fits.

    Where times break the triangle inequality, even taking a customer out can make another late.
    """
    for vehicle in range(day.vehicles):
        while tours.tours[vehicle].touched:
            misfit = _relabel(day, tours, vehicle)
            if not misfit:
                break
            cut(tours, vehicle, misfit, 1)


@inner
def copy_touched(vehicles: int, source: Tours, target: Tours) -> None:
    """Make `target` equal to `source` again, where either has a touched tour."""
    for vehicle in range(vehicles):
        if source.tours[vehicle].touched or target.tours[vehicle].touched:
            source.tours[vehicle].touched = 0
            target.tours[vehicle] = source.tours[vehicle]
            for position in range(source.tours[vehicle].length + 2):
                target.visits[vehicle, position] = source.visits[vehicle, position]
    for index in range(source.bank[0] + 1):
        target.bank[index] = source.bank[index]


@inlined
def copy_all(vehicles: int, source: Tours, target: Tours) -> None:
    touch_all(vehicles, target)
    copy_touched(vehicles, source, target)


@inlined
def touch_all(vehicles: int, tours: Tours) -> None:
    for vehicle in range(vehicles):
        tours.tours[vehicle].touched = 1


@inlined
def total_cost(day: DayData, tours: Tours) -> float:
    cost = 0.0
    for vehicle in range(day.vehicles):
        cost += tour_cost(day, tours, vehicle)
    return float(cost + day.penalty * tours.bank[0])


@inlined
def clear(day: DayData, tours: Tours) -> None:
    """Empty tours, with every customer in the bank."""
    for vehicle in range(day.vehicles):
        tours.tours[vehicle].length = 0
    for customer in range(1, day.customers + 1):
        tours.bank[customer] = customer
    tours.bank[0] = day.customers

"""These functions change and copy tours."""

from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.routing.data import (
    RELOAD_BEFORE,
    RELOAD_BEHIND,
    WAYS,
    DayData,
    Tours,
    to_bank,
    tour_cost,
)
from planner.solvers.routing.labels import (
    UNKNOWN,
    has_summaries,
    label_times,
    relabel,
    summarise,
    take_space,
)
from planner.solvers.routing.legs import leg_by, leg_into
from planner.solvers.routing.neighbours import forget_neighbours
from planner.solvers.routing.parameters import ALNS
from planner.solvers.routing.timing import time_tour


@inner
def insert(day: DayData, tours: Tours, customer: int, vehicle: int, position: int) -> bool:
    """Put a customer in a position that has the space for it. Returns whether it is in time."""
    visits, tour, van = tours.visits[vehicle], tours.tours[vehicle], day.fleet[vehicle]
    after = max(position, 0) // WAYS  # Lets the compiler drop its handling of negative indices.
    for moved in range(tour.length + 1, after, -1):
        visits[moved + 1] = visits[moved]
    before, visit, following = visits[after], visits[after + 1], visits[after + 2]
    visit.place, visit.reload = customer, position & RELOAD_BEFORE != 0
    following.reload = position & RELOAD_BEHIND != 0
    onward = leg_by(day, van, customer, following.place, following.reload)
    if visit.reload:
        there = leg_by(day, van, before.place, customer, 1)
    else:
        there = leg_into(day, before.place, customer)
    tour.distance += there.distance + onward.distance - before.leg
    (before.leg, before.minutes), (visit.leg, visit.minutes) = there, onward
    if van.reload < 0:
        take_space(tour.space, day.stops[customer].sizes, 0)
    tour.length, tour.touched, tour.cost = tour.length + 1, 1, tour_cost(van, tour.distance, 0.0)
    if not has_summaries(day):
        return not label_times(day, tours, vehicle, after + 1, after + 1)
    summaries = tours.summaries[vehicle]
    for moved in range(tour.length, after, -1):
        summaries[moved + 1] = summaries[moved]
    # The next visit may now need parking, or begin a trip.
    last = min(after + 1 + (day.uses.trips | day.uses.clocks), tour.length + 0)
    if summarise(day, tours, vehicle, after + 1, last):
        return False
    if (
        not tour.timed
        and tour.duration > min(van.max_duration, van.break_after) - ALNS.near_longest
    ):
        return time_tour(day, tours, vehicle)
    return True


@inner
def cut(tours: Tours, vehicle: int, first: int, count: int) -> None:
    """Move a string of visits to the bank. The tour then needs `refresh`."""
    visits, tour = tours.visits[vehicle], tours.tours[vehicle]
    reload = 0
    for position in range(first, first + count):
        to_bank(tours, visits[position].place)
        reload |= visits[position].reload
    tour.length -= count
    tour.touched = 1
    for position in range(first, tour.length + 2):
        visits[position] = visits[position + count]
    visits[first].reload |= reload
    visits[max(first - 1, 0)].minutes = UNKNOWN


@inlined
def forget_legs(tours: Tours, vehicle: int) -> None:
    """Mark a tour whose places were written directly. It then needs `refresh`."""
    tours.tours[vehicle].touched, tours.tours[vehicle].error = 1, 0.0
    for position in range(tours.tours[vehicle].length + 1):
        tours.visits[vehicle, position].minutes = UNKNOWN


@inner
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
def reverse(tours: Tours, vehicle: int, first: int, last: int) -> None:
    """Turn the visits from `first` to `last` round. The tour then needs `refresh`."""
    visits = tours.visits[vehicle]
    for step in range((last - first + 1) // 2):
        one, other = visits[first + step], visits[last - step]
        one.place, other.place = other.place, one.place
    forget_legs(tours, vehicle)


@inner
def refresh(day: DayData, tours: Tours) -> None:
    """Relabel the touched tours, and bank whoever no longer fits.

    Where times break the triangle inequality, even taking a customer out can make another late.
    """
    for vehicle in range(day.vehicles):
        if tours.tours[vehicle].touched:
            _cut_misfits(day, tours, vehicle)


@inlined
def _cut_misfits(day: DayData, tours: Tours, vehicle: int) -> None:
    while True:
        misfit = relabel(day, tours, vehicle)
        if not misfit:
            return
        cut(tours, vehicle, misfit, 1)


@inner
def settle(day: DayData, tours: Tours) -> None:
    """Time in full the tours whose cost is only an estimate, and shorten any that are too long."""
    for vehicle in range(day.vehicles if day.uses.clocks else 0):
        tour = tours.tours[vehicle]
        while not (tour.timed or time_tour(day, tours, vehicle)):
            cut(tours, vehicle, tour.length + 0, 1)
            _cut_misfits(day, tours, vehicle)


@inlined
def copy_tour(day: DayData, source: Tours, vehicle: int, target: Tours, row: int) -> None:
    target.tours[row] = source.tours[vehicle]
    count = source.tours[vehicle].length + 2
    visits, copies = source.visits[vehicle], target.visits[row]
    for position in range(count):
        copies[position] = visits[position]
    summaries, kept = source.summaries[vehicle], target.summaries[row]
    for position in range(count if has_summaries(day) else 0):
        kept[position] = summaries[position]


@inner
def copy_touched(day: DayData, source: Tours, target: Tours) -> None:
    """Make `target` equal to `source` again, where either has a touched tour."""
    for vehicle in range(day.vehicles):
        if source.tours[vehicle].touched or target.tours[vehicle].touched:
            source.tours[vehicle].touched = 0
            copy_tour(day, source, vehicle, target, vehicle)
    for index in range(source.bank[0] + 1):
        target.bank[index] = source.bank[index]


@inlined
def copy_all(day: DayData, source: Tours, target: Tours) -> None:
    for vehicle in range(day.vehicles):
        target.tours[vehicle].touched = 1
    copy_touched(day, source, target)


@inlined
def total_cost(day: DayData, tours: Tours) -> float:
    """Sum the cost of settled tours, with the penalties of the unserved."""
    cost = 0.0
    for vehicle in range(day.vehicles):
        cost += tours.tours[vehicle].distance + tours.tours[vehicle].cost
    for index in range(1, tours.bank[0] + 1 if day.uses.penalties else 0):
        cost += day.stops[tours.bank[index]].surcharge
    for vehicle in range(day.vehicles if day.uses.move_cost else 0):
        for position in range(1, tours.tours[vehicle].length + 1):
            cost += move_cost(day, tours.visits[vehicle, position].place, vehicle)
    return float(cost + day.penalty * tours.bank[0])


@inlined
def move_cost(day: DayData, customer: int, vehicle: int) -> float:
    keeper = day.stops[customer].keeper if day.uses.move_cost else 0
    return float(day.uses.move_cost if keeper and keeper != vehicle + 1 else 0.0)


@inlined
def clear(day: DayData, tours: Tours) -> None:
    """Empty the tours, and put every customer in the bank."""
    for vehicle in range(day.vehicles):
        tours.tours[vehicle].length = 0
    for customer in range(1, day.customers + 1):
        tours.bank[customer] = customer
    tours.bank[0] = day.customers


@inner
def take_over(day: DayData, tours: Tours) -> None:
    """Label tours whose places and lengths were written directly, and bank any misfits."""
    for vehicle in range(day.vehicles):
        forget_legs(tours, vehicle)
    refresh(day, tours)
    settle(day, tours)
    forget_neighbours(day, tours)

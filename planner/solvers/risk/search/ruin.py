"""The ruin operators: cut strings out of neighbouring routes, or reconnect whole routes."""

from numpy.random import Generator

from planner.model.arrays import Ints
from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.risk.day import Day
from planner.solvers.risk.parameters import SEARCH
from planner.solvers.risk.search.plan import Plan, load, position_of, retime


@inlined
def below(rng: Generator, count: int) -> int:
    return int(rng.random() * count)


@inner
def remove_strings(
    day: Day, plan: Plan, near: Ints, wanted: int, removed: Ints, rng: Generator
) -> int:
    """Cut a string through each customer of `near` in turn, until `wanted` are out.

    A route may be cut twice, since a day may have only one.
    Returns how many customers were written to `removed`.
    """
    count = 0
    longest = 1 + below(rng, SEARCH.longest_string)
    last = -1
    for place in near:
        vehicle = plan.vehicle_of[place]
        if vehicle < 0 or (vehicle == last and rng.random() < 0.7):
            continue
        visits, route = plan.visits[vehicle], plan.routes[vehicle]
        size = 1 + below(rng, min(longest, route.length))
        first = position_of(plan, place) - below(rng, size)
        first = min(max(first, 1), route.length - size + 1)
        for position in range(first, first + size):
            removed[count] = visits[position].place
            plan.vehicle_of[removed[count]] = -1
            count += 1
        route.length -= size
        for position in range(first, route.length + 1):
            visits[position].place = visits[position + size].place
        route.touched = True
        retime(day, plan, vehicle, first)
        last = vehicle
        if count >= wanted:
            break
    return count


@inner
def _copy(plan: Plan, vehicle: int, first: int, last: int, step: int, tour: Ints, at: int) -> int:
    for position in range(first, last + step, step):
        tour[at] = plan.visits[vehicle, position].place
        at += 1
    tour[at] = 0
    return at


@inner
def reconnect(day: Day, plan: Plan, near: Ints, tours: Ints, rng: Generator) -> None:
    """Make a change that insertions seldom reach: 2-opt, 2-opt*, a split or a change of vehicle.

    The new routes may be infeasible. `tours` is two rows of scratch space.
    """
    one, other = plan.vehicle_of[near[0]], below(rng, len(plan.routes))
    cut, length = position_of(plan, near[0]), plan.routes[one].length
    other_cut = 0
    choice = rng.random()
    if choice < 0.65:
        neighbour = near[below(rng, min(len(near), SEARCH.reconnect_neighbours))]
        other, other_cut = plan.vehicle_of[neighbour], position_of(plan, neighbour) - 1
    elif choice < 0.8:
        other, cut, other_cut = one, 0, length - 1
    elif choice < 0.87:
        cut = 0
    first, second = tours[0], tours[1]
    if one == other:
        low, high = min(cut, other_cut + 1), max(cut, other_cut + 1)
        at = _copy(plan, one, 1, low, 1, first, 0)
        at = _copy(plan, one, high, low + 1, -1, first, at)
        _copy(plan, one, high + 1, length, 1, first, at)
        load(day, plan, one, first)
        return
    other_length = plan.routes[other].length
    at = _copy(plan, one, 1, cut, 1, first, 0)
    if rng.random() < 0.3:
        _copy(plan, other, min(other_cut + 1, other_length), 1, -1, first, at)
        at = _copy(plan, one, length, cut + 1, -1, second, 0)
        _copy(plan, other, min(other_cut + 1, other_length) + 1, other_length, 1, second, at)
    else:
        _copy(plan, other, other_cut + 1, other_length, 1, first, at)
        at = _copy(plan, other, 1, other_cut, 1, second, 0)
        _copy(plan, one, cut + 1, length, 1, second, at)
    load(day, plan, one, first)
    load(day, plan, other, second)

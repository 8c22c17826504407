"""Removal operators take customers out of their tours."""

import math

from planner.model.arrays import Floats
from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.engine.draws import Generator, below, uniform
from planner.solvers.routing.data import DayData, Tours
from planner.solvers.routing.legs import rough_leg
from planner.solvers.routing.neighbours import is_large, mark_near
from planner.solvers.routing.parameters import ALNS
from planner.solvers.routing.tours import cut, swap_tails


@inlined
def random_visit(day: DayData, tours: Tours, rng: Generator) -> tuple[int, int]:
    position, vehicle = 1 + below(rng, day.customers - tours.bank[0]), 0
    while position > tours.tours[vehicle].length:
        position -= tours.tours[vehicle].length
        vehicle += 1
    return vehicle, position


@inlined
def seed_customer(day: DayData, tours: Tours, rng: Generator) -> int:
    """The seed is often an unserved customer, so that room is made where it is wanted."""
    if tours.bank[0] and uniform(rng) < ALNS.unserved_seed:
        return int(tours.bank[1 + below(rng, tours.bank[0])])
    vehicle, position = random_visit(day, tours, rng)
    return int(tours.visits[vehicle, position].place)


@inlined
def _most_related(day: DayData, tours: Tours, vehicle: int, seed: int) -> tuple[int, float]:
    """Find the visit nearest to the seed in minutes, counting time outside the seed's window."""
    stop, closest, least = day.stops[seed], 0, math.inf
    for position in range(1, tours.tours[vehicle].length + 1):
        visit = tours.visits[vehicle, position]
        apart = max(stop.earliest - visit.latest, visit.depart - stop.latest - stop.service, 0.0)
        apart = rough_leg(day, seed, visit.place).minutes + ALNS.time_weight * apart
        if apart < least:
            closest, least = position, apart
    return closest, least


@inlined
def rank_tours(day: DayData, tours: Tours, keys: Floats, seed: int) -> int:
    """Fill `keys` with tours' distances from the seed, then nearest visits. Count used tours."""
    used, large = 0, is_large(day)
    if large:
        mark_near(day, tours, seed)
    for vehicle in range(day.vehicles):
        used += tours.tours[vehicle].length > 0
        if large and tours.tours[vehicle].near != seed:
            keys[vehicle] = math.inf
        else:
            keys[day.vehicles + vehicle], keys[vehicle] = _most_related(day, tours, vehicle, seed)
    return used


@inner
def remove_random(day: DayData, tours: Tours, rng: Generator, count: int) -> None:
    for _ in range(count):
        vehicle, position = random_visit(day, tours, rng)
        cut(tours, vehicle, position, 1)


@inner
def remove_related(day: DayData, tours: Tours, seed: int, keys: Floats, count: int) -> None:
    """Remove the customers most like one seed in place and time, as Shaw does."""
    rank_tours(day, tours, keys, seed)
    for _ in range(count):
        vehicle = nearest_tour(keys, day.vehicles)
        if keys[vehicle] == math.inf:
            return
        position = _most_related(day, tours, vehicle, seed)[0]
        cut(tours, vehicle, position, 1)
        keys[vehicle] = _most_related(day, tours, vehicle, seed)[1]


@inner
def remove_strings(
    day: DayData, tours: Tours, seed: int, rng: Generator, keys: Floats, size: float
) -> None:
    """Remove `size` visits on average, in strings from the tours that pass nearest to one seed.

    As in Christiaens and Vanden Berghe's slack induction, some strings keep a piece in the middle.
    """
    used = rank_tours(day, tours, keys, seed)
    longest = min(min(max((day.customers - 15) / 5, 4), 17), (day.customers - tours.bank[0]) / used)
    strings = 1 + int(uniform(rng) * (4 * size / (1 + longest) - 1))
    one = after = 0
    for number in range(min(strings, used)):
        vehicle = nearest_tour(keys, day.vehicles)
        if keys[vehicle] == math.inf:
            return
        keys[vehicle] = math.inf
        length, centre = tours.tours[vehicle].length, int(keys[day.vehicles + vehicle])
        count, kept = 1 + int(uniform(rng) * min(length, longest)), 0
        if 1 < count < length and uniform(rng) < ALNS.split_string:
            kept = 1 + below(rng, length - count)
        lowest = max(1, centre - count - kept + 1)
        first = lowest + below(rng, min(centre, length - count - kept + 1) - lowest + 1)
        head = 1 + below(rng, count - 1) if kept else count
        cut(tours, vehicle, first, head)
        if kept:
            cut(tours, vehicle, first + kept, count - head)
        if number == 1 and is_large(day) and uniform(rng) < ALNS.tail_chance:
            swap_tails(tours, one, after, vehicle, first - 1)
        one, after = vehicle, first - 1


@inlined
def nearest_tour(keys: Floats, vehicles: int) -> int:
    nearest = 0
    for vehicle in range(1, vehicles):
        if keys[vehicle] < keys[nearest]:
            nearest = vehicle
    return nearest

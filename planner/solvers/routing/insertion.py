"""Insertion operators put banked customers into tours."""

import math
from typing import NamedTuple

from planner.model.arrays import Floats, Ints, Records
from planner.model.travel import NO_ROAD
from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.engine.draws import Generator, below, uniform
from planner.solvers.routing.data import DayData, Tours, penalty_of
from planner.solvers.routing.legs import round_trip
from planner.solvers.routing.neighbours import is_large, mark_near
from planner.solvers.routing.parameters import ALNS
from planner.solvers.routing.positions import best_position, might_take
from planner.solvers.routing.tours import insert, move_cost

SHUFFLED, LARGEST, FARTHEST, NEAREST, QUICKEST, EARLIEST, DEAREST = range(7)


class Style(NamedTuple):
    blink: float
    generous: bool
    """If set, an insertion may cost more than its penalty, which lets a far group get started."""
    most_left: int
    """Once more than this many have found no position the round is lost, and no more are tried."""
    nearby: bool
    """On a large day, try the tours of a customer's neighbours, and others only if they fail."""


class Offer(NamedTuple):
    """An offer is the cheapest position so far. `vehicle` is -1 while there is none."""

    cost: float
    vehicle: int
    position: int


ANY, NEAR, FAR = range(3)


@inlined
def worth(day: DayData, customer: int) -> float:
    """Give the most that an insertion may cost. No priority is worth a leg that has no road."""
    return min(penalty_of(day, customer), max(day.penalty, NO_ROAD / 4))


@inner
def cheapest(
    day: DayData,
    tours: Tours,
    customer: int,
    vehicles: tuple[int, int],
    among: int,
    limit: float,
    rng: Generator,
    blink: float,
) -> Offer:
    """Find the cheapest position below `limit`, in a range of vehicles.

    `among` may keep only the tours that are near the customer, touched or empty, or only the rest.
    """
    chosen, after, empty_kind = -1, -1, -1
    # The customer's last tour goes first, since the limit that it sets cuts the other scans short.
    first, end = vehicles
    start = tours.places[customer].vehicle + 0 if is_large(day) and end - first > 1 else first
    # Another reload seldom costs much less than a round trip, so a good position rules it out.
    size, reloading = day.stops[customer].sizes[0], -math.inf
    if day.uses.trips and among == NEAR:
        reloading = ALNS.least_reload * round_trip(day, customer)
    for turn in range(start, start + end - first):
        vehicle = max(turn if turn < end else turn - end, 0)
        tour = tours.tours[vehicle]
        near = (tour.near == customer) | (tour.touched > 0) | (tour.length == 0)
        full = (limit < reloading) & (size > tour.trip_space)
        if (among == (FAR if near else NEAR)) | full:
            continue
        moving = move_cost(day, customer, vehicle)
        if tour.length == 0 and not day.uses.move_cost:
            if day.fleet[vehicle].kind == empty_kind:
                continue
            empty_kind = day.fleet[vehicle].kind
        cost, position = best_position(day, tours, customer, vehicle, limit - moving, rng, blink)
        if position >= 0:
            limit, chosen, after = cost + moving, vehicle, position
    return Offer(limit, chosen, after)


@inlined
def in_tour(
    day: DayData, tours: Tours, customer: int, vehicle: int, limit: float, rng: Generator
) -> Offer:
    """Find the cheapest position below `limit` in one tour."""
    if not might_take(day, tours, customer, vehicle):
        return Offer(limit, -1, -1)
    return cheapest(day, tours, customer, (vehicle, vehicle + 1), ANY, limit, rng, 0.0)


@inner
def order_bank(day: DayData, bank: Ints, rng: Generator, keys: Floats, order: int) -> None:
    for index in range(2, bank[0] + 1):
        other = 1 + below(rng, index)
        bank[index], bank[other] = bank[other], bank[index]
    if order == SHUFFLED:
        return
    for index in range(1, bank[0] + 1):
        customer = bank[index]
        if order == LARGEST:
            key = -day.stops[customer].sizes[0]
        elif order == FARTHEST:
            key = -round_trip(day, customer)
        elif order == NEAREST:
            key = round_trip(day, customer)
        elif order == QUICKEST:
            key = day.stops[customer].service
        elif order == DEAREST:
            key = -day.stops[customer].surcharge
        else:
            key = day.stops[customer].latest
        slot = index
        while slot > 1 and keys[slot - 1] > key:
            keys[slot], bank[slot] = keys[slot - 1], bank[slot - 1]
            slot -= 1
        keys[slot], bank[slot] = key, customer


@inner
def insert_greedy(day: DayData, tours: Tours, rng: Generator, style: Style, stop: Ints) -> None:
    """Give each banked customer, in turn, the cheapest position. Once stopped, it tries no more."""
    blink, generous, most_left, nearby = style
    left, crowded, fleet = 0, tours.bank[0] > ALNS.crowded_bank, (0, day.vehicles)
    for index in range(1, tours.bank[0] + 1):
        customer, offer = tours.bank[index], Offer(0.0, -1, -1)
        if left <= most_left and not stop[0]:
            limit, among = worth(day, customer), ANY
            if generous:
                limit += round_trip(day, customer) + day.uses.opening
            if nearby and is_large(day) and uniform(rng) >= ALNS.far_chance:
                mark_near(day, tours, customer)
                among = NEAR
            offer = cheapest(day, tours, customer, fleet, among, limit, rng, blink)
            if offer.vehicle < 0 and among == NEAR and not crowded:
                offer = cheapest(day, tours, customer, fleet, FAR, limit, rng, blink)
        if offer.vehicle >= 0:
            insert(day, tours, customer, offer.vehicle, offer.position)
        else:
            left += 1
            tours.bank[left] = customer
    tours.bank[0] = left


@inner
def insert_regret(day: DayData, tours: Tours, rng: Generator, offers: Records) -> None:
    """Insert first the customer who would lose most by taking their second-best tour."""
    bank, changed = tours.bank, -1
    while bank[0]:
        chosen, chosen_vehicle, greatest = 0, -1, -1.0
        for index in range(1, bank[0] + 1):
            first = second = limit = worth(day, bank[index])
            best = -1
            for vehicle in range(day.vehicles):
                offer = offers[index, vehicle]
                if changed < 0 or vehicle == changed:
                    found = in_tour(day, tours, bank[index], vehicle, limit, rng)
                    offer.cost, offer.position = found.cost, found.position
                if offer.cost < first:
                    first, second, best = offer.cost, first, vehicle
                elif offer.cost < second:
                    second = offer.cost
            if best >= 0 and second - first > greatest:
                chosen, chosen_vehicle, greatest = index, best, second - first
        if not chosen:
            return
        changed = chosen_vehicle
        insert(day, tours, bank[chosen], changed, offers[chosen, changed].position)
        bank[chosen] = bank[bank[0]]
        for vehicle in range(day.vehicles):
            offers[chosen, vehicle] = offers[bank[0], vehicle]
        bank[0] -= 1

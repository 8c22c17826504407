"""The operators that put banked customers into tours."""

import math
from typing import NamedTuple

from planner.compiled import by_kind, inlined, inner
from planner.draws import Generator, below, uniform
from planner.model.arrays import Floats, Ints, Records
from planner.routing.data import DayData, Tours
from planner.routing.neighbours import is_large, mark_near
from planner.routing.parameters import ALNS
from planner.routing.rich.tours import rich_opening, rich_position
from planner.routing.tours import insert

SHUFFLED, LARGEST, FARTHEST, NEAREST, QUICKEST, EARLIEST = range(6)
_STRIDE = 6


class Style(NamedTuple):
    blink: float
    generous: bool
    most_left: int
    """Once more than this many have found no position the round is lost, and no more are tried."""
    nearby: bool
    """On a large day, try the tours of a customer's neighbours, and others only if they fail."""


@inlined
def _first_in_time(visits: Records, length: int, done: float) -> int:
    """Skip the start of a long tour, whose visits cannot wait until `done`."""
    first = 0
    while first + _STRIDE <= length and visits[first + _STRIDE].latest < done:
        first += _STRIDE
    return first


@inlined
def _plain_position(
    day: DayData,
    tours: Tours,
    customer: int,
    vehicle: int,
    limit: float,
    rng: Generator,
    blink: float,
) -> tuple[float, int]:
    """The least added cost below `limit` and the visit to follow, or -1 if there is none.

    Each position is passed over with chance `blink`, so that rounds do not repeat themselves.
    """
    stop, tour, best = day.stops[customer], tours.tours[vehicle], -1
    earliest, latest, service = stop.earliest, stop.latest, stop.service
    if (tour.load + stop.size > day.fleet[vehicle].capacity) | (service > tour.room):
        return limit, best
    visits, large = tours.visits[vehicle], is_large(day)
    distance_in, minutes_in = day.distance_in[customer], day.minutes_in[customer]
    distance_out, minutes_out = day.distance[customer], day.minutes[customer]
    for position in range(_first_in_time(visits, tour.length, earliest + service), tour.length + 1):
        before, following = visits[position], visits[position + 1]
        if before.depart > latest:
            break
        cost = distance_in[before.place] + distance_out[following.place] - before.leg
        if large and cost >= limit:  # Saves a look at the minutes, which would miss the cache.
            continue
        start = max(before.depart + minutes_in[before.place], earliest)
        last_start = min(following.latest - service - minutes_out[following.place], latest)
        # One branch for both tests, since each alone is hard for the processor to predict.
        if (cost if start <= last_start else math.inf) < limit and uniform(rng) >= blink:
            limit, best = cost, position
    return limit, best


@inlined
def _plain_opening(day: DayData) -> float:
    return 0.0


best_position = by_kind(_plain_position, rich_position)
_opening = by_kind(_plain_opening, rich_opening)


@inlined
def _worth(day: DayData, customer: int, generous: bool) -> float:
    """The most that an insertion may cost. A generous limit lets a far group get started."""
    trip = day.distance[customer, 0] + day.distance_in[customer, 0] + _opening(day)
    return day.penalty + (trip if generous else 0.0)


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
            key = -day.stops[customer].size
        elif order == FARTHEST:
            key = -day.distance[0, customer]
        elif order == NEAREST:
            key = day.distance[0, customer]
        elif order == QUICKEST:
            key = day.stops[customer].service
        else:
            key = day.stops[customer].latest
        slot = index
        while slot > 1 and keys[slot - 1] > key:
            keys[slot], bank[slot] = keys[slot - 1], bank[slot - 1]
            slot -= 1
        keys[slot], bank[slot] = key, customer


@inner
def insert_greedy(day: DayData, tours: Tours, rng: Generator, style: Style) -> None:
    """Give each banked customer, in turn, the cheapest position."""
    blink, generous, most_left, nearby = style
    left, crowded = 0, tours.bank[0] > ALNS.crowded_bank
    for index in range(1, tours.bank[0] + 1):
        customer, chosen, after = tours.bank[index], -1, -1
        limit, empty_kind = _worth(day, customer, generous), -1
        near = nearby and is_large(day) and left <= most_left and uniform(rng) >= ALNS.far_chance
        if near:
            mark_near(day, tours, customer)
        for far in range((left <= most_left) + (near and not crowded)):
            for vehicle in range(day.vehicles if chosen < 0 else 0):
                tour = tours.tours[vehicle]
                if (
                    near
                    and ((tour.near == customer) | (tour.touched > 0) | (tour.length == 0)) == far
                ):
                    continue
                if tour.length == 0:
                    if day.fleet[vehicle].kind == empty_kind:
                        continue
                    empty_kind = day.fleet[vehicle].kind
                limit, position = best_position(day, tours, customer, vehicle, limit, rng, blink)
                if position >= 0:
                    chosen, after = vehicle, position
        if chosen >= 0:
            insert(day, tours, customer, chosen, after)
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
            first = second = limit = _worth(day, bank[index], False)
            best = -1
            for vehicle in range(day.vehicles):
                offer = offers[index, vehicle]
                if changed < 0 or vehicle == changed:
                    offer.cost, offer.position = best_position(
                        day, tours, bank[index], vehicle, limit, rng, 0.0
                    )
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

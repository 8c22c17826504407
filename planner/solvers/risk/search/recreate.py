"""Puts removed customers back where they add the least risk and distance."""

import math

import numpy as np
from numpy.random import Generator

from planner.model.arrays import Floats, Ints, Records
from planner.model.clock import TOLERANCE
from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.risk.day import Day
from planner.solvers.risk.parameters import SEARCH
from planner.solvers.risk.paths import visit
from planner.solvers.risk.search.plan import Plan, charge, clock_row, refresh, retime

INSERTION = np.dtype([("vehicle", np.int64), ("position", np.int64), ("detour", float)])


@inner
def order(day: Day, removed: Ints, keys: Floats, rng: Generator) -> None:
    """Sort the customers by one rule, picked at random."""
    rule = rng.random()
    for index in range(len(removed)):
        place = removed[index]
        stop = day.measure.stops[place]
        if rule < 0.45:
            key = rng.random()
        elif rule < 0.6:
            key = -day.distance[0, place]
        elif rule < 0.7:
            key = -stop.size + rng.random()
        elif rule < 0.85:
            key = stop.latest - stop.earliest + rng.random()
        else:
            key = stop.latest + rng.random()
        while index and keys[index - 1] > key:
            keys[index], removed[index] = keys[index - 1], removed[index - 1]
            index -= 1
        keys[index], removed[index] = key, place


@inlined
def _find_insertions(day: Day, plan: Plan, place: int, insertions: Records) -> int:
    """List the insertions that are feasible at mean speeds, with one idle vehicle of a type."""
    stop, row = day.measure.stops[place], day.measure.row
    count, idle = 0, -1
    for vehicle in range(len(plan.routes)):
        route, shift = plan.routes[vehicle], day.vehicles[vehicle]
        if route.load + stop.size > shift.capacity + TOLERANCE:
            continue
        if route.length == 0:
            if shift.type == idle:
                continue
            idle = shift.type
        for position in range(1, route.length + 2):
            before, after = plan.visits[vehicle, position - 1], plan.visits[vehicle, position]
            tail, head = before.place, after.place
            if day.punctual:
                if before.leave > stop.latest + TOLERANCE:
                    break
                start = max(before.leave + day.minutes[tail, place], stop.earliest)
                due = min(stop.latest, after.due - day.minutes[place, head] - stop.service)
                if start > due + TOLERANCE:
                    continue
            if row[tail, place] >= 0 and row[place, head] >= 0:
                insertion = insertions[count]
                insertion.vehicle, insertion.position = vehicle, position
                insertion.detour = day.distance[tail, place] + day.distance[place, head]
                insertion.detour -= day.distance[tail, head]
                count += 1
    return count


@inlined
def _added_risk(
    day: Day, plan: Plan, place: int, vehicle: int, position: int, cutoff: float, lookahead: int
) -> float:
    """What an insertion adds to a route's risk. It may stop short once that passes `cutoff`.

    Beyond `lookahead` stops, each is taken to change as the last one did.
    """
    measure, visits = day.measure, plan.visits[vehicle]
    closes, end = day.vehicles[vehicle].closes, plan.routes[vehicle].length + 1
    before, tail = plan.clocks[clock_row(plan, vehicle, position - 1)], visits[position - 1].place
    added = 0.0
    for depth in range(position, end + 2):
        old, new = visits[depth - 1], depth == position
        head, clock = place if new else old.place, plan.spare[depth % 2]
        risk, checksum = visit(measure, before, tail, head, depth, closes, clock)
        latest = measure.stops[head].latest if head else closes
        change = charge(measure, plan, risk, clock, latest) - (0.0 if new else old.risk)
        added += change
        if not new and checksum == old.checksum and measure.growth == 0:
            break  # A wait has absorbed the delay in every sample.
        if added > cutoff and change >= 0:
            break
        if depth - position == lookahead and depth < end:
            return added + change * (end - depth)
        before, tail = clock, head
    return added


@inner
def insert(
    day: Day,
    plan: Plan,
    place: int,
    price: float,
    lookahead: int,
    insertions: Records,
    rng: Generator,
) -> bool:
    """Insert at the least added risk plus `price` times the detour. False if nothing fits."""
    count = _find_insertions(day, plan, place, insertions)
    least, chosen, at = math.inf, -1, 0
    for _ in range(min(count, SEARCH.priced_insertions)):
        insertion = insertions[0]
        for index in range(1, count):
            if insertions[index].detour < insertion.detour:
                insertion = insertions[index]
        vehicle, position, cost = insertion.vehicle, insertion.position, price * insertion.detour
        insertion.detour = math.inf
        if cost >= least:
            break
        if count > 1 and rng.random() < SEARCH.blink_chance:
            continue
        if plan.routes[vehicle].fresh <= plan.routes[vehicle].length:
            refresh(day, plan, vehicle)
        cost += _added_risk(day, plan, place, vehicle, position, least - cost, lookahead)
        if cost < least:
            least, chosen, at = cost, vehicle, position
    if chosen < 0:
        return False
    visits, route = plan.visits[chosen], plan.routes[chosen]
    for position in range(route.length, at - 1, -1):
        visits[position + 1].place = visits[position].place
    visits[at].place = place
    route.length += 1
    route.touched = True
    retime(day, plan, chosen, at)
    return True

"""Of the positions that the router allows, a customer takes the one of least risk and cost."""

import math

import numpy as np

from planner.model.arrays import Records
from planner.model.travel import NO_ROAD
from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.engine.draws import uniform
from planner.solvers.risk.day import Measure
from planner.solvers.risk.parameters import SEARCH
from planner.solvers.risk.search.plan import Plan, charge, set_order, set_reload, update
from planner.solvers.routing.data import (
    RELOAD_BEFORE,
    RELOAD_BEHIND,
    WAYS,
    DayData,
    Tours,
    Workspace,
)
from planner.solvers.routing.joins import best_way
from planner.solvers.routing.labels import has_summaries
from planner.solvers.routing.positions import might_take
from planner.solvers.routing.tours import insert

INSERTION = np.dtype([("vehicle", np.int64), ("position", np.int64), ("cost", float)])


@inlined
def _cheapest(day: DayData, measure: Measure, tours: Tours, place: int, found: Records) -> int:
    """List the cheapest feasible positions in order, with one idle vehicle of a kind."""
    stop, row, distance = day.stops[place], measure.row, day.matrices[0]
    minutes, fastest = day.matrices[1], day.uses.fastest
    count, idle, limit = 0, -1, NO_ROAD / 2
    for vehicle in range(day.vehicles):
        length, kind = tours.tours[vehicle].length + 0, day.fleet[vehicle].kind
        if (length == 0 and kind == idle) or not might_take(day, tours, place, vehicle):
            continue
        idle = idle if length else kind
        for after in range(length + 1):
            before, following = tours.visits[vehicle, after], tours.visits[vehicle, after + 1]
            if before.depart > stop.latest:
                break
            tail, head = before.place, following.place
            cost = distance[tail, place] + distance[place, head] - before.leg
            cost *= day.fleet[vehicle].distance_rate
            start = max(before.depart + fastest * minutes[tail, place], stop.earliest)
            last = min(
                following.latest - stop.service - fastest * minutes[place, head], stop.latest
            )
            if (cost >= limit) | (start > last) or min(row[tail, place], row[place, head]) < 0:
                continue
            position = after * WAYS
            if has_summaries(day) or length == 0:  # Otherwise those tests were exact.
                cost, position = best_way(day, tours, place, vehicle, after, limit)
            if position >= 0:
                count = min(count + 1, len(found))
                slot = count - 1
                while slot and found[slot - 1].cost > cost:
                    found[slot], slot = found[slot - 1], slot - 1
                entry = found[slot]
                entry.vehicle, entry.position, entry.cost = vehicle, position, cost
                limit = found[count - 1].cost if count == len(found) else limit
    return count


@inlined
def _added_risk(
    day: DayData, measure: Measure, tours: Tours, plan: Plan,
    place: int, vehicle: int, position: int, cutoff: float, lookahead: int,
) -> float:  # fmt: skip
    """Price what an insertion adds to a tour's risk. This may stop short once it passes `cutoff`.

    The departure and the break stay where they are. Beyond `lookahead` halts, each is taken to
    change as the last one did.
    """
    van, route, after = day.fleet[vehicle], plan.routes[vehicle], position // WAYS
    halts, fresh, spans = plan.halts[vehicle], plan.halts[-1], plan.spans[vehicle]
    left, home = tours.visits[vehicle, after], halts[0].place
    count = 1 if position & RELOAD_BEFORE else 0
    set_reload(van, home, 0, day.stops[place].ready, fresh[0])
    start = left.depart + day.matrices[1, left.place, place]
    set_order(day, measure, place, start, fresh[count])
    set_reload(van, home, 0, 0.0, fresh[count + 1])
    count += 2 if position & RELOAD_BEHIND else 1
    last, onward = spans[after].last, spans[after + 1].first
    tail, added, steps = halts[last], 0.0, count + route.halts - onward
    before = plan.clocks[tail.row]
    for step in range(steps):
        new, clock = step < count, plan.spare[step % 2]
        head = fresh[step] if new else halts[onward + step - count]
        depth = last + 1 + step
        risk, checksum, _ = charge(measure, plan, before, tail, head, depth, route.due, clock)
        change = risk - (0.0 if new else head.risk)
        added += change
        if not new and checksum == head.checksum and measure.growth == 0:
            break  # A wait has absorbed the delay in every sample.
        if added > cutoff and change >= 0:
            break
        if step - count + 1 == lookahead and step < steps - 2:
            return added + change * (steps - 2 - step)
        before, tail = clock, head
    return added


@inner
def insert_at_least_risk(
    day: DayData, measure: Measure, work: Workspace, plan: Plan,
    place: int, price: float, lookahead: int, found: Records,
) -> bool:  # fmt: skip
    """Insert at the least added risk plus `price` times the cost. Returns False if nothing fits."""
    tours = work.trial
    count, least, chosen = _cheapest(day, measure, tours, place, found), math.inf, -1
    for index in range(count):
        vehicle, position = found[index].vehicle, found[index].position
        cost = price * found[index].cost
        if cost >= least:
            break
        if count > 1 and uniform(work.rng) < SEARCH.blink_chance:
            continue
        if plan.routes[vehicle].stale:
            update(day, measure, tours, plan, vehicle)
        room = least - cost
        cost += _added_risk(day, measure, tours, plan, place, vehicle, position, room, lookahead)
        if cost < least:
            least, chosen = cost, index
    if chosen < 0:
        return False
    plan.routes[found[chosen].vehicle].stale = 1
    return insert(day, tours, place, found[chosen].vehicle, found[chosen].position)

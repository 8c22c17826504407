"""The enumeration lists every route that a better plan within the budget could drive.

A depth-first walk from the depot gives up a path once the plan would be too long by the prices on
arcs, or too risky by the stops so far. Sets of customers are bits, numbered as in the network.
"""

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints, Records
from planner.model.clock import TOLERANCE
from planner.model.control import Deadline
from planner.solvers.engine.compiled import inlined, inner, lean_kernel
from planner.solvers.risk.criterion import ROBUST_WINDOW
from planner.solvers.risk.day import Day, Measure
from planner.solvers.risk.exact.completions import Network
from planner.solvers.risk.exact.index_bound import least_index, set_out
from planner.solvers.risk.parameters import ENUMERATION
from planner.solvers.risk.paths import depart, visit

ROUTE = np.dtype(
    [(name, float) for name in ("distance", "risk", "price")]
    + [(name, np.int64) for name in ("customers", "type", "next")]
)
_STEP = np.dtype(
    [(name, float) for name in ("time", "load", "distance", "risk", "price", "excess")]
    + [(name, np.int64) for name in ("place", "visited", "tried")]
)


class TooManyError(Exception):
    """The routes or the plans are too many for the time or the memory."""


class Limits(NamedTuple):
    """A listed route must keep to these limits.

    Its arcs' `prices` sum to `most_price` at most, and `completions` bounds the rest of them. Its
    risk is `most_risk` at most, and exceeds its stops' `floors` by `most_excess` at most. It has
    `fewest` customers or more, and none of the `barred`.

    Where nobody waits, legs only add to a violation index. A stop with the `widest` window then
    bounds the index of all later ones. Elsewhere `widest` is infinite.
    """

    prices: Floats
    completions: Floats
    most_price: float
    most_risk: float
    floors: Floats
    most_excess: float
    widest: float
    fewest: int
    barred: int = 0


class Listed(NamedTuple):
    """Each route has a row of `stops`: its places in the network's numbers, padded with zeros."""

    routes: Records
    stops: Ints


class _Pool(NamedTuple):
    """`chains` holds the first row of each hash, and last the first free row. Row 0 is none.

    `counts` has the rows used, and the paths followed.
    """

    routes: Records
    stops: Ints
    chains: Ints
    counts: Ints
    every_order: bool


class _Day(NamedTuple):
    measure: Measure
    vehicles: Records
    minutes: Floats
    punctual: bool


def list_routes(
    day: Day, net: Network, limits: Limits, deadline: Deadline, every_order: bool = False
) -> Listed:
    """Under `robust-window` the day's legs must be tangent tables, and risks are lower bounds.

    Short of `every_order`, a route is left out where another through the same customers is
    neither longer nor riskier.
    """
    count, rows = len(net.places), ENUMERATION.most_routes
    pool = _Pool(
        np.zeros(rows, ROUTE), np.zeros((rows, count), np.int8),
        np.zeros(rows + 1, np.int32), np.zeros(2, np.int64), every_order,
    )  # fmt: skip
    clocks = np.zeros((count + 1, day.measure.legs.shape[1]))
    arrays = _Day(day.measure, day.vehicles, day.minutes, day.punctual)
    for kind in np.unique(day.vehicles["type"]).tolist():
        path, depth = np.zeros(count + 1, _STEP), 0
        path[0]["time"], path[0]["visited"] = day.vehicles["opens"][kind], limits.barred
        while depth >= 0:
            depth = _walk(arrays, net, limits, kind, path, clocks, depth, pool)
            used, steps = pool.counts.tolist()
            if deadline.passed or used == rows - 1 or steps > ENUMERATION.most_paths:
                raise TooManyError
    kept = np.flatnonzero(pool.routes["customers"][: pool.counts[0] + 1])
    return Listed(pool.routes[kept], pool.stops[kept])


@lean_kernel
def _walk(
    day: _Day, net: Network, limits: Limits, kind: int,
    path: Records, clocks: Floats, depth: int, pool: _Pool,
) -> int:  # fmt: skip
    """Go on for a while from the stop at `depth`. Returns the new depth, or -1 at the end."""
    measure, vehicle = day.measure, day.vehicles[kind]
    if measure.kind == ROBUST_WINDOW:
        set_out(vehicle.opens, clocks[0])
    else:
        depart(measure, vehicle.opens, clocks[0])
    pause = pool.counts[1] + ENUMERATION.paths_at_once
    while depth >= 0 and pool.counts[1] < pause and pool.counts[0] < len(pool.routes) - 1:
        here, there = path[depth], path[depth + 1]
        tail, head = here.place, here.tried
        if head == len(net.places):
            depth -= 1
            continue
        here.tried += 1
        if not net.steps[tail, head] or here.visited >> head & 1:
            continue
        source, target = net.places[tail], net.places[head]
        stop, price = measure.stops[target], here.price + limits.prices[tail, head]
        time = here.time + measure.stops[source].service + day.minutes[source, target]
        time = max(time, stop.earliest)
        if day.punctual and time > (stop.latest if head else vehicle.closes) + TOLERANCE:
            continue
        if head == 0:
            if price > limits.most_price or depth < limits.fewest:
                continue
        elif here.load + stop.size > vehicle.capacity + TOLERANCE or not _affordable(
            net, limits, here.visited, head, time, depth + 1, price
        ):
            continue
        pool.counts[1] += 1
        risk, onward = _risk(
            measure, clocks[depth], source, target, depth + 1, vehicle.closes, clocks[depth + 1]
        )
        there.excess = here.excess + risk - limits.floors[head]
        onward *= max(limits.fewest - depth - 1, 0) if stop.width >= limits.widest else 0
        if there.excess > limits.most_excess or here.risk + risk + onward > limits.most_risk:
            continue
        there.time, there.load, there.price = time, here.load + stop.size, price
        there.distance, there.risk = here.distance + net.distance[tail, head], here.risk + risk
        there.place, there.visited, there.tried = head, here.visited | 1 << head, 0
        if head:
            depth += 1
        else:
            _keep(pool, path, depth, here.visited & ~limits.barred, kind)
    return depth


@inlined
def _affordable(
    net: Network, limits: Limits, visited: int, head: int, time: float, stops: int, price: float
) -> bool:
    step = max(int((time - net.origin) / net.unit - 1e-9), net.first[head]) if net.unit else stops
    if step > net.last[head] or price + limits.completions[step, head, 0] > limits.most_price:
        return False
    memory = 0
    for bit in range(net.near.shape[1]):
        memory |= (visited >> net.near[head, bit] & 1) << bit
    return bool(price + limits.completions[step, head, memory] <= limits.most_price)


@inlined
def _risk(
    measure: Measure, before: Floats, tail: int, head: int, depth: int, closes: float, clock: Floats
) -> tuple[float, float]:
    """Give the head's risk, and what `widest` allows to be charged to each later stop."""
    if measure.kind == ROBUST_WINDOW:
        return least_index(measure, before, tail, head, closes, clock)
    stops = measure.stops
    return visit(measure, before, stops[tail], stops[head], depth, closes, clock)[0], 0.0


@inner
def _keep(pool: _Pool, path: Records, depth: int, customers: int, kind: int) -> None:
    """Add the route that has just returned, in place of any that it beats."""
    end, routes, chains = path[depth + 1], pool.routes, pool.chains
    chain = (customers * 2654435761 + kind) % (len(chains) - 2)
    previous, row = 0, 0 if pool.every_order else int(chains[chain])
    while row:
        other = routes[row]
        following = other.next
        if other.customers == customers and other.type == kind:
            if other.distance <= end.distance and other.risk <= end.risk:
                return
            if other.distance >= end.distance and other.risk >= end.risk:
                if previous:
                    routes[previous].next = following
                else:
                    chains[chain] = following
                other.customers, other.next, chains[-1] = 0, chains[-1], row
                row = previous
        previous, row = row, following
    row = int(chains[-1])
    if row:
        chains[-1] = routes[row].next
    else:
        pool.counts[0] += 1
        row = pool.counts[0]
    route = routes[row]
    route.distance, route.risk, route.price = end.distance, end.risk, end.price
    route.customers, route.type, route.next = customers, kind, chains[chain]
    chains[chain] = row
    for position in range(pool.stops.shape[1]):
        pool.stops[row, position] = path[position + 1].place if position < depth else 0

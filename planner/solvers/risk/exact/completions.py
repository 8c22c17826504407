"""The price of finishing a route is bounded by ng-routes (Baldacci, Mingozzi and Roberti, 2011).

An ng-route may visit a customer again once it has left that customer's neighbourhood. It keeps one
resource, rounded down to whole steps: the time at mean speeds, or failing that its count of stops.
Every true route is an ng-route, so their least price is a bound.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.clock import TOLERANCE
from planner.solvers.engine.compiled import kernel
from planner.solvers.risk.day import Day
from planner.solvers.risk.parameters import ENUMERATION


class Network(NamedTuple):
    """Places are numbered anew: 0 is the depot, and i is `places[i]`.

    An arc takes `steps`, or 0 if it is not to be driven, and its head is served from step `first`
    to `last`. A step is `unit` minutes from `origin`, or a stop where `unit` is 0. A memory has a
    bit for each of a place's `near` customers that is visited. `recalled[i, j, memory]` is the
    memory at j after driving there from i, or one past the last memory if j is in it.
    """

    places: Ints
    distance: Floats
    steps: Ints
    first: Ints
    last: Ints
    origin: float
    unit: float
    near: Ints
    recalled: Ints


def network(day: Day, tails: Mapping[int, list[int]]) -> Network:
    places = np.append(0, day.served)
    usable = np.zeros(day.distance.shape, dtype=bool)
    for head, each in tails.items():
        usable[np.maximum(each, 0).astype(int), head] = True
    among = np.ix_(places, places)
    usable, distance = usable[among], day.distance[among]
    near = _neighbourhoods(np.where(usable, distance, np.inf))
    return Network(places, distance, *_resource(day, places, usable), near, _recalled(near))


def _resource(day: Day, places: Ints, usable: Ints) -> tuple[Ints, Ints, Ints, float, float]:
    stops, origin = day.measure.stops[places], float(day.vehicles["opens"].min())
    minutes = np.where(usable, day.minutes[np.ix_(places, places)] + stops["service"][:, None], 0)
    last_wait = max(stops["earliest"].max(), day.vehicles["opens"].max())
    latest = np.minimum(np.append(np.inf, stops["latest"][1:]), day.vehicles["closes"].max())
    latest = np.minimum(latest, last_wait + minutes.max(axis=1).sum())
    horizon = latest[0] - origin
    shortest = minutes[1:, 1:][usable[1:, 1:]].min(initial=np.inf)
    unit = float(min(horizon / ENUMERATION.steps, shortest))
    if day.punctual and 0 < horizon <= unit * ENUMERATION.most_steps:
        first = np.maximum(stops["earliest"] - origin, 0) // unit
        last = (latest - origin + 2 * TOLERANCE) // unit
        # Only arcs between customers can form a cycle, so the depot's are given a step for free.
        steps = minutes // unit
        steps[0] += 1
        steps[:, 0] += 1
        last[0] += 1
        steps, first, last = steps * usable, first + 1, last + 1
        return steps.astype(int), first.astype(int), last.astype(int), origin - unit, unit
    fit = np.sort(stops["size"][1:]).cumsum() <= day.vehicles["capacity"].max() + TOLERANCE
    last = fit.sum() + (places == 0)
    return usable.astype(np.int64), np.zeros_like(last), last, origin, 0.0


def _neighbourhoods(distance: Floats) -> Ints:
    between = np.minimum(distance, distance.T)[:, 1:]
    order = between.argsort(axis=1, kind="stable") + 1
    size = min(ENUMERATION.neighbours, len(distance) - 2)
    return np.array([row[row != place][:size] for place, row in enumerate(order)])


def _recalled(near: Ints) -> Ints:
    count, size = near.shape
    memories = np.arange(1 << size)
    visited = np.zeros((count, len(memories), count), dtype=bool)
    for place in range(1, count):
        visited[place][:, near[place]] = memories[:, None] >> np.arange(size) & 1
        visited[place, :, place] = True
    kept = visited[:, :, near] @ (1 << np.arange(size))
    kept[:, :, 0] = 0
    return np.ascontiguousarray(
        np.where(visited, len(memories), kept).transpose(0, 2, 1), np.uint16
    )


def most_stops(net: Network) -> int:
    prices = np.zeros_like(net.distance) - (net.places > 0)
    return int(max(-cheapest_routes(net, prices)[0], 0))


def cheapest_routes(net: Network, prices: Floats) -> tuple[float, Ints]:
    """Give the least price, and the cheapest route from each first customer, padded with zeros."""
    table = completion_table(net, prices)
    routes = np.zeros((len(prices), len(table) + 1), dtype=np.int64)
    cheapest = _trace(net, prices, table, routes)
    return cheapest, routes[routes[:, 0] > 0]


def completion_table(net: Network, prices: Floats) -> Floats:
    """Tabulate the least price of the arcs back to the depot, by step, place and memory."""
    table = np.empty((net.last.max() + 1, len(prices), net.recalled.shape[2] + 1))
    _fill(net, prices, table)
    return table


@kernel
def _fill(net: Network, prices: Floats, table: Floats) -> None:
    memories = net.recalled.shape[2]
    for step in range(len(table) - 1, -1, -1):
        for tail in range(len(prices)):
            least = table[step, tail]
            for memory in range(memories + 1):
                least[memory] = math.inf if tail else 0.0
            if tail == 0 or not net.first[tail] <= step <= net.last[tail]:
                continue
            for head in range(len(prices)):
                then = max(step + net.steps[tail, head], net.first[head])
                if net.steps[tail, head] and then <= net.last[head]:
                    rest, recalled = table[then, head], net.recalled[tail, head]
                    price = prices[tail, head]
                    for memory in range(memories):
                        total = price + rest[recalled[memory]]
                        least[memory] = total if total < least[memory] else least[memory]


@kernel
def _trace(net: Network, prices: Floats, table: Floats, routes: Ints) -> float:
    cheapest = math.inf
    for begins in range(1, len(prices)):
        tail = step = memory = 0
        for position in range(routes.shape[1]):
            least, best, best_step = math.inf, 0, 0
            for head in range(len(prices)):
                then = max(step + net.steps[tail, head], net.first[head])
                if net.steps[tail, head] and then <= net.last[head] and (tail or head == begins):
                    total = prices[tail, head] + table[then, head, net.recalled[tail, head, memory]]
                    if total < least:
                        least, best, best_step = total, head, then
            if position == 0:
                cheapest = min(cheapest, least)
            if best == 0:
                break
            routes[begins, position] = best
            tail, step, memory = best, best_step, int(net.recalled[tail, best, memory])
    return cheapest

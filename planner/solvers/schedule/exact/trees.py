"""Bound the distance that is left to drive by spanning trees."""

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solvers.engine.compiled import inner, kernel
from planner.solvers.schedule.exact.stops import Stops

_ASCENTS = 120


class Tree(NamedTuple):
    """A tree lists customers, and each but the last has an edge to a later one in the list."""

    members: Ints
    parent: Ints
    link: Floats
    home: Floats
    """Each member's edge to the depot costs this much."""


def new_tree(places: int) -> Tree:
    members, parent = np.zeros((2, places), dtype=np.int64)
    return Tree(members, parent, np.zeros(places), np.zeros(places))


@inner
def span(edge: Floats, tree: Tree, count: int) -> float:
    """Run Prim's algorithm on the first `count` members, reordering them, and give the length."""
    members, parent, link, home = tree
    for index in range(count):
        link[index] = np.inf
    total = 0.0
    for outside in range(count - 1, 0, -1):
        joined, nearest, shortest = members[outside], 0, np.inf
        for index in range(outside):
            length = edge[joined, members[index]]
            if length < link[index]:
                link[index], parent[index] = length, joined
            if link[index] < shortest:
                nearest, shortest = index, link[index]
        total += shortest
        last = outside - 1
        members[nearest], members[last] = members[last], members[nearest]
        parent[nearest], parent[last] = parent[last], parent[nearest]
        link[nearest], link[last] = link[last], link[nearest]
    for index in range(count):
        home[index] = edge[0, members[index]]
    return total


@inner
def take(values: Floats, count: int, sign: float) -> tuple[int, float]:
    """Give the least of the values, or with a sign of -1 the greatest, and strike it out."""
    best = 0
    for index in range(1, count):
        if sign * values[index] < sign * values[best]:
            best = index
    value = values[best]
    values[best] = sign * np.inf
    return best, value


@inner
def tail_bound(stops: Stops, tree: Tree, count: int, fewest: int, most: int, last: float) -> float:
    """Bound the cost of covering the members with a path and `fewest` to `most` more tours.

    The leg into the path is left out. `last` is the least edge home for a path that covers all.
    Each more tour cuts the tree's longest edge, and adds an edge from the depot and one to it.
    """
    total = span(stops.edge, tree, count)
    for index in range(count):
        total -= 2 * stops.potential[tree.members[index]]
    best = total + last if fewest == 0 else np.inf
    if most == 0:
        return best
    out = take(tree.home, count, 1.0)[1]
    total += out
    for tours in range(1, min(most, count - 1) + 1):
        back = take(tree.home, count, 1.0)[1]
        total += out + back - take(tree.link, count - 1, -1.0)[1]
        out = back
        if tours >= fewest:
            best = min(best, total)
    return best


@kernel
def raise_potentials(stops: Stops, tree: Tree, tours: int) -> None:
    """Set the potentials and edges by subgradient ascent, for that many tours over everyone."""
    places = len(stops.size)
    count = places - 1
    price, push, excess = np.zeros(places), np.zeros(places), np.zeros(places)
    best, step = -np.inf, 0.0
    for place in range(1, places):
        step += 0.3 * stops.entry[place] / count
        tree.members[place - 1] = place
    for _ in range(_ASCENTS):
        _add_potentials(stops, price)
        value = span(stops.edge, tree, count)
        for place in range(1, places):
            excess[place] = -2.0
            value -= 2 * price[place]
        for _ in range(tours - 1):
            value -= take(tree.link, count - 1, -1.0)[1]
        for index in range(count - 1):
            if tree.link[index] > -np.inf:
                excess[tree.members[index]] += 1
                excess[tree.parent[index]] += 1
        for _ in range(tours):
            index, length = take(tree.home, count, 1.0)
            value += 2 * length
            excess[tree.members[index]] += 2
        better = value > best
        best, step = max(best, value), step * 0.96
        for place in range(1, places):
            if better:
                stops.potential[place] = price[place]
            push[place] = 0.6 * excess[place] + 0.4 * push[place]
            price[place] += step * push[place]
    _add_potentials(stops, stops.potential)


@inner
def _add_potentials(stops: Stops, price: Floats) -> None:
    for one in range(len(price)):
        for other in range(len(price)):
            length = min(stops.cost[one, other], stops.cost[other, one])
            stops.edge[one, other] = length + price[one] + price[other]

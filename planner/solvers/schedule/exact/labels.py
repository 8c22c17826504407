"""Find the cheapest routes of one day, by A* over partial solutions.

A path first decides, customer by customer, who is left unserved. It then drives the vehicles one
after the other, and must serve everyone else.
"""

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.clock import TOLERANCE
from planner.solvers.engine.compiled import inner, kernel
from planner.solvers.schedule.exact.frontier import (
    Frontier,
    add,
    dominated,
    new_frontier,
    pop,
    push,
    whole,
)
from planner.solvers.schedule.exact.lookahead import Windows, choice_bound, rest_bound
from planner.solvers.schedule.exact.stops import CAPACITY, CLOSES, OPENS, Stops
from planner.solvers.schedule.exact.trees import Tree, new_tree

_CHOOSING = -1
"""A label with this vehicle still decides whom to serve. Its place is the last one decided."""


class Routing(NamedTuple):
    """At the optimum, `steps` has the (vehicle, place) of each leg start, then the last return."""

    bound: float
    steps: Ints | None
    labels: int


def cheapest_routes(stops: Stops, earliest: Floats, latest: Floats, budget: int) -> Routing:
    """Search until the optimum is found, or `budget` labels are made."""
    places = len(latest)
    search = new_frontier(budget + places + len(stops.fleet) + 2)
    windows = Windows(earliest, latest, latest[1:].argsort(kind="stable") + 1)
    steps = np.empty((2 * places, 2), dtype=np.int64)
    bound, length = _run(stops, windows, new_tree(places), search, budget, steps)
    found = steps[:length][::-1].copy() if length >= 0 else None
    return Routing(bound, found, int(search.sizes[0]))


@kernel
def _run(
    stops: Stops, windows: Windows, tree: Tree, search: Frontier, budget: int, steps: Ints
) -> tuple[float, int]:
    labels, depot = search.labels, whole(0)
    everyone = (1 << len(stops.size)) - 2
    # Label 0 ends chains and paths, and the root is its child.
    add(search, 0.0, depot, everyone, whole(_CHOOSING), depot, 0.0, 0.0, 0.0)
    while search.sizes[0] < budget:
        bound, index = pop(search)
        label = labels[index]
        if label.rest == 0 and (label.place == 0 or label.vehicle == _CHOOSING):
            cost, length = label.cost, 0
            while labels[index].vehicle != _CHOOSING:
                steps[length, 0], steps[length, 1] = labels[index].vehicle, labels[index].place
                index, length = whole(labels[index].parent), length + 1
            return cost, length
        if label.vehicle == _CHOOSING:
            _choose(stops, search, bound, index)
            continue
        if np.isnan(label.tail):
            if dominated(search, index, label.vehicle == len(stops.fleet) - 1):
                continue
            if label.place != 0:
                _go_home(stops, search, bound, index)
            if label.rest == 0:
                continue
            leg, label.tail = rest_bound(
                stops,
                windows,
                tree,
                label.rest,
                label.vehicle,
                label.place,
                label.clock,
                label.load,
            )
            bound = max(bound, label.cost + leg + label.tail)
            if bound == np.inf:
                continue
            if search.sizes[1] > 0 and bound > search.keys[1]:
                push(search, bound, index)
                continue
        _drive(stops, windows, search, bound, index)
    return search.keys[1], -1


@inner
def _choose(stops: Stops, search: Frontier, bound: float, index: int) -> None:
    label = search.labels[index]
    place = whole(label.place) + 1
    if place == len(stops.size):
        _start_tours(stops, search, bound, index, label.cost)
        return
    for drop in range(2):
        rest, cost = label.rest ^ drop << place, label.cost + drop * stops.penalty
        key = max(bound, cost + choice_bound(stops, rest, place))
        add(search, key, index, rest, whole(_CHOOSING), place, cost, 0.0, 0.0)


@inner
def _start_tours(stops: Stops, search: Frontier, bound: float, index: int, cost: float) -> None:
    """Go on with the next vehicle, or leave it idle for the first of a later kind."""
    label, fleet = search.labels[index], stops.fleet
    for vehicle in range(label.vehicle + 1, len(fleet)):
        first = vehicle == label.vehicle + 1
        for column in range(3):
            first = first or fleet[vehicle, column] != fleet[vehicle - 1, column]
        if first:
            opens = fleet[vehicle, OPENS]
            add(search, bound, index, label.rest, vehicle, whole(0), cost, opens, 0.0)


@inner
def _go_home(stops: Stops, search: Frontier, bound: float, index: int) -> None:
    label = search.labels[index]
    vehicle, cost = whole(label.vehicle), label.cost + stops.cost[label.place, 0]
    if label.clock + stops.minutes[label.place, 0] > stops.fleet[vehicle, CLOSES] + TOLERANCE:
        return
    if label.rest == 0:
        add(search, cost, index, label.rest, vehicle, whole(0), cost, 0.0, 0.0)
    else:
        _start_tours(stops, search, bound, index, cost)


@inner
def _drive(stops: Stops, windows: Windows, search: Frontier, bound: float, index: int) -> None:
    label = search.labels[index]
    here, vehicle = label.place, whole(label.vehicle)
    for place in windows.order:
        if label.rest >> place & 1:
            start = max(label.clock + stops.minutes[here, place], windows.earliest[place])
            clock, load = start + stops.service[place], label.load + stops.size[place]
            if (
                start <= windows.latest[place] + TOLERANCE
                and load <= stops.fleet[vehicle, CAPACITY] + TOLERANCE
                and clock + stops.soonest[place, 0] <= stops.fleet[vehicle, CLOSES] + 2 * TOLERANCE
            ):
                cost = label.cost + stops.cost[here, place]
                key = max(bound, cost + stops.potential[place] + label.tail)
                add(search, key, index, label.rest ^ 1 << place, vehicle, place, cost, clock, load)

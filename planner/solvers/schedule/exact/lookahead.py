"""Bound what a partial solution must still pay, by relaxations that keep every optimum."""

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.clock import TOLERANCE
from planner.solvers.engine.compiled import inner
from planner.solvers.schedule.exact.stops import CAPACITY, CLOSES, OPENS, Stops
from planner.solvers.schedule.exact.trees import Tree, tail_bound

_SLACK = 2 * TOLERANCE


class Windows(NamedTuple):
    """Each place has an entry. `order` lists the customers by `latest`."""

    earliest: Floats
    latest: Floats
    order: Ints


@inner
def choice_bound(stops: Stops, kept: int, decided: int) -> float:
    """Bound the cost of the kept customers, if only those after `decided` may yet be dropped."""
    places = len(stops.size)
    total, dearest = 0.0, 0.0
    for place in range(1, places):
        if kept >> place & 1:
            total += stops.entry[place]
            dearest = max(dearest, stops.entry[place])
    drops = 0
    for row in range(len(stops.limits)):
        weight = stops.rows[row]
        over, left, needed = -stops.limits[row], kept, 0
        for place in range(1, places):
            over += weight[place] * (kept >> place & 1)
        while over > 0:
            heaviest = 0
            for place in range(decided + 1, places):
                if left >> place & 1 and weight[place] > weight[heaviest]:
                    heaviest = place
            if heaviest == 0:
                return np.inf
            over, left, needed = over - weight[heaviest], left ^ 1 << heaviest, needed + 1
        drops = drops + needed if row < stops.zone_rows else max(drops, needed)
    return total + drops * (stops.penalty - dearest)


@inner
def rest_bound(
    stops: Stops,
    windows: Windows,
    tree: Tree,
    rest: int,
    vehicle: int,
    here: int,
    clock: float,
    load: float,
) -> tuple[float, float]:
    """Bound the next leg and all after it, if this vehicle goes on and `rest` is served."""
    closes = stops.fleet[vehicle, CLOSES]
    spare = len(stops.fleet) - 1 - vehicle
    best = stops.best_vehicle
    count, more = 0, 0
    work, size, longest, leg = 0.0, 0.0, 0.0, np.inf
    for place in windows.order:
        if not rest >> place & 1:
            continue
        tree.members[count] = place
        count += 1
        due = windows.latest[place] + _SLACK
        work += stops.work[place]
        size += stops.size[place]
        longest = max(longest, stops.service[place])
        if clock + stops.minutes[here, place] <= due:
            leg = min(leg, stops.cost[here, place] + stops.potential[place])
        elif clock + stops.soonest[here, place] > due:
            more = max(more, 1)
        # All that is due by then must fit before, but for each vehicle's last service.
        own = due - clock + longest if due >= clock else 0.0
        more = _enough(work - own, due - best[OPENS] + longest, more, spare)
        if more > spare:
            return np.inf, np.inf
    room = stops.fleet[vehicle, CAPACITY] - load
    more = _enough(size - room - _SLACK, best[CAPACITY] + _SLACK, more, spare)
    more = _enough(work + clock - closes - _SLACK, best[CLOSES] - best[OPENS] + _SLACK, more, spare)
    if more > spare or leg == np.inf:
        return np.inf, np.inf
    last = np.inf
    for index in range(count):
        place = tree.members[index]
        start = clock + work - stops.service[place]
        home = max(start, windows.earliest[place]) + stops.service[place] + stops.minutes[place, 0]
        if start <= windows.latest[place] + _SLACK and home <= closes + _SLACK:
            last = min(last, stops.edge[0, place])
    return leg, tail_bound(stops, tree, count, more, spare, last)


@inner
def _enough(need: float, each: float, more: int, spare: int) -> int:
    """Count the vehicles that cover the need: at least `more`, and over `spare` if those cannot."""
    while more <= spare and need > more * max(each, 0.0):
        more += 1
    return more

"""Find one day's best windows by best-first branch and bound, once it is known who comes.

A node allows each zone a run of its candidates, and relaxes that to the one window that spans
them all. Routes that still fit a child's narrower windows are still optimal there.
"""

import heapq
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.clock import TOLERANCE
from planner.solvers.engine.compiled import kernel
from planner.solvers.schedule.exact.labels import Routing, cheapest_routes
from planner.solvers.schedule.exact.stops import CAPACITY, CLOSES, OPENS, Stops
from planner.solvers.schedule.exact.trees import new_tree, raise_potentials

_FIRST_BUDGET = 512
_LAST_BUDGET = 1 << 22
"""One search makes at most this many labels, which take about 300 MB."""
_CALL_WORK = 500
"""A call from Python costs as much as this many labels."""


@dataclass(order=True)
class _Node:
    bound: float
    newest: int
    """Among equal bounds the deepest goes first, since many windows tie."""
    runs: tuple[tuple[int, int], ...] = field(compare=False)
    routings: list[Routing] = field(compare=False)
    budgets: list[int] = field(compare=False)


class WindowSearch:
    """`candidates[z]` has a (start, end) row for each window of zone z, in order of time."""

    def __init__(self, scenarios: Sequence[Stops], candidates: Sequence[Floats]) -> None:
        self._scenarios, self._candidates = scenarios, candidates
        self._numbers = itertools.count(0, -1)
        self.work = 0
        self.solved = False
        self.stuck = False
        """A search is stuck if a proof would take more memory than is allowed."""
        for stops in scenarios:
            tours = math.ceil(stops.size[1:].sum() / max(stops.best_vehicle[CAPACITY], TOLERANCE))
            shift = max(stops.best_vehicle[CLOSES] - stops.best_vehicle[OPENS], TOLERANCE)
            tours = max(1, tours, math.ceil(stops.work[1:].sum() / shift))
            places = len(stops.size)
            raise_potentials(stops, new_tree(places), min(tours, len(stops.fleet), places - 1))
        runs = tuple((0, len(rows)) for rows in candidates)
        unknown = [Routing(0.0, None, 0)] * len(scenarios)
        self._open = [_Node(0.0, 0, runs, unknown, [_FIRST_BUDGET] * len(scenarios))]
        for _ in scenarios:
            self.step()

    @property
    def bound(self) -> float:
        """Bound the summed cost of the scenarios. It is the optimum once the search is `solved`."""
        return self._open[0].bound

    @property
    def routings(self) -> list[Routing]:
        return self._open[0].routings

    @property
    def choice(self) -> list[int]:
        """Give each zone's candidate: the best once solved, and else the most promising."""
        return [(first + end - 1) // 2 for first, end in self._open[0].runs]

    def step(self) -> None:
        node = self._open[0]
        unknown = [index for index, found in enumerate(node.routings) if found.steps is None]
        index = min(unknown, key=node.budgets.__getitem__, default=None)
        if index is not None and node.budgets[index] <= _LAST_BUDGET:
            self._route(node, index)
            heapq.heapreplace(self._open, node)
        elif any(end - first > 1 for first, end in node.runs):
            self._branch(heapq.heappop(self._open))
        else:
            self.solved, self.stuck = not unknown, bool(unknown)

    def _spans(self, runs: Sequence[tuple[int, int]]) -> Floats:
        pairs = zip(self._candidates, runs, strict=True)
        return np.array([(rows[a, 0], max(rows[a:b, 1].tolist())) for rows, (a, b) in pairs]).T

    def _route(self, node: _Node, index: int) -> None:
        stops, (starts, ends) = self._scenarios[index], self._spans(node.runs)
        found = cheapest_routes(stops, starts[stops.zone], ends[stops.zone], node.budgets[index])
        if found.steps is None:
            found = found._replace(bound=max(found.bound, node.routings[index].bound))
            node.budgets[index] *= 3
        node.routings[index] = found
        node.bound = sum(routing.bound for routing in node.routings)
        self.work += found.labels + _CALL_WORK

    def _branch(self, node: _Node) -> None:
        """Halve the run of the zone whose every window hurts the known routes most."""
        spans = self._spans(node.runs)
        zones = [zone for zone, (first, end) in enumerate(node.runs) if end - first > 1]
        options = [self._candidates[zone][slice(*node.runs[zone])] for zone in zones]
        counts = np.array([len(rows) for rows in options])
        late = self._lateness(node, spans, np.repeat(zones, counts), np.vstack(options)).sum(axis=0)
        firsts = counts.cumsum() - counts
        harm = np.minimum.reduceat(late, firsts) + 0.05 * np.add.reduceat(late, firsts) / counts
        zone = zones[harm.argmax()]
        first, end = node.runs[zone]
        halves = (first, (first + end) // 2), ((first + end) // 2, end)
        children = [(*node.runs[:zone], half, *node.runs[zone + 1 :]) for half in halves]
        narrowed = np.array([self._spans(runs)[:, zone] for runs in children])
        late = self._lateness(node, spans, np.array([zone, zone]), narrowed)
        for runs, minutes in zip(children, late.T, strict=True):
            routings = [
                routing._replace(steps=None) if broken else routing
                for routing, broken in zip(node.routings, minutes, strict=True)
            ]
            budgets = [min(max(_FIRST_BUDGET, r.labels * 2), _LAST_BUDGET) for r in routings]
            child = _Node(node.bound, next(self._numbers), runs, routings, budgets)
            heapq.heappush(self._open, child)
        self.work += _CALL_WORK

    def _lateness(self, node: _Node, spans: Floats, zones: Ints, windows: Floats) -> Floats:
        """Give minutes late as scenarios by trials. In each trial one zone takes one window."""
        late = np.zeros((len(self._scenarios), len(zones)))
        for stops, routing, row in zip(self._scenarios, node.routings, late, strict=True):
            if routing.steps is not None:
                _drive_trials(stops, routing.steps, spans, zones, windows, row)
        return late


@kernel
def _drive_trials(
    stops: Stops, steps: Ints, spans: Floats, zones: Ints, windows: Floats, late: Floats
) -> None:
    clock = 0.0
    for trial in range(len(zones)):
        for step in range(1, len(steps)):
            vehicle, here, place = steps[step - 1, 0], steps[step - 1, 1], steps[step, 1]
            if here == 0:
                clock = stops.fleet[vehicle, OPENS]
            zone = stops.zone[place]
            start, end = spans[0, zone], spans[1, zone]
            if place == 0:
                start, end = 0.0, stops.fleet[vehicle, CLOSES]
            elif zone == zones[trial]:
                start, end = windows[trial, 0], windows[trial, 1]
            clock = max(clock + stops.minutes[here, place], start)
            if clock > end + TOLERANCE:
                late[trial] += clock - end
                clock = end
            clock += stops.service[place]

"""The last few places before a stop give a lower bound on its risk."""

import functools
import math
from itertools import pairwise

import numpy as np

from planner.model.arrays import Floats
from planner.model.clock import TOLERANCE
from planner.solvers.promise.robust import two_point_laws
from planner.solvers.promise.violation_index import WorstCase, best_start, risk
from planner.solvers.risk.criterion import ROBUST_WINDOW, STOCHASTIC_WINDOW
from planner.solvers.risk.day import Day, may_wait
from planner.solvers.risk.paths import departure, path_risks
from planner.solvers.risk.tours import robust_promises

Path = tuple[int, ...]
"""A path lists places in driving order. A last 0 is the return. A first -1 - v is the depot as
left by a vehicle of type v; any other first place may have been reached in any way."""


class PathBounds:
    """A bound is exact for a path from the depot, and infinite for one that cannot be driven.

    `tails` has those of the arcs into each place that a plan with finite risk can drive, and
    `least` the lowest bound among them. `floor` sums that over the customers. Lateness and its
    probability are never infinite, so they lose no arc to a deadline.
    """

    def __init__(self, day: Day) -> None:
        self.day = day
        self.stops = day.measure.stops.tolist()
        self.minutes, self.row = day.minutes.tolist(), day.measure.row.tolist()
        self.widest = day.vehicles["capacity"].max(), day.vehicles["closes"].max()
        self.soonest = _soonest(day, day.minutes[day.measure.row >= 0, None])[:, 0].tolist()
        self.sampled = day.measure.kind < ROBUST_WINDOW
        self.clocks = _soonest(day, day.measure.legs) if self.sampled else np.zeros(0)
        self.additive = day.measure.kind == ROBUST_WINDOW and not may_wait(day)
        self.at_end = functools.lru_cache(1 << 20)(self._at_end)
        served = day.served.tolist()
        depots = [-1 - kind for kind in sorted(set(day.vehicles["type"].tolist()))]
        self.tails = {
            head: [
                tail
                for tail in ([*depots, *served] if head else served)
                if tail != head and self.at_end((tail, head)) < math.inf
            ]
            for head in [0, *served]
        }
        self.least = {
            head: min((self.at_end((tail, head)) for tail in tails), default=math.inf)
            for head, tails in self.tails.items()
        }
        self.floor = sum(self.least[place] for place in served)

    def _at_end(self, path: Path) -> float:
        day, measure = self.day, self.day.measure
        places = (max(path[0], 0), *path[1:])
        if path[0] < 0:
            capacity, opens, closes, _ = day.vehicles[-1 - path[0]].item()
        else:
            (capacity, closes), opens = self.widest, self.soonest[path[0]]
        if not self._drivable(places, capacity, opens, closes):
            return math.inf
        if path[0] < 0 and measure.kind == ROBUST_WINDOW:
            tour = places[1:] if path[-1] else places[1:-1]
            _, late, early = robust_promises(day, -1 - path[0], tour)
            return float((late + early)[len(path) - 2])
        if path[0] < 0 or self.sampled:
            start = departure(measure, opens) if path[0] < 0 else self.clocks[path[0]]
            return float(path_risks(measure, np.array(places), start, closes)[-1])
        if measure.kind == STOCHASTIC_WINDOW or not self.additive or path[-1] == 0:
            return 0.0  # A wait, or a leg that cancels another, can narrow the arrival.
        return self._index_of_legs(path)

    def _drivable(self, places: Path, capacity: float, clock: float, closes: float) -> bool:
        load = self.stops[places[0]][3]
        for tail, head in pairwise(places):
            earliest, latest, _, size, *_ = self.stops[head]
            clock = max(clock + self.stops[tail][2] + self.minutes[tail][head], earliest)
            load += size
            late = self.day.punctual and clock > (latest if head else closes) + TOLERANCE
            if late or self.row[tail][head] < 0:
                return False
        return bool(load <= capacity + TOLERANCE)

    def _index_of_legs(self, path: Path) -> float:
        """Without waits, the legs before these can only add to the violation index."""
        mean, low, high = self.day.bounds[[self.row[i][j] for i, j in pairwise(path)]].T
        values, chances = two_point_laws(mean, low, high)
        late, early = WorstCase(0.0, values, chances), WorstCase(0.0, -values, chances)
        width = self.stops[path[-1]][5]
        start = best_start(late, early, width)
        return risk(late, start + width) + risk(early, -start)


def _soonest(day: Day, legs: Floats) -> Floats:
    """Find the soonest start at each place, by any path: a detour may beat the direct road."""
    row, stops = day.measure.row, day.measure.stops
    soonest = np.full((len(row), legs.shape[1]), math.inf)
    soonest[0] = day.vehicles["opens"].min()
    for _ in day.served:
        before = soonest.copy()
        for head in day.served:
            tails = np.flatnonzero(row[:, head] >= 0)
            arrivals = soonest[tails] + stops["service"][tails, None] + legs[row[tails, head]]
            soonest[head] = np.maximum(arrivals.min(axis=0), stops["earliest"][head])
        if np.array_equal(before, soonest):
            break
    return soonest

"""Path cuts tie a stop's risk to the path that leads to it.

The papers' cut charges a stop's risk only if its whole path from the depot is driven. Here each
further arc back from the stop adds what it raises the stop's bound by, so the cut still holds
something when the start of the path changes. At a whole path it is as tight as theirs.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from planner.solvers.risk.exact.bounds import Path, PathBounds
from planner.solvers.risk.parameters import BRANCH_AND_CUT

Arc = tuple[int, int]
Stop = int
"""A stop is a customer, or the negative of one for the return to the depot straight after it."""


class Cut(NamedTuple):
    """The weighted sum of arcs is at most `limit`, plus the risk of `stop` if there is one."""

    weights: Mapping[Arc, float]
    limit: float
    stop: Stop | None = None


class PathCuts:
    """No better plan gives a stop a risk above its `most`."""

    def __init__(self, bounds: PathBounds, most: Mapping[Stop, float]) -> None:
        self.bound, self.tails, self.most = bounds.at_end, bounds.tails, most

    def violated(
        self, flow: Mapping[Arc, float], risks: Mapping[Stop, float], margin: float
    ) -> Iterator[Cut]:
        """Follow the heaviest arcs back from each stop. This misses nothing where flow is whole."""
        into: dict[int, list[tuple[float, int]]] = defaultdict(list)
        for (tail, head), value in flow.items():
            into[head].append((value, tail))
        for stop in risks:
            ends = [(tail, stop) for _, tail in into[stop]] if stop > 0 else [(-stop, 0)]
            first = sum(flow.get(end, 0.0) * self.bound(end) for end in ends)
            for end in ends:
                if flow.get(end, 0.0) > BRANCH_AND_CUT.least_last_flow:
                    shortfall = risks[stop] - first + margin * (1 + risks[stop])
                    if cut := self._follow(stop, end, flow, into, shortfall):
                        yield cut

    def _follow(
        self,
        stop: Stop,
        path: Path,
        flow: Mapping[Arc, float],
        into: Mapping[int, list[tuple[float, int]]],
        shortfall: float,
    ) -> Cut | None:
        driven, level = flow[path[0], path[1]], self.bound(path)
        steps = []
        while path[0] > 0:
            inside = sum(flow.get((path[0], head), 0.0) for head in path[2:] if head)
            outside = [each for each in into[path[0]] if each[1] not in path]
            value, tail = max(outside, default=(0.0, 0))
            driven += inside + value - 1
            if driven < BRANCH_AND_CUT.least_path_flow or not outside:
                break
            path = (tail, *path)
            bound = self.bound(path)
            if bound > self.most[stop]:
                return self._forbid(stop, path)
            if bound > level:
                steps.append((path, level, bound))
                shortfall -= driven * (bound - level)
                level = bound
        return self._charge(stop, steps) if steps and shortfall < 0 else None

    def _forbid(self, stop: Stop, path: Path) -> Cut:
        """No place may lead into the rest of the path if it makes the stop's risk too high."""
        rest = path[1:]
        weights = dict.fromkeys(_tournament(rest), 1.0)
        for tail in self.tails[rest[0]]:
            if tail not in rest and self.bound((tail, *rest)) > self.most[stop]:
                weights[tail, rest[0]] = 1.0
        return Cut(weights, len(rest) - 1)

    def _charge(self, stop: Stop, steps: list[tuple[Path, float, float]]) -> Cut:
        weights: dict[Arc, float] = defaultdict(float)
        for end in [(tail, stop) for tail in self.tails[stop]] if stop > 0 else [(-stop, 0)]:
            weights[end] = self.bound(end)
        limit = 0.0
        for path, level, bound in steps:
            rest = path[1:]
            for arc in _tournament(rest):
                weights[arc] += bound - level
            limit += (bound - level) * (len(rest) - 1)
            # Another way into the rest of the path earns what it would raise the bound by.
            for tail in self.tails[rest[0]]:
                if tail not in rest:
                    weights[tail, rest[0]] += max(min(self.bound((tail, *rest)), bound) - level, 0)
        return Cut(weights, limit, stop)


def _tournament(path: Path) -> Iterator[Arc]:
    """Yield all forward arcs: as many of them as the path has are driven only if the path is.

    Many routes end at the depot, so only the path's own arc into it may count.
    """
    for index, tail in enumerate(path[:-1]):
        yield tail, path[index + 1]
        yield from ((tail, head) for head in path[index + 2 :] if head)

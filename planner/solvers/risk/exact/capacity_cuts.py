"""Capacity cuts forbid subtours, and sets of customers that too few vehicles enter."""

import functools
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import permutations

from planner.model.clock import TOLERANCE
from planner.solvers.risk.exact.bounds import PathBounds
from planner.solvers.risk.exact.path_cuts import Arc, Cut
from planner.solvers.risk.parameters import BRANCH_AND_CUT


class CapacityCuts:
    def __init__(self, bounds: PathBounds) -> None:
        self.bounds = bounds
        self.arcs = {(tail, head) for head, each in bounds.tails.items() for tail in each}
        self.one_will_do = functools.lru_cache(1 << 16)(self._one_will_do)

    def violated(self, flow: Mapping[Arc, float], margin: float) -> Iterator[Cut]:
        """Grow a set from each customer, always by the one most tied to it."""
        ties: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        for (tail, head), value in flow.items():
            if tail > 0 and head > 0:
                ties[tail][head] += value
                ties[head][tail] += value
        stops, capacity = self.bounds.stops, self.bounds.widest[0] + TOLERANCE
        seen: set[frozenset[int]] = set()
        for first in ties:
            members, inside, load = frozenset([first]), 0.0, stops[first][3]
            pull = defaultdict(float, ties[first])
            while pull:
                place = max(pull, key=pull.__getitem__)
                members, inside, load = (
                    members | {place},
                    inside + pull.pop(place),
                    load + stops[place][3],
                )
                if members in seen:
                    break
                seen.add(members)
                for other, value in ties[place].items():
                    if other not in members:
                        pull[other] += value
                entering = len(members) - inside
                needed = max(1, math.ceil(load / capacity))
                doubtful = 1 - margin <= entering < BRANCH_AND_CUT.most_entering_flow
                if needed == 1 and doubtful and not self.one_will_do(members):
                    needed = 2
                if entering < needed - margin:
                    yield Cut(dict.fromkeys(permutations(members, 2), 1.0), len(members) - needed)
                    break

    def _one_will_do(self, members: frozenset[int]) -> bool:
        """Tell whether the customers can be served in a row, on time at mean speeds."""
        bounds = self.bounds
        if not bounds.day.punctual:
            return True
        stops, minutes = bounds.stops, bounds.minutes
        by_deadline = sorted(members, key=lambda place: -stops[place][1])
        pending = [(members - {place}, place, bounds.soonest[place]) for place in by_deadline]
        reached: dict[tuple[frozenset[int], int], float] = {}
        for _ in range(BRANCH_AND_CUT.most_states):
            if not pending:
                return False
            left, tail, start = pending.pop()
            leave = start + stops[tail][2]
            if not left and leave <= bounds.widest[1] + TOLERANCE:
                return True
            if reached.get((left, tail), math.inf) <= start:
                continue
            reached[left, tail] = start
            heads = [head for head in by_deadline if head in left]
            if heads and leave > stops[heads[-1]][1] + TOLERANCE:
                continue
            for head in heads:
                start = max(leave + minutes[tail][head], stops[head][0])
                if (tail, head) in self.arcs and start <= stops[head][1] + TOLERANCE:
                    pending.append((left - {head}, head, start))
        return True

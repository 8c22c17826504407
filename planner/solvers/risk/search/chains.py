"""Steers one chain: its temperature, and the price of risk that keeps it near the budget."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from threading import Event

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.control import Deadline
from planner.solvers.risk.criterion import ROBUST_WINDOW, SRI
from planner.solvers.risk.day import Day, Tours
from planner.solvers.risk.parameters import SEARCH
from planner.solvers.risk.paths import tour_risks
from planner.solvers.risk.search.anneal import BEST, CURRENT, Chain, Terms, anneal, begin, new_chain
from planner.solvers.risk.search.plan import Plan, empty_plan
from planner.solvers.risk.search.pool import Pool, empty_pool
from planner.solvers.routing.checker import legs


@dataclass(frozen=True)
class Found:
    """`risk` counts a penalty for each of the stops whose risk is `infinite`."""

    tours: Tours
    infinite: int
    risk: float
    distance: float

    @property
    def rank(self) -> tuple[bool, float, float]:
        return self.infinite > 0, float(f"{self.risk:.10g}"), self.distance


def _nearest(between: Floats, count: int) -> Ints:
    """Give each row's least columns, as a stable sort would, without sorting whole rows."""
    count = min(count, len(between))
    found = np.empty((len(between), count), dtype=np.int64)
    for row, apart in zip(found, between, strict=True):
        near = np.flatnonzero(apart <= np.partition(apart, count - 1)[count - 1])
        row[:] = near[apart[near].argsort(kind="stable")[:count]]
    return found


class Annealer:
    """What all chains on one day share. Its scales come from the cheapest routes.

    With `finite_is_free`, it looks for the shortest routes on which every risk is finite.
    """

    def __init__(self, day: Day, cheapest: Tours, budget: float, finite_is_free: bool = False):
        self.day, self.finite_is_free = day, finite_is_free
        self.budget = budget * (1 + 1e-12)  # The same arcs may be summed in another order.
        self.stop = Event()
        self.rounds_run: list[int] = []
        self._charges: dict[tuple[int, tuple[int, ...]], tuple[int, float]] = {}
        tails, heads = np.array([arc for tour in cheapest for arc in legs(tour)]).T
        self.arc_length = float(day.distance[tails, heads].mean()) or 1.0
        self.longest = min(len(day.served), 2 * max(map(len, cheapest)) + 5)
        between = day.distance[np.ix_(day.served, day.served)]
        between = np.minimum(between, between.T)
        np.fill_diagonal(between, -1.0)
        self.near = day.served[_nearest(between, SEARCH.neighbours)]
        measure = day.measure
        if measure.kind == ROBUST_WINDOW:
            self.penalty = SEARCH.infinite_index_penalty * measure.tolerances[-1]
        else:
            slowest = measure.legs[measure.row[tails, heads]].max(axis=1)
            self.penalty = SEARCH.infinite_penalty * (float(slowest.mean()) + measure.radius) + 1e-3
        floors = measure.radius / (1 - measure.stops["level"][day.served])
        self.floor = float(floors.sum()) if measure.kind == SRI and not finite_is_free else 0.0

    def score(self, tours: Tours) -> tuple[Found, Pool]:
        """Routes that break a rule or the budget score as infinitely bad."""
        plan, chain = self._begin(tours)
        # No rounds, but it compiles here and not while other chains' clocks run.
        anneal(self.day, plan, chain, 0, Terms(1.0, 0.0, 0.0, 0.0), np.random.default_rng(0))
        return self._best(chain), chain.pool

    def run(
        self,
        start: Tours,
        first_temperature: float,
        rounds: int,
        deadline: Deadline,
        seed: Sequence[int],
    ) -> tuple[Found, Pool]:
        """Cool from `first_temperature`, in mean arcs, until the rounds or the time run out."""
        day, rng, customers = self.day, np.random.default_rng(seed), len(self.day.served)
        plan, chain = self._begin(start)
        seconds, weight, done, count = deadline.remaining, math.inf, 0.0, 0
        while seconds > 0 and done < 1 and not self.stop.is_set():
            infinite, risk, _ = chain.scores[CURRENT].item()
            avoidable = (risk - self.floor - infinite * self.penalty) / customers
            # Were risk to weigh more than this, the temperature would no longer move the routes.
            heaviest = self.arc_length / max(avoidable, 1e-6 * self.penalty)
            weight = min(weight, heaviest if count else SEARCH.first_risk_weight * heaviest)
            cooling = (SEARCH.end_temperature / first_temperature) ** done
            temperature = self.arc_length * first_temperature * cooling
            slack = SEARCH.budget_slack * customers * temperature * max(0, 1 - done / 0.8)
            terms = Terms(weight, self.budget + slack, SEARCH.excess_weight, temperature)
            within = anneal(day, plan, chain, SEARCH.batch, terms, rng) / SEARCH.batch
            count += SEARCH.batch
            done = max(count / rounds, 1 - deadline.remaining / seconds if deadline.limited else 0)
            # A short chain has fewer batches in which to find the weight, so it takes longer steps.
            step = min(max(15 * done * SEARCH.batch / count, 0.03), 0.5) * (2 * within - 1)
            weight = max(weight * math.exp(step), 0.01 * self.arc_length / self.penalty)
        self.rounds_run.append(count)
        return self._best(chain), chain.pool

    def _begin(self, tours: Tours) -> tuple[Plan, Chain]:
        rows = np.zeros((len(tours), len(self.day.served) + 1), dtype=np.int64)
        for row, tour in zip(rows, tours, strict=True):
            row[: len(tour)] = tour
        plan = empty_plan(self.day, self.penalty, self.finite_is_free)
        chain = new_chain(self.day, self.budget, rows, self.near, empty_pool(self.longest))
        begin(self.day, plan, chain)
        return plan, chain

    def _best(self, chain: Chain) -> Found:
        tours = tuple(tuple(row[: row.index(0)]) for row in chain.best.tolist())
        infinite, risk, distance = chain.scores[BEST].item()
        if self.day.measure.kind == ROBUST_WINDOW and distance < math.inf:
            charges = [self.charge_exactly(*each) for each in enumerate(tours)]
            infinite, risk = (sum(column) for column in zip(*charges, strict=True))
        return Found(tours, infinite, risk, distance)

    def charge_exactly(self, vehicle: int, tour: tuple[int, ...]) -> tuple[int, float]:
        """A route's count of infinite indices and its charge, by the code of `promise`."""
        key = self.day.vehicles["type"][vehicle], tour
        if key not in self._charges:
            risks = tour_risks(self.day, vehicle, tour)
            infinite = int(np.isinf(risks).sum())
            finite = 0.0 if self.finite_is_free else float(risks[np.isfinite(risks)].sum())
            self._charges[key] = infinite, finite + infinite * self.penalty
        return self._charges[key]

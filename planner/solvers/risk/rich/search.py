"""Lowering a rich day's risk by buffers, which the daily router then has to keep.

The router knows every limit of the fleet, and no risk. So it is given slower legs and earlier
deadlines than the true ones, and its routes are kept where their sampled risk is lower.
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats
from planner.model.clock import TOLERANCE
from planner.model.control import Deadline, OutOfTime, Progress, no_progress
from planner.model.routes import Itinerary, Routes, RoutingProblem
from planner.solvers.engine.parallel.workers import within
from planner.solvers.risk.parameters import BUFFERS
from planner.solvers.risk.rich.scores import Scorer
from planner.solvers.routing.checker import Timetable, timetable
from planner.solvers.routing.departures import later_itinerary
from planner.solvers.routing.solve import mend

_GRACE = 0.1
"""The seconds past the deadline at which the trial under way is abandoned."""


class Tour(NamedTuple):
    plan: Itinerary
    table: Timetable
    risks: Floats


@dataclass(frozen=True, eq=False)
class Candidate:
    """`padded` is the problem with its buffers. `routes` are timed for the true one."""

    padded: RoutingProblem
    routes: Routes
    tours: dict[int, Tour]

    @property
    def risks(self) -> Floats:
        return np.concatenate([np.zeros(0), *(tour.risks for tour in self.tours.values())])

    @property
    def rank(self) -> tuple[int, float, float]:
        risks = self.risks
        return (
            int(np.isinf(risks).sum()),
            round(risks[np.isfinite(risks)].sum(), 9),
            self.routes.cost,
        )


class BufferSearch:
    """It serves exactly the customers of the cheapest routes."""

    def __init__(self, scorer: Scorer, cheapest: Routes, spread: float | None, seed: int) -> None:
        self._scorer, self._problem, self._spread = scorer, scorer.problem, spread
        self._known: dict[tuple[object, ...], Tour] = {}
        self._rng, self._unserved = np.random.default_rng(seed), cheapest.unserved
        latest = self._problem.latest.copy()
        latest[list(cheapest.unserved)] = -np.inf
        self._served = replace(self._problem, latest=latest, penalty=BUFFERS.penalty)
        self.cheapest = self.candidate(self._served, cheapest)
        self.trials = 0

    def run(
        self,
        budget: float,
        deadline: Deadline,
        start: Candidate | None = None,
        effort: float = 1.0,
        progress: Progress = no_progress,
    ) -> Candidate:
        best, customers = start or self.cheapest, self._problem.customers
        most = int(effort * min(BUFFERS.trials * customers, BUFFERS.most_trials))
        most *= BUFFERS.timed_trials if deadline.limited else 1
        for trial in range(most):
            if deadline.passed or not best.risks.any():
                break
            progress("Lowering the risk", trial / most)
            whole = trial < len(BUFFERS.slower)
            padded = self._slower(best, trial) if whole else self._earlier(best)
            rounds = int(BUFFERS.slower_rounds * customers * effort) if whole else BUFFERS.rounds
            seed = int(self._rng.integers(2**31))
            reroute = partial(self._rerouted, padded, best.routes, rounds, seed, whole)
            try:
                routes = within(deadline.with_grace(_GRACE), reroute)
            except OutOfTime:
                break
            if routes.unserved == self._unserved and routes.distance <= budget:
                other = self.candidate(padded, routes)
                if other.routes.cost <= budget + TOLERANCE and other.rank < best.rank:
                    best = other
            self.trials += 1
        self.trials += most * (not best.risks.any())
        return best

    def _rerouted(
        self, padded: RoutingProblem, start: Routes, rounds: int, seed: int, warm: bool
    ) -> Routes:
        return mend(self._served, mend(padded, start, rounds, seed, warm))

    def _slower(self, best: Candidate, trial: int) -> RoutingProblem:
        slower = 1 + BUFFERS.slower[trial]
        return replace(best.padded, minutes=np.multiply(self._problem.minutes, slower))

    def _earlier(self, best: Candidate) -> RoutingProblem:
        """Bring a risky stop's deadline before its start, and now and then give some buffers up."""
        rng, risks, padded = self._rng, best.risks, best.padded
        weights = np.minimum(risks, 3 * risks[np.isfinite(risks)].max(initial=0) + 1e-9)
        stops = [(v, o) for v, tour in best.tours.items() for o in (*tour.table.orders, None)]
        vehicle, order = stops[rng.choice(len(stops), p=weights / weights.sum())]
        freed = rng.random(len(padded.latest)) < BUFFERS.freed_share * rng.integers(2)
        latest, vehicles = (
            np.where(freed, self._served.latest, padded.latest),
            list(padded.vehicles),
        )
        table = best.tours[vehicle].table
        gain = (table.back - table.departure) * BUFFERS.gain * rng.exponential()
        if order is None:
            van = vehicles[vehicle]
            longest = table.back - table.departure - gain if van.max_duration < np.inf else np.inf
            vehicles[vehicle] = replace(van, closes=table.back - gain, max_duration=longest)
        else:
            latest[order.place] = max(order.start - gain, padded.earliest[order.place])
        return replace(padded, latest=latest, vehicles=tuple(vehicles))

    def candidate(self, padded: RoutingProblem, routes: Routes) -> Candidate:
        plans = list(routes.itineraries)
        tours = {v: self._tour(v, tour, plans[v]) for v, tour in enumerate(routes.tours) if tour}
        for vehicle, tour in tours.items():
            plans[vehicle] = tour.plan
        paid = sum(tour.table.vehicle_cost for tour in tours.values())
        return Candidate(
            padded, replace(routes, itineraries=tuple(plans), vehicle_cost=paid), tours
        )

    def _tour(self, number: int, tour: tuple[int, ...], plan: Itinerary) -> Tour:
        if (key := (number, tour, plan)) not in self._known:
            vehicle = self._problem.vehicles[number]
            if self._spread is not None:
                plan = later_itinerary(self._problem, vehicle, tour, plan, self._spread)
            table = timetable(self._problem, vehicle, tour, plan)
            self._known[key] = Tour(plan, table, self._scorer.risks(number, tour, plan))
        return self._known[key]

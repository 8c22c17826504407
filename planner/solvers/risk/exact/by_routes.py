"""Set partitioning over every route that could matter finds the least risk within the budget.

A route's risk depends on that route alone, and a budget near the cheapest plan leaves few routes
worth driving. Each number of routes is settled by itself: prices on arcs, then the list, then the
plans that it makes.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Ints
from planner.model.clock import TOLERANCE
from planner.model.control import Deadline
from planner.solvers.risk.criterion import ROBUST_WINDOW
from planner.solvers.risk.day import assign
from planner.solvers.risk.exact.bounds import PathBounds
from planner.solvers.risk.exact.capacity_cuts import CapacityCuts
from planner.solvers.risk.exact.completions import completion_table, most_stops, network
from planner.solvers.risk.exact.enumeration import Limits, Listed, TooManyError, list_routes
from planner.solvers.risk.exact.index_bound import tangent_tables
from planner.solvers.risk.exact.partitioning import Partitioning
from planner.solvers.risk.exact.prices import Prices, Relaxation
from planner.solvers.risk.exact.proof import Proof
from planner.solvers.risk.tours import tour_risks


class _Choice(NamedTuple):
    """A choice holds some routes, each with its vehicle's type, and their true figures."""

    distance: float
    risk: float
    routes: tuple[tuple[int, tuple[int, ...]], ...]


def by_routes(bounds: PathBounds, budget: float, start: Proof, deadline: Deadline) -> Proof:
    """Where it gives up, the bound is the lowest of those on the numbers of routes still open."""
    solver, used = _Solver(bounds, budget, start, deadline), sum(map(bool, start.tours))
    with suppress(TooManyError):
        for count in sorted(solver.open, key=lambda count: abs(count - used)):
            solver.settle(count)
    bound = max(min([solver.risk, *solver.open.values()]), start.bound)
    return Proof(solver.tours, solver.risk, min(bound, solver.risk), solver.nodes)


class _Solver:
    """The solver keeps the best plan so far, and a bound for each number of routes still `open`.

    Routes are listed on the `bounded` day, which under `robust-window` has tangents for legs.
    """

    def __init__(self, bounds: PathBounds, budget: float, start: Proof, deadline: Deadline) -> None:
        day = self.day = self.bounded = bounds.day
        self.budget, self.deadline = budget * (1 + 1e-12), deadline
        self.tours, self.risk, self.nodes = start.tours, start.risk, 0
        self.net = network(day, bounds.tails)
        self.relaxation = Relaxation(self.net, CapacityCuts(bounds), self.budget + TOLERANCE)
        self.floors = np.array([bounds.least[place] for place in self.net.places.tolist()])
        self.widest = day.measure.stops["width"][day.served].max() if bounds.additive else math.inf
        self.longest = most_stops(self.net)
        if day.measure.kind == ROBUST_WINDOW:
            self.bounded = day._replace(measure=day.measure._replace(legs=tangent_tables(day)))
        counts = range(1, min(len(day.vehicles), len(day.served)) + 1)
        self.open = {k: self._floor(k) for k in counts if k * self.longest >= len(day.served)}

    @property
    def to_beat(self) -> float:
        """The target is finite and just under the best risk, so that ties are not searched."""
        return min(self.risk * (1 - 1e-7) - 1e-7, 1e15)

    def settle(self, count: int) -> None:
        if self.open[count] < self.to_beat:
            prices = self.relaxation.prices(count, self.deadline)
            if prices.bound(count) <= self.relaxation.budget:
                self._check_time()
                self._search(count, prices)
        del self.open[count]

    def _limits(self, count: int, prices: Prices) -> Limits:
        return Limits(
            prices.arcs,
            completion_table(self.net, prices.arcs),
            most_price=self.relaxation.budget - prices.bound(count - 1),
            most_risk=self.to_beat,
            floors=self.floors,
            most_excess=self.to_beat - self._floor(count),
            widest=float(self.widest),
            fewest=len(self.day.served) - (count - 1) * self.longest,
        )

    def _check_time(self) -> None:
        if self.deadline.passed:
            raise TooManyError

    def _floor(self, count: int) -> float:
        return float(self.floors[1:].sum() + count * self.floors[0])

    def _search(self, count: int, prices: Prices) -> None:
        limits = self._limits(count, prices)
        listed = list_routes(self.bounded, self.net, limits, self.deadline)
        most_price = self.relaxation.budget - prices.constant
        plans = Partitioning(self.day, listed.routes, count, self.budget, most_price)
        plans.relax(self.to_beat, self.deadline)
        self.open[count] = max(self.open[count], plans.bound)
        known: dict[tuple[int, int], list[_Choice]] = {}

        def offer(rows: Ints) -> float:
            if self.bounded is self.day:
                self._take([[self._scored(listed, row)] for row in rows])
                return self.to_beat
            # A route beat the other orders of its customers only by a bound, so all are tried.
            sets = listed.routes[["customers", "type"]][rows].tolist()
            known.update({each: self._orders(limits, *each) for each in sets if each not in known})
            self._take([known[each] for each in sets])
            return self.to_beat

        try:
            plans.search(self.to_beat, offer, self.deadline)
        finally:
            self.nodes += plans.nodes

    def _scored(self, listed: Listed, row: int) -> _Choice:
        route, stops = listed.routes[row], listed.stops[row]
        kind, tour = int(route["type"]), tuple(self.net.places[stops[stops > 0]].tolist())
        risk = float(tour_risks(self.day, kind, tour).sum())
        return _Choice(float(route["distance"]), risk, ((kind, tour),))

    def _orders(self, limits: Limits, customers: int, kind: int) -> list[_Choice]:
        """List the orders of those customers that no other beats in distance and true risk."""
        barred = (1 << len(self.net.places)) - 2 - customers
        limits = limits._replace(barred=barred, fewest=customers.bit_count())
        listed = list_routes(self.bounded, self.net, limits, self.deadline, every_order=True)
        rows = listed.routes["distance"].argsort()
        rows, best = rows[listed.routes["type"][rows] == kind], list[_Choice]()
        while len(rows):
            self._check_time()
            choice, rows = self._scored(listed, rows[0]), rows[1:]
            if choice.risk < (best[-1].risk if best else math.inf):
                best.append(choice)
                rows = rows[listed.routes["risk"][rows] < choice.risk]
        return best

    def _take(self, options: Sequence[Sequence[_Choice]]) -> None:
        """Keep the best way to choose one of each, if it betters the plan."""
        plans = [_Choice(0.0, 0.0, ())]
        for choices in options:
            joined = sorted(
                _Choice(a.distance + b.distance, a.risk + b.risk, a.routes + b.routes)
                for a in plans
                for b in choices
            )
            plans = []
            for plan in joined:
                to_beat = plans[-1].risk if plans else self.to_beat
                if plan.distance <= self.budget and plan.risk < to_beat:
                    plans.append(plan)
        if plans:
            self.risk, self.tours = plans[-1].risk, assign(self.day, plans[-1].routes)

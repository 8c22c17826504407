"""Column generation with capacity cuts finds prices on arcs that bound any plan's distance."""

import math
from typing import NamedTuple

import numpy as np
from scipy import optimize

from planner.model.arrays import Floats
from planner.model.control import Deadline
from planner.solvers.risk.exact.capacity_cuts import CapacityCuts
from planner.solvers.risk.exact.completions import Network, cheapest_routes
from planner.solvers.risk.parameters import BRANCH_AND_CUT, ENUMERATION


class Prices(NamedTuple):
    """No plan is shorter than `constant` plus its arcs' prices, `cheapest` or more a route."""

    arcs: Floats
    constant: float
    cheapest: float

    def bound(self, routes: int) -> float:
        return self.constant + routes * self.cheapest


class Relaxation:
    """The relaxation is the shortest mixture of ng-routes that visits each customer once.

    Routes and rows are both kept as weights on arcs, so a cut only changes the arcs' prices.
    """

    def __init__(self, net: Network, cuts: CapacityCuts, budget: float) -> None:
        self.net, self.cuts, self.budget = net, cuts, budget
        count = len(net.places)
        # The arcs into the depot, and into each customer.
        self.rows = np.tile(np.eye(count), count)
        self.limits = np.ones(count)
        self.routes = np.zeros((0, count * count))
        self.known = [self._priced(net.distance, 0.0)[0]]

    def prices(self, routes: int, deadline: Deadline) -> Prices:
        """Find the best prices for so many routes, or any that put such plans over the budget."""
        self.limits[0] = routes
        best = max(self.known, key=lambda prices: prices.bound(routes))
        rounds = 0
        while best.bound(routes) <= self.budget and not deadline.passed:
            value, shares, arcs, constant, route_price = self._solve()
            added = False
            # Prices near the best so far swing less than the program's own, and so end sooner.
            for weight in ENUMERATION.smoothing, 0.0:
                if added or value - best.bound(routes) <= ENUMERATION.precision * self.budget:
                    break
                prices, found = self._priced(
                    weight * best.arcs + (1 - weight) * arcs,
                    weight * best.constant + (1 - weight) * constant,
                )
                best = max(best, prices, key=lambda prices: prices.bound(routes))
                entering = found[found @ arcs.ravel() < route_price - 1e-9 * self.budget]
                self.routes, added = np.vstack([self.routes, entering]), len(entering) > 0
            if not added:
                rounds += 1
                if rounds > ENUMERATION.cut_rounds or not self._cut(shares @ self.routes):
                    break
        self.known.append(best)
        return best

    def _priced(self, arcs: Floats, constant: float) -> tuple[Prices, Floats]:
        (cheapest, heads), count = cheapest_routes(self.net, arcs), len(arcs)
        found = np.zeros((len(heads), count * count))
        np.add.at(found, (np.arange(len(heads))[:, None], np.roll(heads, 1, 1) * count + heads), 1)
        found[:, 0] = 0
        return Prices(arcs, constant, cheapest), found

    def _solve(self) -> tuple[float, Floats, Floats, float, float]:
        """Give the least distance, the routes' shares, and the duals: arcs, constant and route."""
        count, distance = len(self.net.places), self.net.distance
        # Any row may be missed at a high price, so that there is always a solution.
        missed = np.eye(len(self.rows))
        matrix = np.hstack([self.rows @ self.routes.T, missed, -missed])
        costs = np.append(self.routes @ distance.ravel(), np.full(2 * len(missed), self.budget + 1))
        result = optimize.linprog(
            costs, matrix[count:], self.limits[count:], matrix[:count], self.limits[:count],
            options={"presolve": False},
        )  # fmt: skip
        if not result.success:
            return -math.inf, np.zeros(len(self.routes)), distance, 0.0, 0.0
        duals = np.append(result.eqlin.marginals, np.minimum(result.ineqlin.marginals, 0))
        arcs = distance - (duals[1:] @ self.rows[1:]).reshape(distance.shape)
        shares = result.x[: len(self.routes)]
        if len(shares) > 2 * ENUMERATION.kept_routes:
            kept = (self.routes @ arcs.ravel() - shares).argsort()[: ENUMERATION.kept_routes]
            self.routes, shares = self.routes[kept], shares[kept]
        return result.fun, shares, arcs, float(duals[1:] @ self.limits[1:]), duals[0]

    def _cut(self, flow: Floats) -> bool:
        places = self.net.places.tolist()
        arcs = [(tail, head) for tail in places for head in places]
        driven = {arc: float(x) for arc, x in zip(arcs, flow, strict=True) if x > 1e-6}
        cuts = list(self.cuts.violated(driven, 10 * BRANCH_AND_CUT.fractional_violation))
        for cut in cuts:
            self.rows = np.vstack([self.rows, [cut.weights.get(arc, 0.0) for arc in arcs]])
            self.limits = np.append(self.limits, cut.limit)
        return bool(cuts)

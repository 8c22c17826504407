"""Set partitioning picks the best set of whole routes from all that the chains have seen.

Annealing sees the budget through one price, and so misses plans that fill it exactly with routes
from different moments of the search. Here the budget is a constraint.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import optimize, sparse

from planner.model.arrays import Ints
from planner.model.control import Deadline
from planner.model.routes import Itinerary, Routes
from planner.solvers.risk.criterion import ROBUST_WINDOW
from planner.solvers.risk.day import assign, may_wait
from planner.solvers.risk.parameters import SEARCH
from planner.solvers.risk.reduced_costs import reduced_costs
from planner.solvers.risk.search.chains import Annealer
from planner.solvers.risk.search.pool import ENTRY, Pool


class Columns:
    """The most promising routes so far are the columns of the set partitioning."""

    def __init__(self, annealer: Annealer) -> None:
        self.annealer, self.day = annealer, annealer.day
        self.stops = np.zeros((0, annealer.longest), dtype=np.int32)
        self.entries = np.zeros(0, dtype=ENTRY)

    def add(self, pools: Sequence[Pool]) -> None:
        counts = [min(int(pool.added[0]), SEARCH.pool_size) for pool in pools]
        filled = list(zip(pools, counts, strict=True))
        stops = np.vstack([self.stops, *(pool.stops[:count] for pool, count in filled)])
        entries = np.concatenate([self.entries, *(pool.entries[:count] for pool, count in filled)])
        # Of the routes through the same customers, one that is no cheaper must be less risky.
        marks = np.random.default_rng(0).integers(1 << 50, size=len(self.day.distance))
        customers = marks[np.abs(stops)].sum(axis=1) + entries["type"]
        order = np.lexsort((entries["risk"], entries["cost"], customers))
        group = np.unique(customers[order], return_inverse=True)[1]
        rank = np.unique(entries["risk"][order], return_inverse=True)[1] - group * len(order)
        useful = order[np.diff(np.minimum.accumulate(rank), prepend=len(order)) < 0]
        self.stops, self.entries = stops[useful], entries[useful]

    def best(self, to_beat: float, deadline: Deadline) -> Routes | None:
        """Give routes within the budget and with less risk than `to_beat`, if it finds any."""
        day, risk = self.day, self.entries["risk"]
        types, fleet = np.unique(day.vehicles["type"], return_counts=True)
        route, position = np.nonzero(self.stops)
        customer = np.searchsorted(day.served, np.abs(self.stops[route, position]))
        shape = (len(day.served), len(risk))
        cover = sparse.csc_array((np.ones(len(route)), (customer, route)), shape=shape)
        uses = np.vstack([self.entries["cost"], self.entries["type"] == types[:, None]])
        limits = np.concatenate([[self.annealer.budget], fleet])
        priced = reduced_costs(risk, cover, uses, limits, to_beat, deadline)
        if priced is None:
            return None
        bound, reduced = priced
        order = reduced.argsort(kind="stable")[: SEARCH.kept_columns]
        offered = order[: SEARCH.offered_columns]
        offered = offered[bound + reduced[offered] < to_beat - 1e-6]
        rough = day.measure.kind == ROBUST_WINDOW and (day.problem.rich or may_wait(day))
        if rough:
            offered = order[
                np.count_nonzero(self.stops[order], axis=1).cumsum() <= SEARCH.rescored_stops
            ]
        stops, entries = self.stops[offered], self.entries[offered]
        routes = [_route(*each) for each in zip(stops, entries, strict=True)]
        for entry, column in zip(entries, routes, strict=True):
            if rough and not deadline.passed:
                entry["risk"] = self.annealer.charge_exactly(entry["type"], *column)[1]
        self.stops, self.entries = self.stops[order], self.entries[order]
        if not len(offered) or deadline.passed:
            return None
        result = optimize.milp(
            entries["risk"],
            integrality=1,
            bounds=(0, 1),
            constraints=[(cover[:, offered], 1, 1), (uses[:, offered], -np.inf, limits)],
            options={
                "node_limit": SEARCH.node_limit,
                "time_limit": deadline.remaining,
                "presolve": False,
            },
        )
        if result.x is None or result.fun >= to_beat:
            return None
        chosen = np.flatnonzero(result.x > 0.5)
        tours = assign(day, ((entries["type"][index], routes[index][0]) for index in chosen))
        plans = dict(routes[index] for index in chosen)
        distance, cost = (float(entries[name][chosen].sum()) for name in ("distance", "cost"))
        itineraries = tuple(plans.get(tour, Itinerary(0.0)) for tour in tours)
        return Routes(tours, (), distance, itineraries, cost - distance)


def _route(stops: Ints, entry: Any) -> tuple[tuple[int, ...], Itinerary]:
    reloads = tuple((-stops[stops < 0]).tolist())
    plan = Itinerary(float(entry["departure"]), reloads, int(entry["rest"]))
    return tuple(np.abs(stops[stops != 0]).tolist()), plan

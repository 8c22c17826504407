"""A tree search goes through the plans that listed routes make, skipping any that cannot win."""

import math
from collections.abc import Callable

import numpy as np
from scipy import sparse

from planner.model.arrays import Bools, Ints, Records
from planner.model.control import Deadline
from planner.solvers.risk.day import Day
from planner.solvers.risk.exact.enumeration import TooManyError
from planner.solvers.risk.parameters import ENUMERATION
from planner.solvers.risk.reduced_costs import reduced_costs

_HIGHEST_RISK = 1e7
"""The linear program caps each risk at this, which keeps its bound valid."""


class Partitioning:
    """A plan has `count` routes, keeps the budget, and has prices of at most `most_price` in all.

    No such plan has less risk than `bound` plus its routes' reduced costs.
    """

    def __init__(
        self, day: Day, routes: Records, count: int, budget: float, most_price: float
    ) -> None:
        self.routes, self.count, self.budget, self.most_price = routes, count, budget, most_price
        self.bits = np.arange(1, len(day.served) + 1)
        self.fleet = np.bincount(day.vehicles["type"])
        self.customers, self.prices = routes["customers"].copy(), routes["price"].copy()
        self.cheapest = self.prices.min(initial=most_price)
        self.bound, self.reduced, self.nodes = 0.0, routes["risk"], 0

    def relax(self, to_beat: float, deadline: Deadline) -> None:
        if not len(self.routes):
            self.bound = math.inf
            return
        risk = np.minimum(self.routes["risk"], _HIGHEST_RISK)
        served = sparse.csr_array(_members(self.customers)[:, self.bits]).T
        cover = sparse.vstack([served, np.full((1, len(risk)), 1 / self.count)], format="csc")
        kinds = self.routes["type"] == np.arange(len(self.fleet))[:, None]
        solved = reduced_costs(
            risk, cover, np.vstack([self.routes["distance"], kinds]),
            np.append(self.budget, self.fleet), min(to_beat, self.count * risk.max()), deadline,
        )  # fmt: skip
        if solved:
            bound, reduced = solved
            self.bound, self.reduced = bound + self.count * reduced.min(), reduced - reduced.min()

    def search(self, to_beat: float, offer: Callable[[Ints], float], deadline: Deadline) -> None:
        """`offer` is given the rows of each plan under `to_beat`, and returns the new `to_beat`."""
        self.to_beat, self.offer, self.deadline = to_beat, offer, deadline
        everyone = int((1 << self.bits).sum())
        self._extend([], self.reduced.argsort(kind="stable"), everyone, self.bound, self.most_price)

    def _extend(self, chosen: list[int], rows: Ints, left: int, bound: float, price: float) -> None:
        """Branch on the routes of the customer who has the fewest, the most promising first."""
        self.nodes += 1
        if self.deadline.passed or self.nodes > ENUMERATION.most_nodes:
            raise TooManyError
        others = self.count - len(chosen) - 1
        rows = rows[self.customers[rows] & ~left == 0 if others else self.customers[rows] == left]
        rows = rows[self.reduced[rows] < self.to_beat - bound]
        rows = rows[self.prices[rows] <= price - others * self.cheapest]
        if not len(rows):
            return
        if not others:
            for row in rows.tolist():
                self._consider(np.array([*chosen, row]))
            return
        serves = _members(self.customers[rows])[:, self.bits[left >> self.bits & 1 > 0]]
        scarcest = serves[:, serves.sum(axis=0).argmin()]
        rest = rows[~scarcest]
        for row in rows[scarcest].tolist():
            raised = bound + self.reduced[row]
            rest = rest[: np.searchsorted(self.reduced[rest], self.to_beat - raised)]
            if not len(rest):
                return
            uncovered = left & ~int(self.customers[row])
            self._extend([*chosen, row], rest, uncovered, raised, price - self.prices[row])

    def _consider(self, rows: Ints) -> None:
        plan = self.routes[rows]
        fits = (np.bincount(plan["type"], minlength=len(self.fleet)) <= self.fleet).all()
        if fits and plan["distance"].sum() <= self.budget and plan["risk"].sum() < self.to_beat:
            self.to_beat = self.offer(rows)


def _members(sets: Ints) -> Bools:
    """Unpack the sets into a row each, with a column for each bit."""
    octets = sets.astype("<i8").view(np.uint8).reshape(-1, 8)
    return np.unpackbits(octets, axis=1, bitorder="little").view(bool)

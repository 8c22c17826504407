"""An annealer sets a chain's temperature, and the price of risk that keeps it near the budget."""

import math
from dataclasses import dataclass
from threading import Event

import numpy as np

from planner.model.control import Deadline
from planner.model.routes import Itinerary, Routes, each_tour
from planner.solvers.risk.criterion import ROBUST_WINDOW, SRI
from planner.solvers.risk.day import Day
from planner.solvers.risk.parameters import SEARCH
from planner.solvers.risk.search.anneal import BEGIN, BEST, CURRENT, Chain, Terms, anneal, new_chain
from planner.solvers.risk.search.plan import Plan, empty_plan
from planner.solvers.risk.search.pool import Pool, empty_pool
from planner.solvers.risk.tours import driven_arcs, tour_risks
from planner.solvers.routing.arrays import load_tours, read_routes, workspace_for
from planner.solvers.routing.data import Workspace


@dataclass(frozen=True)
class Found:
    """`risk` counts a penalty for each of the stops whose risk is `infinite`."""

    routes: Routes
    infinite: int
    risk: float

    @property
    def rank(self) -> tuple[bool, float, float]:
        return self.infinite > 0, float(f"{self.risk:.10g}"), self.routes.cost


class Annealer:
    """All chains on one day share an annealer, whose scales come from the cheapest routes.

    With `finite_is_free`, it looks for the shortest routes on which every risk is finite.
    """

    def __init__(self, day: Day, cheapest: Routes, budget: float, finite_is_free: bool = False):
        self.day, self.finite_is_free = day, finite_is_free
        self.budget = budget * (1 + 1e-12)  # The same arcs may be summed in another order.
        self.stop = Event()
        self.rounds_run: list[int] = []
        self._charges: dict[tuple[object, ...], tuple[int, float]] = {}
        tails, heads = np.array(driven_arcs(day, cheapest)).T
        hourly = cheapest.vehicle_cost - sum(
            day.problem.vehicles[number].fixed_cost for number, _, _ in each_tour(cheapest)
        )
        self.arc_length = float(day.distance[tails, heads].mean() + hourly / len(tails) / 2) or 1.0
        self.longest = min(len(day.served), 2 * max(map(len, cheapest.tours)) + 5)
        measure = day.measure
        if measure.kind == ROBUST_WINDOW:
            self.penalty = SEARCH.infinite_index_penalty * measure.tolerances[-1]
        else:
            slowest = measure.legs[measure.row[tails, heads]].max(axis=1)
            self.penalty = SEARCH.infinite_penalty * (float(slowest.mean()) + measure.radius) + 1e-3
        floors = measure.radius / (1 - measure.stops["level"][day.served])
        self.floor = float(floors.sum()) if measure.kind == SRI and not finite_is_free else 0.0

    def score(self, routes: Routes) -> tuple[Found, Pool]:
        """Routes that break a rule or the budget score as infinitely bad."""
        work, _, chain = self._begin(routes, 0)
        return self._best(routes, work, chain), chain.pool

    def run(
        self,
        start: Routes,
        first_temperature: float,
        rounds: int,
        deadline: Deadline,
        seed: int,
    ) -> tuple[Found, Pool]:
        """Cool from `first_temperature`, in mean arcs, until the rounds or the time run out."""
        day, customers = self.day, len(self.day.served)
        work, plan, chain = self._begin(start, seed)
        seconds, weight, done, count = deadline.remaining, math.inf, 0.0, 0
        # A fleet's hours and vehicles make a budget that a light weight would leave unspent.
        first_weight = 1.0 if start.vehicle_cost else SEARCH.first_risk_weight
        while seconds > 0 and done < 1 and not self.stop.is_set():
            infinite, risk, _ = chain.scores[CURRENT].item()
            if risk == math.inf:  # The start was not feasible.
                break
            avoidable = (risk - self.floor - infinite * self.penalty) / customers
            # Were risk to weigh more than this, the temperature would no longer move the routes.
            heaviest = self.arc_length / max(avoidable, 1e-6 * self.penalty)
            weight = min(weight, heaviest if count else first_weight * heaviest)
            cooling = (SEARCH.end_temperature / first_temperature) ** done
            temperature = self.arc_length * first_temperature * cooling
            slack = SEARCH.budget_slack * customers * temperature * max(0, 1 - done / 0.8)
            terms = Terms(weight, self.budget + slack, SEARCH.excess_weight, temperature)
            within = anneal(day.at_mean, day.measure, work, plan, chain, SEARCH.batch, terms)
            count += SEARCH.batch
            done = max(count / rounds, 1 - deadline.remaining / seconds if deadline.limited else 0)
            # A short chain has fewer batches in which to find the weight, so it takes longer steps.
            step = min(max(15 * done * SEARCH.batch / count, 0.03), 0.5)
            step *= 2 * within / SEARCH.batch - 1
            weight = max(weight * math.exp(step), 0.01 * self.arc_length / self.penalty)
        self.rounds_run.append(count)
        return self._best(start, work, chain), chain.pool

    def _begin(self, routes: Routes, seed: int) -> tuple[Workspace, Plan, Chain]:
        day, work = self.day, workspace_for(self.day.at_mean, seed)
        load_tours(work.trial, day.problem.customers, routes)
        plan = empty_plan(day, self.penalty, self.finite_is_free)
        departures = [each.departure for each in routes.itineraries]
        plan.timings["departure"] = departures or day.vehicles["opens"]
        chain = new_chain(day, self.budget, empty_pool(self.longest))
        anneal(day.at_mean, day.measure, work, plan, chain, BEGIN, Terms())
        return work, plan, chain

    def _best(self, start: Routes, work: Workspace, chain: Chain) -> Found:
        infinite, risk, cost = chain.scores[BEST].item()
        if cost == math.inf:
            return Found(start, infinite, risk)
        routes = read_routes(work.best, len(self.day.vehicles))
        rough = self.day.measure.kind == ROBUST_WINDOW or self.day.problem.rich
        return self.exactly(routes) if rough else Found(routes, infinite, risk)

    def exactly(self, routes: Routes) -> Found:
        """Score routes as they will be reported, where the search's own figures are rough."""
        charges = [self.charge_exactly(*each) for each in each_tour(routes)]
        return Found(routes, sum(each[0] for each in charges), sum(each[1] for each in charges))

    def charge_exactly(
        self, vehicle: int, tour: tuple[int, ...], plan: Itinerary | None
    ) -> tuple[int, float]:
        """Give a route's count of infinite risks, and its charge."""
        key = self.day.vehicles["type"][vehicle], tour, plan
        if key not in self._charges:
            risks = tour_risks(self.day, vehicle, tour, plan)
            infinite = int(np.isinf(risks).sum())
            finite = 0.0 if self.finite_is_free else float(risks[np.isfinite(risks)].sum())
            self._charges[key] = infinite, finite + infinite * self.penalty
        return self._charges[key]

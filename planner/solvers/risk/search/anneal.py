"""One chain of simulated annealing, which trades risk against distance at an adaptive rate."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from planner.model.arrays import Floats, Ints, Records
from planner.solvers.engine.compiled import inlined, inner, kernel
from planner.solvers.risk.criterion import ROBUST_WINDOW
from planner.solvers.risk.day import Day
from planner.solvers.risk.parameters import SEARCH
from planner.solvers.risk.search.plan import Plan, load, refresh, store
from planner.solvers.risk.search.pool import Pool, remember
from planner.solvers.risk.search.recreate import INSERTION, insert, order
from planner.solvers.risk.search.ruin import below, reconnect, remove_strings

SCORE = np.dtype([("infinite", np.int64), ("risk", float), ("distance", float)])
CURRENT, CANDIDATE, BEST = range(3)


class Terms(NamedTuple):
    """Routes cost their distance, `weight` for a unit of risk, and `excess_weight` for each unit
    of distance beyond the `allowance`."""

    weight: float
    allowance: float
    excess_weight: float
    temperature: float


class Chain(NamedTuple):
    """`tours` are the current routes and `best` the best within the budget, each ended by 0.

    `near[k]` lists the customers by their distance from the k-th one served.
    """

    budget: float
    tours: Ints
    best: Ints
    scores: Records
    near: Ints
    removed: Ints
    keys: Floats
    insertions: Records
    scratch: Ints
    pool: Pool


def new_chain(day: Day, budget: float, tours: Ints, near: Ints, pool: Pool) -> Chain:
    served = len(day.served)
    scores = np.zeros(3, dtype=SCORE)
    scores[BEST] = (served, math.inf, math.inf)
    return Chain(
        float(budget),
        tours.copy(),
        tours.copy(),
        scores,
        near,
        np.zeros(served, dtype=np.int64),
        np.zeros(served),
        np.zeros(served + len(tours), dtype=INSERTION),
        np.zeros((2, served + 1), dtype=np.int64),
        pool,
    )


@inner
def _score(day: Day, plan: Plan, chain: Chain) -> bool:
    """Score the plan as the candidate, and keep it if it is the best. False if it is infeasible."""
    for route in plan.routes:
        if not route.feasible:
            return False
    new, best = chain.scores[CANDIDATE], chain.scores[BEST]
    new.infinite, new.risk, new.distance = 0, 0.0, 0.0
    for vehicle in range(len(plan.routes)):
        route = plan.routes[vehicle]
        if route.fresh <= route.length:
            refresh(day, plan, vehicle)
        new.infinite += route.infinite
        new.risk += route.risk
        new.distance += route.distance
    if (new.infinite == 0) != (best.infinite == 0):
        better = new.infinite == 0
    elif abs(new.risk - best.risk) <= 1e-10 * new.risk:
        better = new.distance < best.distance
    else:
        better = new.risk < best.risk
    if better and new.distance <= chain.budget:
        best.infinite, best.risk, best.distance = new.infinite, new.risk, new.distance
        for vehicle in range(len(plan.routes)):
            store(plan, vehicle, chain.best)
    return True


@inlined
def _cost(chain: Chain, which: int, terms: Terms) -> float:
    score = chain.scores[which]
    over = max(score.distance - terms.allowance, 0.0)
    return terms.weight * score.risk + score.distance + terms.excess_weight * over


@inlined
def _ruin_and_recreate(day: Day, plan: Plan, chain: Chain, weight: float, rng: Generator) -> bool:
    """Ruin and recreate once. False if a customer is left with no feasible position."""
    near = chain.near[below(rng, len(chain.near))]
    if rng.random() < SEARCH.reconnect_chance:
        reconnect(day, plan, near, chain.scratch, rng)
        if rng.random() < 0.5:
            return True
    count = remove_strings(day, plan, near, 1 + below(rng, SEARCH.most_removed), chain.removed, rng)
    order(day, chain.removed[:count], chain.keys, rng)
    price = (0.5 + 2 * rng.random()) / weight
    # A window's risk grows steadily along a route, so a short look ahead is mostly enough.
    lookahead = (
        1
        if day.measure.kind >= ROBUST_WINDOW and rng.random() < SEARCH.short_lookahead_chance
        else len(day.distance)
    )
    for index in range(count):
        if not insert(day, plan, chain.removed[index], price, lookahead, chain.insertions, rng):
            return False
    return True


@kernel
def begin(day: Day, plan: Plan, chain: Chain) -> None:
    """Load the chain's first routes, which must be feasible."""
    for vehicle in range(len(plan.routes)):
        load(day, plan, vehicle, chain.tours[vehicle])
    _score(day, plan, chain)
    chain.scores[CURRENT] = chain.scores[CANDIDATE]
    for vehicle in range(len(plan.routes)):
        remember(day, plan, vehicle, chain.pool)


@kernel
def anneal(day: Day, plan: Plan, chain: Chain, rounds: int, terms: Terms, rng: Generator) -> int:
    """Run some rounds. Returns how many of them ended within the allowance."""
    within = 0
    for _ in range(rounds):
        rise = math.inf
        if _ruin_and_recreate(day, plan, chain, terms.weight, rng) and _score(day, plan, chain):
            rise = _cost(chain, CANDIDATE, terms) - _cost(chain, CURRENT, terms)
        accepted = rise < -terms.temperature * math.log(rng.random())
        if accepted:
            chain.scores[CURRENT] = chain.scores[CANDIDATE]
        for vehicle in range(len(plan.routes)):
            if plan.routes[vehicle].touched:
                if accepted or rise < SEARCH.near_miss * terms.temperature:
                    remember(day, plan, vehicle, chain.pool)
                if accepted:
                    store(plan, vehicle, chain.tours)
                else:
                    load(day, plan, vehicle, chain.tours[vehicle])
                plan.routes[vehicle].touched = False
        within += chain.scores[CURRENT].distance <= terms.allowance
    return within

"""One chain of simulated annealing trades risk against cost, at a rate that its caller adapts."""

import math
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Ints, Records
from planner.solvers.engine.compiled import by_reference, inlined, inner, lean_kernel
from planner.solvers.engine.draws import below, exponential, normal, uniform
from planner.solvers.risk.criterion import ROBUST_WINDOW
from planner.solvers.risk.day import Day, Measure, hours_count
from planner.solvers.risk.parameters import SEARCH
from planner.solvers.risk.search.plan import TIMING, Plan, retime, update
from planner.solvers.risk.search.pool import Pool, remember
from planner.solvers.risk.search.recreate import INSERTION, insert_at_least_risk
from planner.solvers.risk.search.ruin import reconnect, remove, some_visit
from planner.solvers.routing.data import DayData, Workspace
from planner.solvers.routing.insertion import EARLIEST, FARTHEST, LARGEST, SHUFFLED, order_bank
from planner.solvers.routing.neighbours import note_all_vehicles, note_vehicles
from planner.solvers.routing.tours import (
    copy_all,
    copy_touched,
    copy_tour,
    refresh,
    settle,
    take_over,
)

SCORE = np.dtype([("infinite", np.int64), ("risk", float), ("cost", float)])
CURRENT, CANDIDATE, BEST = range(3)

BEGIN = -1
"""As a count of rounds, this takes over the first tours, and the departures in the plan."""

_ORDERS = (SHUFFLED, SHUFFLED, SHUFFLED, SHUFFLED, FARTHEST, LARGEST, EARLIEST)


class Terms(NamedTuple):
    """A unit of risk costs `weight`, and a unit of cost over the `allowance` `excess_weight`."""

    weight: float = 1.0
    allowance: float = 0.0
    excess_weight: float = 0.0
    temperature: float = 0.0


class Chain(NamedTuple):
    """The `unserved` stay at the start of the bank. `timings` are those of the current tours."""

    budget: float
    unserved: int
    scores: Records
    timings: Records
    removed: Ints
    insertions: Records
    pool: Pool


def new_chain(day: Day, budget: float, pool: Pool) -> Chain:
    served = len(day.served)
    scores = np.zeros(3, dtype=SCORE)
    scores[:] = (served, math.inf, math.inf)
    return Chain(
        float(budget),
        day.problem.customers - served,
        scores,
        np.zeros(len(day.vehicles), dtype=TIMING),
        np.zeros(served + 1, dtype=np.int64),
        np.zeros(SEARCH.priced_insertions, dtype=INSERTION),
        pool,
    )


@inner
def _score(day: DayData, measure: Measure, work: Workspace, plan: Plan, chain: Chain) -> bool:
    """Score the trial tours, and keep them if they are the best. False if they are infeasible."""
    tours, new, best = work.trial, chain.scores[CANDIDATE], chain.scores[BEST]
    settle(day, tours)
    if tours.bank[0] > chain.unserved:
        return False
    new.infinite, new.risk, new.cost = 0, 0.0, 0.0
    for vehicle in range(day.vehicles):
        route = plan.routes[vehicle]
        if tours.tours[vehicle].touched:
            retime(day, tours, plan, vehicle)
        if route.stale:
            update(day, measure, tours, plan, vehicle)
        if not route.sampled:
            return False
        new.infinite += route.infinite
        new.risk += route.risk
        new.cost += tours.tours[vehicle].distance + plan.timings[vehicle].cost
    if (new.infinite == 0) != (best.infinite == 0):
        better = new.infinite == 0
    elif abs(new.risk - best.risk) <= 1e-10 * new.risk:
        better = new.cost < best.cost
    else:
        better = new.risk < best.risk
    if better and new.cost <= chain.budget:
        chain.scores[BEST] = new
        for vehicle in range(day.vehicles):
            copy_tour(day, tours, vehicle, work.best, vehicle)
            kept, timing = work.best.tours[vehicle], plan.timings[vehicle]
            kept.departure, kept.rest, kept.cost = timing.departure, timing.rest, timing.cost
    return True


@inlined
def _value(chain: Chain, which: int, terms: Terms) -> float:
    score = chain.scores[which]
    over = max(score.cost - terms.allowance, 0.0)
    return terms.weight * score.risk + score.cost + terms.excess_weight * over


@inner
def _change(
    day: DayData, measure: Measure, work: Workspace, plan: Plan, chain: Chain, weight: float
) -> bool:
    """Ruin and recreate once. Returns False if a customer is left with no feasible position."""
    tours, rng, removed = work.trial, work.rng, chain.removed
    vehicle, position = some_visit(day, work, plan)
    seed = tours.visits[vehicle, position].place + 0
    if day.uses.spans and uniform(rng) < SEARCH.shift_chance:
        plan.timings[vehicle].shift += SEARCH.shift_minutes * normal(rng)
        tours.tours[vehicle].touched = 1
        return hours_count(day.fleet[vehicle])
    reconnects = uniform(rng) < SEARCH.reconnect_chance
    if reconnects:
        reconnect(day, work, vehicle, position)
        refresh(day, tours)
        if tours.bank[0] > chain.unserved + SEARCH.removed:
            return False
    if not reconnects or uniform(rng) < 0.5:
        remove(day, work, seed)
        refresh(day, tours)
    for vehicle in range(day.vehicles):
        plan.routes[vehicle].stale |= tours.tours[vehicle].touched
    removed[0], tours.bank[0] = tours.bank[0] - chain.unserved, chain.unserved
    for index in range(1, removed[0] + 1):
        removed[index] = tours.bank[chain.unserved + index]
    order_bank(day, removed, rng, work.keys, _ORDERS[below(rng, len(_ORDERS))])
    price = (0.5 + 2 * uniform(rng)) / weight
    # A window's risk grows steadily along a route, so a short look ahead is mostly enough.
    short = measure.kind >= ROBUST_WINDOW and uniform(rng) < SEARCH.short_lookahead_chance
    lookahead, found = 1 if short else plan.halts.shape[1], chain.insertions
    for index in range(1, removed[0] + 1):
        place = removed[index]
        if not insert_at_least_risk(day, measure, work, plan, place, price, lookahead, found):
            return False
    return True


@inlined
def _begin(day: DayData, work: Workspace, plan: Plan) -> None:
    take_over(day, work.trial)
    note_all_vehicles(day, work.trial)
    copy_all(day, work.trial, work.best)
    for vehicle in range(day.vehicles):
        tour, timing = work.trial.tours[vehicle], plan.timings[vehicle]
        timing.shift, tour.touched = timing.departure - tour.departure if tour.length else 0.0, 1


@lean_kernel
def anneal(
    day: DayData, measure: Measure, work: Workspace, plan: Plan, chain: Chain,
    rounds: int, terms: Terms,
) -> int:  # fmt: skip
    """Run some rounds, and count those that ended within the allowance."""
    day, measure, work = by_reference(day), by_reference(measure), by_reference(work)
    plan, chain = by_reference(plan), by_reference(chain)
    trial, within = work.trial, 0
    if rounds == BEGIN:
        _begin(day, work, plan)
    for _ in range(abs(rounds)):
        rise = math.inf
        changed = rounds == BEGIN or _change(day, measure, work, plan, chain, terms.weight)
        if changed and _score(day, measure, work, plan, chain):
            rise = -1.0 if rounds == BEGIN else _value(chain, CANDIDATE, terms)
            rise -= 0.0 if rounds == BEGIN else _value(chain, CURRENT, terms)
        accepted = rise < terms.temperature * exponential(work.rng)
        for vehicle in range(day.vehicles):
            if trial.tours[vehicle].touched:
                if accepted or rise < SEARCH.near_miss * terms.temperature:
                    remember(day, trial, plan, vehicle, chain.pool)
                if accepted:
                    chain.timings[vehicle] = plan.timings[vehicle]
                else:
                    plan.timings[vehicle], plan.routes[vehicle].stale = chain.timings[vehicle], 1
        if accepted:
            chain.scores[CURRENT] = chain.scores[CANDIDATE]
            note_vehicles(day, trial)
            copy_touched(day, trial, work.current)
        else:
            copy_touched(day, work.current, trial)
        within += chain.scores[CURRENT].cost <= terms.allowance
    return within

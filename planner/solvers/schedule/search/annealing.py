"""Anneal a plan on the surrogate, which costs a move in microseconds."""

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Records
from planner.model.control import Deadline
from planner.model.problem import Problem
from planner.solvers.demand.behaviour import Logit
from planner.solvers.engine.compiled import lean_kernel
from planner.solvers.engine.draws import Generator, exponential, generator
from planner.solvers.engine.linking import Address
from planner.solvers.schedule.recourse.days import Prices
from planner.solvers.schedule.recourse.mean_choice import expect_zone
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.recourse.work import SLICE_WORK
from planner.solvers.schedule.search.choices import Choices
from planner.solvers.schedule.search.moves import copy_moved, mover, propose
from planner.solvers.schedule.surrogate.regression import Weights
from planner.solvers.schedule.surrogate.town import Town, town
from planner.solvers.schedule.surrogate.visits import (
    Visits,
    cost_change,
    new_visits,
    set_zone,
    settle,
)


class _Chain(NamedTuple):
    plan: Records
    trial: Records
    shares: Floats
    unrouted: Floats
    """The rows hold each zone's weekly `choice_cost` under the plan, and under the trial."""
    rng: Generator
    mover: Address


class Annealed(NamedTuple):
    plan: Records
    features: Floats
    """Each day has a row of features under each behaviour."""
    unrouted: float
    moves: int


def anneal(
    problem: Problem,
    start: Records,
    options: Choices,
    weights: Weights,
    temperatures: tuple[float, float],
    *,
    seed: int,
    work: float,
    deadline: Deadline,
) -> Annealed:
    """Cool from the first temperature to the last, by work or by the clock if that is faster."""
    ready, rng, (first, last) = prepared(problem), generator(seed), temperatures
    shares = np.zeros((len(ready.logit.odds), *start.shape[:2]))
    plan, trial = start.copy(), start.copy()
    chain = _Chain(plan, trial, shares, np.zeros((2, len(plan))), rng, mover(options, plan, rng))
    known = town(problem), ready.instance.prices, ready.logit, options, weights, chain
    state, seconds = new_visits(plan, len(shares)), deadline.remaining
    slices = max(8, int(work / SLICE_WORK)) if work else 0
    moves, done = _cool(*known, state, True, 0.0, 0.0), 0.5
    while done < slices and not deadline.passed:
        temperature = first * (last / first) ** (done / slices)
        moves += _cool(*known, state, False, work / slices, temperature)
        done = max(done + 1, slices * (1 - deadline.remaining / seconds) if deadline.limited else 0)
    state = new_visits(plan, len(shares))  # A refused move has left its own features there.
    _cool(*known, state, True, 0.0, 0.0)
    return Annealed(plan, state.features, float(chain.unrouted[0].sum()), moves)


@lean_kernel
def _cool(
    town: Town,
    prices: Prices,
    model: Logit,
    options: Choices,
    weights: Weights,
    chain: _Chain,
    state: Visits,
    empty: bool,
    work: float,
    temperature: float,
) -> int:
    """Fill an `empty` state with the plan, or else try moves for that much work, and count them."""
    moves = 0
    while work > 0 or empty:
        work -= 0.4
        if not (empty or propose(chain.mover, options, chain.plan, chain.trial, chain.rng, False)):
            continue
        change, count = 0.0, len(chain.plan) if empty else options.moved[0]
        for entry in range(count):
            zone = entry if empty else options.moved[entry + 1]
            cost = expect_zone(prices, model, chain.trial, chain.shares, zone)
            chain.unrouted[1, zone] = cost * town.zones[zone].rate * town.orders
            change += chain.unrouted[1, zone] - chain.unrouted[0, zone]
            set_zone(town, state, model, chain.trial, chain.shares, zone)
        change += cost_change(town, state, weights)
        work -= 2.5 * len(chain.shares) + 0.2 * state.changed[0]
        keep = empty or change < temperature * exponential(chain.rng)
        settle(state, keep)
        for entry in range(count if keep else 0):
            zone = entry if empty else options.moved[entry + 1]
            chain.unrouted[0, zone] = chain.unrouted[1, zone]
        if empty:
            break
        copy_moved(
            options, chain.trial if keep else chain.plan, chain.plan if keep else chain.trial
        )
        moves += 1
    return moves

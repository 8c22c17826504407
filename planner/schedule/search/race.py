"""Local search in which each move races the present plan on the same scenarios.

A race sums the paired differences in cost, until the sum is a few deviations above zero or
`confidence` deviations below it. A bad move is out within a few scenarios. A move that is worse by
m still wins now and then, exp(-2·m·confidence / deviation) times as often as its reverse: the
noise acts as annealing, and raising `confidence` cools it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.compiled import inlined, lean_kernel
from planner.demand.rates import Rates
from planner.draws import Generator, below, generator
from planner.model.arrays import Floats, Records
from planner.schedule.recourse.common_random_numbers import (
    DAY_STRIDE,
    assign_streams,
    day_key,
    drawn_day_cost,
)
from planner.schedule.recourse.days import Instance, Scratch
from planner.schedule.recourse.mean_choice import expect_choices, new_shares
from planner.schedule.recourse.plans import copy_plan, differs
from planner.schedule.search.choices import Choices
from planner.schedule.search.moves import propose, usual_move
from planner.schedule.search.parameters import SEARCH


class Descent(NamedTuple):
    plan: Records
    trial: Records
    rng: Generator
    keys: NDArray[np.uint64]
    """The day keys of the plan, and of the trial."""
    shares: Floats
    """Where each zone's customers go under the plan, and under the trial."""
    noise: Floats
    """Fading sums of squared differences for one day, and of their count."""
    rounds: int
    confidence: float
    first: int
    pool: int
    """Races draw on this many scenarios from `first`, so the plan's own costs are mostly cached."""


def new_descent(
    demand: Rates, plan: Records, seed: int, rounds: int, confidence: float, pool: int
) -> Descent:
    assigned, keys = assign_streams(plan), np.zeros((2, plan.shape[1]), dtype=np.uint64)
    return Descent(
        assigned,
        assigned.copy(),
        generator(seed),
        keys,
        np.array([new_shares(demand, plan)] * 2),
        np.zeros(2),
        rounds,
        confidence,
        seed,
        pool,
    )


@lean_kernel
def descend(
    instance: Instance,
    demand: Rates,
    scratch: Scratch,
    options: Choices,
    descent: Descent,
    until: float,
    cutoff: float,
) -> int:
    """Start races until that much work is spent, and give one up at `cutoff`. Returns how many."""
    raced, shares = 0, descent.shares
    unrouted = expect_choices(instance, demand, scratch, descent.plan, shares[0])
    while scratch.spent[0] < until:
        scratch.spent[0] += 1 + descent.plan.size / 200
        kind = usual_move(options, descent.rng)
        if not propose(options, descent.plan, descent.trial, descent.rng, kind):
            continue
        moved = changed = 0
        for zone in range(len(descent.plan)):
            moved |= differs(descent.plan, descent.trial, zone)
        if not moved:  # Only streams were traded, and such a race is the longest of all.
            continue
        head_start = expect_choices(instance, demand, scratch, descent.trial, shares[1]) - unrouted
        for day in range(descent.plan.shape[1]):
            descent.keys[0, day] = day_key(descent.plan, shares[0], day)
            descent.keys[1, day] = day_key(descent.trial, shares[1], day)
            changed += descent.keys[0, day] != descent.keys[1, day]
        if not changed:
            continue
        raced += 1
        total, squares, count, offset = 0.0, 0.0, 0, below(descent.rng, descent.pool)
        while count < descent.pool and not _decided(descent, total, squares, count, changed):
            scenario, difference = descent.first + (offset + count) % descent.pool, head_start
            for day in range(descent.plan.shape[1]):
                for side in range(2 if descent.keys[0, day] != descent.keys[1, day] else 0):
                    plan, key = descent.trial if side else descent.plan, descent.keys[side, day]
                    number = scenario + day * DAY_STRIDE
                    cost = drawn_day_cost(
                        instance,
                        demand,
                        scratch,
                        plan,
                        shares[side],
                        day,
                        key,
                        number,
                        descent.rounds,
                    )
                    difference += cost if side else -cost
            if scratch.spent[0] > cutoff:
                return raced
            total, squares, count = total + difference, squares + difference**2, count + 1
        descent.noise[0] = 0.99 * descent.noise[0] + (squares - total**2 / count) / changed
        descent.noise[1] = 0.99 * descent.noise[1] + count - 1
        if total < 0:
            copy_plan(descent.trial, descent.plan)
            unrouted = expect_choices(instance, demand, scratch, descent.plan, shares[0])
    return raced


@inlined
def _decided(descent: Descent, total: float, squares: float, count: int, days: int) -> bool:
    if count < 2:
        return False
    usual = days * descent.noise[0] / max(descent.noise[1], 1e-9)
    variance = (squares - total**2 / count + SEARCH.prior_scenarios * usual) / (
        count - 1 + SEARCH.prior_scenarios
    )
    deviation = math.sqrt(max(variance, 0.0))
    return total >= SEARCH.losing_margin * deviation or total < -descent.confidence * deviation

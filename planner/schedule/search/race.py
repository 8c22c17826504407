"""Local search in which each move races the present plan on the same scenarios.

A race sums the paired differences in cost until the sum is `lose` deviations above zero or `win`
deviations below it. A bad move is out within a few scenarios. A move that is worse by m still
wins now and then, exp(-2·m·win / deviation) times as often as its reverse: the noise acts as
annealing, and raising `win` cools it.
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
    day_key,
    deal_luck,
    drawn_day_cost,
)
from planner.schedule.recourse.days import Desk, Setting
from planner.schedule.recourse.plans import copy_plan, days_changed
from planner.schedule.search.choices import Choices
from planner.schedule.search.moves import propose, usual_move

_LOSE = 2.5
_PRIOR_RACES = 8
"""A race's variance starts from that of earlier races, which counts as this many scenarios."""


class Walk(NamedTuple):
    plan: Records
    trial: Records
    rng: Generator
    keys: NDArray[np.uint64]
    """The day keys of the plan, and of the trial."""
    noise: Floats
    """Fading sums of squared differences for one day, and of their count."""
    rounds: int
    win: float
    first: int
    pool: int
    """Races draw on this many scenarios from `first`, so the plan's own costs are mostly cached."""


def new_walk(plan: Records, seed: int, rounds: int, win: float, pool: int) -> Walk:
    dealt, keys = deal_luck(plan), np.zeros((2, plan.shape[1]), dtype=np.uint64)
    return Walk(
        dealt,
        dealt.copy(),
        generator(seed),
        keys,
        np.zeros(2),
        rounds,
        win,
        seed,
        pool,
    )


@lean_kernel
def descend(
    shared: Setting,
    demand: Rates,
    desk: Desk,
    options: Choices,
    walk: Walk,
    until: float,
    cutoff: float,
) -> int:
    """Start races until that much work is spent, and give one up at `cutoff`. Returns how many."""
    raced = 0
    while desk.spent[0] < until:
        desk.spent[0] += 1 + walk.plan.size / 200
        if not propose(options, walk.plan, walk.trial, walk.rng, usual_move(walk.rng)):
            continue
        moved = changed = 0
        for zone in range(len(walk.plan)):
            moved |= days_changed(walk.plan, walk.trial, zone)
        if not moved:  # Only luck was traded, and such a race is the longest of all.
            continue
        for day in range(walk.plan.shape[1]):
            walk.keys[0, day] = day_key(demand, walk.plan, day)
            walk.keys[1, day] = day_key(demand, walk.trial, day)
            changed += walk.keys[0, day] != walk.keys[1, day]
        if not changed:
            continue
        raced += 1
        total, squares, count, offset = 0.0, 0.0, 0, below(walk.rng, walk.pool)
        while count < walk.pool and not _decided(walk, total, squares, count, changed):
            scenario, difference = walk.first + (offset + count) % walk.pool, 0.0
            for day in range(walk.plan.shape[1]):
                for side in range(2 if walk.keys[0, day] != walk.keys[1, day] else 0):
                    plan, key = walk.trial if side else walk.plan, walk.keys[side, day]
                    number = scenario + day * DAY_STRIDE
                    cost = drawn_day_cost(shared, demand, desk, plan, day, key, number, walk.rounds)
                    difference += cost if side else -cost
            if desk.spent[0] > cutoff:
                return raced
            total, squares, count = total + difference, squares + difference**2, count + 1
        walk.noise[0] = 0.99 * walk.noise[0] + (squares - total**2 / count) / changed
        walk.noise[1] = 0.99 * walk.noise[1] + count - 1
        if total < 0:
            copy_plan(walk.trial, walk.plan)
    return raced


@inlined
def _decided(walk: Walk, total: float, squares: float, count: int, days: int) -> bool:
    if count < 2:
        return False
    usual = days * walk.noise[0] / max(walk.noise[1], 1e-9)
    variance = (squares - total**2 / count + _PRIOR_RACES * usual) / (count - 1 + _PRIOR_RACES)
    deviation = math.sqrt(max(variance, 0.0))
    return total >= _LOSE * deviation or total < -walk.win * deviation

"""In this local search, each move races the present plan on the same scenarios.

A race sums the paired differences in cost, until the sum is a few deviations above zero or
`confidence` deviations below it. A bad move is out within a few scenarios. A move that is worse by
m still wins now and then, exp(-2·m·confidence / deviation) times as often as its reverse: the
noise acts as annealing, and raising `confidence` cools it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.model.arrays import Floats, Records
from planner.solvers.demand.rates import Rates
from planner.solvers.engine.compiled import inlined, inner, lean_kernel
from planner.solvers.engine.draws import Generator, below, generator, mix
from planner.solvers.engine.linking import Address, address_of, call_at
from planner.solvers.schedule.recourse.common_random_numbers import (
    ROUTED,
    assign_streams,
    day_key,
    route_drawn,
)
from planner.solvers.schedule.recourse.days import Instance, Scratch
from planner.solvers.schedule.recourse.mean_choice import expect_zone, mean_choices
from planner.solvers.schedule.search.choices import Choices
from planner.solvers.schedule.search.moves import copy_moved, mover, propose
from planner.solvers.schedule.search.parameters import SEARCH


class Descent(NamedTuple):
    plan: Records
    trial: Records
    rng: Generator
    keys: NDArray[np.uint64]
    """The rows hold the day keys of the plan, and of the trial."""
    shares: Floats
    """Each zone's customers go to days in these shares under the plan, and under the trial."""
    noise: Floats
    """The entries are fading sums of squared differences for one day, and of their count."""
    rounds: int
    confidence: float
    first: int
    pool: int
    """Races draw on this many scenarios from `first`, so the plan's own costs are mostly cached."""
    routed: Records
    """There is room for one day under each behaviour."""
    mover: Address
    router: Address
    """`route_drawn` has this address."""


def new_descent(
    given: tuple[Instance, Rates, Scratch, Choices], plan: Records, seed: int, confidence: float
) -> Descent:
    instance, demand, scratch, options = given
    plan, rng, shares = (
        assign_streams(plan),
        generator(seed),
        mean_choices(instance.prices, demand, plan)[0],
    )
    routed = np.zeros((len(shares), 1, 1), dtype=ROUTED)
    return Descent(
        plan=plan,
        trial=plan.copy(),
        rng=rng,
        keys=np.zeros((2, plan.shape[1]), dtype=np.uint64),
        shares=np.array([shares, shares]),
        noise=np.zeros(2),
        rounds=round(4 + 0.6 * confidence),
        confidence=float(confidence),
        first=seed,
        pool=int(SEARCH.pool_a_deviation * confidence),
        routed=routed,
        mover=mover(options, plan, rng),
        router=address_of(route_drawn, instance, demand, scratch, plan, shares, 0, 0, 0, routed),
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
    raced, shares, model = 0, descent.shares, demand.origin.logit
    while scratch.spent[0] < until:
        scratch.spent[0] += 1
        if not propose(descent.mover, options, descent.plan, descent.trial, descent.rng, False):
            continue
        head_start, changed = 0.0, 0
        for entry in range(1, options.moved[0] + 1):
            zone = options.moved[entry]
            before = expect_zone(instance.prices, model, descent.plan, shares[0], zone)
            after = expect_zone(instance.prices, model, descent.trial, shares[1], zone)
            head_start += demand.mean[zone] * (after - before)
        for day in range(descent.plan.shape[1]):
            descent.keys[0, day] = day_key(descent.plan, shares[0], day)
            descent.keys[1, day] = day_key(descent.trial, shares[1], day)
            changed += descent.keys[0, day] != descent.keys[1, day]
        scratch.spent[0] += descent.plan.size / 100
        raced += 1
        total, squares, count, offset = 0.0, 0.0, 0, below(descent.rng, descent.pool)
        while count < descent.pool and not _decided(descent, total, squares, count, changed):
            scenario, difference = descent.first + (offset + count) % descent.pool, head_start
            for day in range(descent.plan.shape[1]):
                for side in range(2 if descent.keys[0, day] != descent.keys[1, day] else 0):
                    cost = _day_cost(instance, demand, scratch, descent, side, day, scenario)
                    difference += cost if side else -cost
            if scratch.spent[0] > cutoff:
                total = math.inf
                break
            total, squares, count = total + difference, squares + difference**2, count + 1
        if total < math.inf:
            descent.noise[0] = 0.99 * descent.noise[0] + (squares - total**2 / count) / max(
                changed, 1
            )
            descent.noise[1] = 0.99 * descent.noise[1] + count - 1
        winner, loser = (
            (descent.trial, descent.plan) if total < 0 else (descent.plan, descent.trial)
        )
        copy_moved(options, winner, loser)
        for entry in range(1, options.moved[0] + 1):
            expect_zone(
                instance.prices, model, winner, shares[int(total >= 0)], options.moved[entry]
            )
    return raced


@inner
def _day_cost(
    instance: Instance,
    demand: Rates,
    scratch: Scratch,
    descent: Descent,
    side: int,
    day: int,
    scenario: int,
) -> float:
    """Cost a day of the plan or the trial, as a mean over behaviours. A cache serves one effort."""
    key = mix(descent.keys[side, day], scenario)
    entry, routed = scratch.cache[key % np.uint64(len(scratch.cache))], descent.routed
    scratch.spent[0] += 0.1
    scratch.hits[0] += entry.key == key
    if entry.key != key:
        plan, shares = descent.trial if side else descent.plan, descent.shares[side]
        call_at(
            route_drawn,
            descent.router,
            (instance, demand, scratch, plan, shares, day, scenario, descent.rounds, routed),
        )
        entry.key, entry.cost = key, 0.0
        for behaviour in range(len(routed)):
            entry.cost += (
                routed[behaviour, 0, 0].cost * routed[behaviour, 0, 0].weight / len(routed)
            )
    return float(entry.cost)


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

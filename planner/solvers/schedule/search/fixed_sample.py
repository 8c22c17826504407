"""Run the iterated local search on a fixed sample of weeks, as in the classical SAA.

The sample itself is then the model to descend on, and the common days that accept a plan.
"""

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints, Records
from planner.model.control import Deadline
from planner.model.problem import Problem
from planner.model.search import Counters
from planner.solvers.demand.behaviour import Logit
from planner.solvers.demand.scenarios import Sample
from planner.solvers.engine.compiled import inner, lean_kernel
from planner.solvers.engine.draws import Generator, generator, mix, stream
from planner.solvers.engine.linking import Address
from planner.solvers.schedule.recourse.choice import book_week, choice_cost, gather
from planner.solvers.schedule.recourse.days import (
    Instance,
    Scratch,
    load_day,
    new_scratch,
    route_loaded,
    window_hash,
)
from planner.solvers.schedule.recourse.plans import copy_plan
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.recourse.work import SLICE_WORK, WORK_A_SECOND
from planner.solvers.schedule.search.choices import Choices, choices
from planner.solvers.schedule.search.moves import mover, propose
from planner.solvers.schedule.search.parameters import SEARCH
from planner.solvers.schedule.search.perturbation import perturbed
from planner.solvers.schedule.search.race_tasks import Step
from planner.solvers.schedule.search.replanning import within_limit


class _Descent(NamedTuple):
    plan: Records
    trial: Records
    cost: Floats
    """The plan's cost is infinite until it has been routed."""
    counts: Ints
    """The two entries count the moves tried since the last gain, and in all."""
    rng: Generator
    mover: Address


def fit_sample(
    problem: Problem, best: Records, step: Step, drawn: Sample
) -> tuple[Records, Counters]:
    """Give the plan with the least cost on exactly these weeks that the step can find."""
    ready, deadline = prepared(problem), Deadline(step.seconds)
    most_orders, options = (
        int(drawn.weeks["count"].max()),
        within_limit(choices(problem), step.limit),
    )
    scratch = new_scratch(ready.instance, most_orders, len(best), step.cache_mb << 20)
    rng, counts = generator(stream(step.seed, "fixed")), np.zeros(2, dtype=np.int64)
    plans = best.copy(), best.copy()
    descent = _Descent(*plans, np.full(1, np.inf), counts, rng, mover(options, best, rng))
    given = ready.instance, ready.logit, drawn, scratch, options, descent, sample_rounds(problem)
    least, perturbations, accepted = np.inf, 0, {0}
    while (spent := float(scratch.spent[0])) < step.work and not deadline.passed:
        settled = _descend(*given, spent + SLICE_WORK, spent + WORK_A_SECOND * deadline.remaining)
        if descent.cost[0] < least - 1e-6:
            best, least = descent.plan.copy(), descent.cost[0]
            accepted.add(perturbations)
        if settled:
            seed, perturbations = stream(step.seed, perturbations), perturbations + 1
            descent.plan[:] = perturbed(options, best, 2 + seed % 10, seed)
            descent.cost[0], counts[0] = np.inf, 0
    return best, Counters(int(counts[1]), perturbations, len(accepted) - 1, int(scratch.hits[0]))


def sample_rounds(problem: Problem) -> int:
    """Give enough rounds to solve a small day outright. On larger days, more moves gain more."""
    return 200 if prepared(problem).orders_a_day <= 25 else 30


@inner
def cached_day_cost(
    instance: Instance,
    drawn: Sample,
    scratch: Scratch,
    plan: Records,
    week: int,
    day: int,
    rounds: int,
) -> float:
    """Cost a booked week's day through the cache, which serves one sample and one effort."""
    count = gather(drawn, scratch, week, day)
    scratch.spent[0] += 0.2 + drawn.weeks[week].count / 200
    if count > scratch.most_orders:
        return np.inf
    seed = key = mix(drawn.weeks[week].name, day)
    for place in range(1, count + 1):
        customer = scratch.customers[place]
        key += mix(customer.number, window_hash(plan, customer.zone, day, customer.window))
    entry = scratch.cache[key % np.uint64(len(scratch.cache))]
    scratch.hits[0] += entry.key == key
    if entry.key != key:
        load_day(instance, scratch, plan, day, count)
        scratch.work.rng[0] = seed
        entry.key, entry.cost = key, route_loaded(instance, scratch, day, count, rounds)
    return float(entry.cost)


@lean_kernel
def _descend(
    instance: Instance,
    model: Logit,
    drawn: Sample,
    scratch: Scratch,
    options: Choices,
    descent: _Descent,
    rounds: int,
    until: float,
    cutoff: float,
) -> bool:
    """Try moves until that much work is spent. Returns whether they have ceased to gain."""
    while scratch.spent[0] < until:
        scratch.spent[0] += 1
        descent.counts[0] += 1
        if descent.counts[0] > SEARCH.patience * descent.plan.size:
            return True
        copy_plan(descent.plan, descent.trial)
        if descent.cost[0] < np.inf:
            if not propose(descent.mover, options, descent.plan, descent.trial, descent.rng, True):
                continue
            descent.counts[1] += 1
        cost = 0.0
        # Only first choices can lower a sum, so past this the other weeks need no routing.
        lost = descent.cost[0] + 1e-6 + instance.prices.first_choice * len(drawn.customers)
        for week in range(len(drawn.weeks)):
            if scratch.spent[0] > cutoff:
                return False
            if cost > lost:
                break
            firsts, left, _, wait = book_week(model, drawn, scratch, descent.trial, week)
            cost += choice_cost(instance.prices, firsts, left, wait)
            for day in range(descent.plan.shape[1]):
                if cost <= lost:
                    cost += cached_day_cost(
                        instance, drawn, scratch, descent.trial, week, day, rounds
                    )
        # Equal plans are taken too: most windows have slack on a small sample.
        if cost <= descent.cost[0] + 1e-6:
            if cost < descent.cost[0] - 1e-6:
                descent.counts[0] = 0
            descent.cost[0] = cost
            copy_plan(descent.trial, descent.plan)
    return False

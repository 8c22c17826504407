"""Iterated local search on a fixed sample of weeks, as in the classical SAA."""

from typing import NamedTuple

import numpy as np

from planner.compiled import inlined, inner, lean_kernel
from planner.demand.behaviour import Logit
from planner.demand.scenarios import Sample
from planner.draws import Generator, below, generator, mix, stream
from planner.linking import Address
from planner.model.arrays import Floats, Records
from planner.model.control import Deadline
from planner.model.problem import Problem
from planner.schedule.recourse.choice import book_week, choice_cost, gather
from planner.schedule.recourse.days import (
    Instance,
    Scratch,
    load_day,
    new_scratch,
    route_loaded,
    window_hash,
)
from planner.schedule.recourse.plans import copy_plan
from planner.schedule.recourse.prepared import prepared
from planner.schedule.recourse.work import SLICE_WORK, WORK_A_SECOND
from planner.schedule.search.choices import Choices
from planner.schedule.search.moves import copy_moved, mover, propose
from planner.schedule.search.parameters import SEARCH


class _Climb(NamedTuple):
    best: Records
    plan: Records
    trial: Records
    costs: Floats
    """Of `best` and of `plan`."""
    idle: Floats
    rng: Generator
    mover: Address


def fit_sample(
    problem: Problem,
    drawn: Sample,
    start: Records,
    options: Choices,
    *,
    seed: int,
    work: float,
    deadline: Deadline,
    cache_mb: int,
) -> Records:
    """The plan with the least cost on exactly these weeks that that much work can find."""
    ready = prepared(problem)
    scratch = new_scratch(
        ready.instance, int(drawn.weeks["count"].max()), len(start), cache_mb << 20
    )
    rng = generator(stream(seed, "fixed"))
    plans = start.copy(), start.copy(), start.copy()
    climb = _Climb(*plans, np.full(2, np.inf), np.zeros(1), rng, mover(options, plans[0], rng))
    rounds = sample_rounds(problem)
    while (spent := float(scratch.spent[0])) < work and not deadline.passed:
        cutoff = spent + WORK_A_SECOND * deadline.remaining
        until = spent + SLICE_WORK
        _climb(ready.instance, ready.logit, drawn, scratch, options, climb, rounds, until, cutoff)
    return climb.best


def sample_rounds(problem: Problem) -> int:
    """Enough to solve a small day outright. On larger days, more moves are the better buy."""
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
    """Of a booked week's day, from the cache if it has it. A cache serves one sample and effort."""
    count = gather(drawn, scratch, week, day)
    scratch.spent[0] += 0.2 + drawn.weeks[week].count / 200
    if count > scratch.most_orders:
        return np.inf
    seed = key = mix(drawn.weeks[week].name, day)
    for place in range(1, count + 1):
        customer = scratch.customers[place]
        key += mix(customer.number, window_hash(plan, customer.zone, day, customer.window))
    entry = scratch.cache[key % np.uint64(len(scratch.cache))]
    if entry.key != key:
        load_day(instance, scratch, plan, day, count)
        scratch.work.rng[0] = seed
        entry.key, entry.cost = key, route_loaded(instance, scratch, day, count, rounds)
    return float(entry.cost)


@inlined
def _restart(options: Choices, climb: _Climb) -> None:
    """Go on from a perturbation of the best plan."""
    copy_plan(climb.best, climb.plan)
    copy_plan(climb.best, climb.trial)
    for _ in range(2 + below(climb.rng, 10)):
        propose(climb.mover, options, climb.plan, climb.trial, climb.rng, True)
        copy_moved(options, climb.trial, climb.plan)
    climb.costs[1], climb.idle[0] = np.inf, 0


@lean_kernel
def _climb(
    instance: Instance,
    model: Logit,
    drawn: Sample,
    scratch: Scratch,
    options: Choices,
    climb: _Climb,
    rounds: int,
    until: float,
    cutoff: float,
) -> None:
    while scratch.spent[0] < until:
        scratch.spent[0] += 1
        climb.idle[0] += 1
        if climb.idle[0] > SEARCH.patience * climb.plan.size:
            _restart(options, climb)
        copy_plan(climb.plan, climb.trial)
        if climb.costs[1] < np.inf and not propose(
            climb.mover, options, climb.plan, climb.trial, climb.rng, True
        ):
            continue
        cost = 0.0
        # Only first choices can lower a sum, so past this the other weeks need no routing.
        lost = climb.costs[1] + 1e-6 + instance.prices.first_choice * len(drawn.customers)
        for week in range(len(drawn.weeks)):
            if scratch.spent[0] > cutoff:
                return
            if cost > lost:
                break
            firsts, left, _, wait = book_week(model, drawn, scratch, climb.trial, week)
            cost += choice_cost(instance.prices, firsts, left, wait)
            for day in range(climb.plan.shape[1]):
                if cost <= lost:
                    cost += cached_day_cost(
                        instance, drawn, scratch, climb.trial, week, day, rounds
                    )
        # Equal plans are taken too: most windows have slack on a small sample.
        if cost <= climb.costs[1] + 1e-6:
            if cost < climb.costs[1] - 1e-6:
                climb.idle[0] = 0
            climb.costs[1] = cost
            copy_plan(climb.trial, climb.plan)
            if cost < climb.costs[0]:
                climb.costs[0] = cost
                copy_plan(climb.trial, climb.best)

"""Give two zones new patterns of days at once.

A day gets the orders that impatient customers placed since the zone's previous one. So moving one
visit shifts load on all of the zone's days, and another zone must make up for it.
"""

import numpy as np

from planner.model.arrays import Records
from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.engine.draws import Generator, below, uniform
from planner.solvers.schedule.recourse.plans import BLANK, days_of, window_count
from planner.solvers.schedule.search.choices import Choices, set_number
from planner.solvers.schedule.search.edits import drop_day, give, middle
from planner.solvers.schedule.search.parameters import SEARCH


@inner
def repattern(options: Choices, plan: Records, zone: int, other: int, rng: Generator) -> None:
    """Draw a few pairs of patterns, and take the one that spreads the week most evenly."""
    loads = options.loads
    old, other_old = (
        set_number(options, days_of(plan, zone)),
        set_number(options, days_of(plan, other)),
    )
    for behaviour in range(len(loads)):
        for day in range(plan.shape[1]):
            loads[behaviour, day] = 0.0
    for each in range(len(plan)):
        days = 0 if each in (zone, other) else set_number(options, days_of(plan, each))
        for behaviour in range(len(loads)):
            for day in range(plan.shape[1]):
                loads[behaviour, day] += options.work[each] * options.shares[days, behaviour, day]
    new, other_new, least = old, other_old, np.inf
    for _ in range(SEARCH.pattern_tries):
        one = similar_days(options, zone, old, rng)
        two = other_old if uniform(rng) < 0.3 else similar_days(options, other, other_old, rng)
        unevenness = 0.0
        for behaviour in range(len(loads)):
            for day in range(plan.shape[1]):
                load = (
                    loads[behaviour, day] + options.work[zone] * options.shares[one, behaviour, day]
                )
                load += (other != zone) * options.work[other] * options.shares[two, behaviour, day]
                unevenness += load**2 / options.capacity[day]
        if unevenness < least:
            new, other_new, least = one, two, unevenness
    new, other_new = options.sets[new], options.sets[new if other == zone else other_new]
    for day in range(plan.shape[1]):
        if not new >> day & 1:
            drop_day(plan, zone, day)
        if not other_new >> day & 1:
            drop_day(plan, other, day)
    for day in range(plan.shape[1]):
        for each, days in ((zone, new), (other, other_new)):
            if days >> day & 1 and plan[each, day, 0].end == BLANK:
                give(options, plan, each, day, 0, _quietest(options, plan, each, day, rng))


@inner
def similar_days(options: Choices, zone: int, days: int, rng: Generator) -> int:
    """Draw another allowed set of days, most often one like `days`. Both are numbers in `sets`."""
    chosen, total = days, 0.0
    for candidate in range(options.allowed.shape[1]):
        if options.allowed[zone, candidate] and candidate != days:
            weight, apart = 1.0, options.sets[candidate] ^ options.sets[days]
            for day in range(len(options.capacity)):
                weight /= 1 + 2 * (apart >> day & 1)
            total += weight
            if uniform(rng) * total < weight:
                chosen = candidate
    return chosen


@inlined
def _quietest(options: Choices, plan: Records, zone: int, day: int, rng: Generator) -> float:
    """Draw three candidates, and give the middle of the one with least other work in it."""
    best, least = BLANK, np.inf
    for _ in range(3):
        index, load = below(rng, options.counts[zone, day]), 0.0
        candidate = options.windows[zone, day, index]
        for each in range(len(plan)):
            count = window_count(plan, each, day)
            for number in range(count):
                window = plan[each, day, number]
                shared = min(window.end, candidate.end) - max(window.start, candidate.start)
                days = set_number(options, days_of(plan, each))
                work = options.work[each] * options.shares[days, 0, day] / count
                load += work * max(shared, 0.0) / (window.end - window.start)
        if load < least:
            best, least = middle(options.windows, zone, day, index), load
    return best

"""Sample days so that two plans can be told apart with few of them.

On the same week, two plans with different days get different customers each day, and that chance
swamps the difference between them. But a week's mean cost is the sum of its days' mean costs, and
a zone's customers on a day are a Poisson count. So each day is drawn by itself, and the random
stream belongs to the place in the timetable, not to the zone. When two zones trade places, the day
keeps its number of customers and their services, and only the geography changes.
"""

import math

import numpy as np

from planner.model.arrays import Floats, Records
from planner.model.problem import Problem
from planner.solvers.demand.rates import Rates
from planner.solvers.demand.scenarios import GOLDEN, draw_customer
from planner.solvers.engine.compiled import inlined, inner, lean_kernel
from planner.solvers.engine.draws import Generator, below, mix, normal, uniform
from planner.solvers.schedule.recourse.choice import day_weight, pick_window
from planner.solvers.schedule.recourse.days import (
    Instance,
    Scratch,
    load_day,
    route_loaded,
    window_hash,
)
from planner.solvers.schedule.recourse.mean_choice import mean_choices
from planner.solvers.schedule.recourse.plans import BLANK, visited, window_count
from planner.solvers.schedule.recourse.prepared import prepared

_DAY_STRIDE = 2**32
"""The scenario numbers of one week's days lie this far apart, and so share their kind of week."""
ROUTED = np.dtype(
    [(name, "f8") for name in ("expected", "orders", "service", "unserved", "cost", "weight")]
)
"""A drawn day's cost is in units of distance, and `weight` is its weight in the mean."""


def assign_streams(plan: Records, by_time: bool = True) -> Records:
    """Copy the plan with streams assigned in order of time, which couples even unrelated plans.

    Else they go by zone, so that plans with the same days meet the very same customers.
    """
    assigned = plan.copy()
    times = np.where(visited(plan), by_time * (plan["start"] + plan["end"])[..., 0], np.inf)
    assigned["stream"][..., 0] = times.argsort(axis=0, kind="stable").argsort(axis=0)
    return assigned


@inner
def day_key(plan: Records, shares: Floats, day: int) -> np.uint64:
    """Hash all that the plan says about the day."""
    key = mix(day, 0)
    for zone in range(len(plan)):
        if plan[zone, day, 0].end != BLANK:
            visit = mix(zone, plan[zone, day, 0].stream)
            for number in range(window_count(plan, zone, day)):
                visit = mix(visit, window_hash(plan, zone, day, number))
            for behaviour in range(len(shares)):
                # Off the round numbers, where rounding in a sum would tell equal shares apart.
                visit = mix(visit, int(shares[behaviour, zone, day] * 2**30 + 0.4))
            key += visit
    return key


@inlined
def _poisson(mean: float, rng: Generator) -> int:
    """Draw by inversion, so that one stream gives like counts for like means."""
    if mean > 200:
        return max(0, int(mean + math.sqrt(mean) * normal(rng) + 0.5))
    count, chance, rest = 0, math.exp(-mean), uniform(rng)
    while rest > chance > 0:
        rest -= chance
        count += 1
        chance *= mean / count
    return count


@lean_kernel
def route_drawn(
    instance: Instance,
    demand: Rates,
    scratch: Scratch,
    plan: Records,
    shares: Floats,
    first_day: int,
    first: int,
    rounds: int,
    routed: Records,
) -> None:
    """Fill `routed`: behaviours by the days from `first_day` by the scenarios from `first`."""
    for behaviour in range(len(routed)):
        for day in range(first_day, first_day + routed.shape[1]):
            for index in range(routed.shape[2]):
                found, number = routed[behaviour, day - first_day, index], first + index
                count, found.expected, found.weight = _draw_day(
                    demand, scratch, plan, shares[behaviour], day, number + day * _DAY_STRIDE
                )
                load_day(instance, scratch, plan, day, count)
                found.cost = route_loaded(instance, scratch, day, count, rounds)
                found.orders, found.unserved, found.service = count, scratch.work.best.bank[0], 0
                for place in range(1, count + 1):
                    found.service += scratch.customers[place].service


@inner
def _draw_day(
    demand: Rates, scratch: Scratch, plan: Records, shares: Floats, day: int, scenario: int
) -> tuple[int, float, float]:
    """Put the day's customers in the scratch space, and seed the router.

    Returns their count, its mean, and the day's weight in the mean.
    """
    weekly = demand.weekly[int((scenario % _DAY_STRIDE) * GOLDEN % 1.0 * len(demand.weekly))]
    rng, name, model = scratch.work.rng, mix(scenario, 0), demand.origin.logit
    for zone in range(len(plan)):
        scratch.zones[plan[zone, day, 0].stream] = zone
    count, arrived, expected, usual = 0, 0, 0.0, 0.0
    owed = 0.5
    for stream in range(len(plan)):
        zone = scratch.zones[stream]
        if plan[zone, day, 0].end == BLANK:
            continue
        mean, weight = weekly[zone] * shares[zone, day], day_weight(model, plan, zone, day)
        usual += demand.mean[zone] * shares[zone, day]
        expected += mean
        rng[0] = mix(name, stream)
        first, entries = demand.starts[zone], demand.starts[zone + 1] - demand.starts[zone]
        owed += demand.thinned * _poisson(mean * demand.oversampling / demand.thinned, rng)
        asked = int(owed)
        owed -= asked
        arrived += asked
        for _ in range(min(asked, demand.caps[zone, day], scratch.most_orders - count)):
            count += 1
            drawn = demand.entries[first + below(rng, entries)]
            draw_customer(demand.origin, drawn, rng, scratch.customers, count)
            if plan.shape[2] > 1:
                number = pick_window(model, plan, scratch.room, zone, day, uniform(rng) * weight)
                scratch.customers[count].window = number
    rng[0] = name
    while count > demand.caps[-1, day]:  # Who came last is a matter of chance.
        scratch.customers[1 + below(rng, count)] = scratch.customers[count]
        count -= 1
    likelihood = math.exp(
        (demand.oversampling - 1) * expected - arrived * math.log(demand.oversampling)
    )
    return count, usual, likelihood


def routed_days(
    problem: Problem, demand: Rates, plan: Records, rounds: int, days: range, scenarios: range
) -> Records:
    """Route drawn days as behaviours by days by scenarios. The plan's streams must be assigned."""
    ready = prepared(problem)
    shares, _ = mean_choices(ready.instance.prices, demand, plan)
    routed = np.zeros((len(shares), len(days), len(scenarios)), dtype=ROUTED)
    given = ready.instance, demand, ready.scratch(), plan, shares
    route_drawn(*given, days.start, scenarios.start, rounds, routed)
    return routed

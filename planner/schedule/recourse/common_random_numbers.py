"""Days sampled so that two plans can be told apart with few of them.

On the same week, two plans with different days get different customers each day, and that chance
swamps the difference between them. But a week's mean cost is the sum of its days' mean costs, and
a zone's customers on a day are a Poisson count. So each day is drawn by itself, and the random
stream belongs to the place in the timetable, not to the zone. When two zones trade places, the day
keeps its number of customers and their services, and only the geography changes.
"""

import math

import numpy as np

from planner.compiled import inlined, inner, lean_kernel, spliced
from planner.demand.rates import Rates
from planner.demand.scenarios import GOLDEN, draw_customer
from planner.draws import Generator, below, mix, normal, uniform
from planner.model.arrays import Floats, Records
from planner.schedule.recourse.days import Instance, Scratch, load_day, route_loaded, window_hash
from planner.schedule.recourse.plans import BLANK

DAY_STRIDE = 2**32
"""Between the scenario numbers of one week's days, which so share their kind of week."""


def assign_streams(plan: Records) -> Records:
    """A copy with streams assigned in order of time, which couples even unrelated plans."""
    assigned = plan.copy()
    times = np.where(plan["end"] == BLANK, np.inf, plan["start"] + plan["end"])
    assigned["stream"] = times.argsort(axis=0, kind="stable").argsort(axis=0)
    return assigned


@inlined
def _day_share(demand: Rates, plan: Records, zone: int, day: int) -> float:
    """The share of the zone's customers who choose this day."""
    weights, total = demand.origin.day_weights, 1e-100
    for other in range(plan.shape[1]):
        total += weights[other] * (plan[zone, other].end != BLANK)
    return float(demand.day_scale[day] * weights[day] / total)


@inner
def day_key(demand: Rates, plan: Records, day: int) -> np.uint64:
    """A hash of all that the plan says about the day."""
    key = mix(day, 0)
    for zone in range(len(plan)):
        if plan[zone, day].end != BLANK:
            visit = mix(zone << 32 | plan[zone, day].stream, window_hash(plan, zone, day))
            key += mix(visit, int(_day_share(demand, plan, zone, day) * 2**30))
    return key


@inlined
def _poisson(mean: float, rng: Generator) -> int:
    """By inversion, so that one stream gives like counts for like means."""
    if mean > 200:
        return max(0, int(mean + math.sqrt(mean) * normal(rng) + 0.5))
    count, chance, rest = 0, math.exp(-mean), uniform(rng)
    while rest > chance > 0:
        rest -= chance
        count += 1
        chance *= mean / count
    return count


@spliced
def drawn_day_cost(
    instance: Instance,
    demand: Rates,
    scratch: Scratch,
    plan: Records,
    day: int,
    key: np.uint64,
    scenario: int,
    rounds: int,
) -> float:
    """The cost of that day in that scenario, given its `day_key`. A cache serves one effort."""
    slot = mix(key, scenario)
    entry = scratch.cache[slot % np.uint64(len(scratch.cache))]
    scratch.spent[0] += 0.1
    if entry.key != slot:
        count, weight, firsts = _draw_day(demand, scratch, plan, day, scenario)
        load_day(instance, scratch, plan, day, count)
        routed = route_loaded(instance, scratch, day, count, rounds)
        entry.key, entry.cost = slot, weight * routed - instance.first_choice * firsts
    return float(entry.cost)


@inner
def _draw_day(
    demand: Rates, scratch: Scratch, plan: Records, day: int, scenario: int
) -> tuple[int, float, float]:
    """Put the day's customers in the scratch space, and seed the router.

    Returns their count, the day's weight in the mean, and the expected first choices.
    """
    weekly = demand.weekly[int((scenario % DAY_STRIDE) * GOLDEN % 1.0 * len(demand.weekly))]
    rng, name, weights = scratch.work.rng, mix(scenario, 0), demand.origin.day_weights
    for zone in range(len(plan)):
        scratch.zones[plan[zone, day].stream] = zone
    count, offered, expected = 0, 0.0, 0.0
    for stream in range(len(plan)):
        zone = scratch.zones[stream]
        if plan[zone, day].end == BLANK:
            continue
        mean = weekly[zone] * _day_share(demand, plan, zone, day)
        offered, expected = offered + weekly[zone], expected + mean
        rng[0] = mix(name, stream)
        first, entries = demand.starts[zone], demand.starts[zone + 1] - demand.starts[zone]
        for _ in range(
            min(_poisson(mean * demand.oversampling, rng), len(scratch.stops) - 1 - count)
        ):
            count += 1
            drawn = demand.entries[first + below(rng, entries)]
            draw_customer(demand.origin, drawn, rng, scratch.customers, count)
    rng[0], total = name, 1e-100
    for weight in weights:
        total += weight
    likelihood = math.exp(
        (demand.oversampling - 1) * expected - count * math.log(demand.oversampling)
    )
    return count, likelihood / demand.day_scale[day], offered * weights[day] / total


def weekly_costs(
    instance: Instance,
    demand: Rates,
    scratch: Scratch,
    plan: Records,
    rounds: int,
    first: int,
    count: int,
) -> Floats:
    """The costs of `count` scenarios from number `first`, in units of distance."""
    costs = np.zeros(count)
    _add_days(instance, demand, scratch, assign_streams(plan), rounds, first, costs)
    return costs


@lean_kernel
def _add_days(
    instance: Instance,
    demand: Rates,
    scratch: Scratch,
    plan: Records,
    rounds: int,
    first: int,
    costs: Floats,
) -> None:
    for day in range(plan.shape[1]):
        key = day_key(demand, plan, day)
        for index in range(len(costs)):
            number = first + index + day * DAY_STRIDE
            costs[index] += drawn_day_cost(
                instance, demand, scratch, plan, day, key, number, rounds
            )

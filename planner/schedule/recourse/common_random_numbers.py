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
from planner.schedule.recourse.choice import pick_window, window_weight
from planner.schedule.recourse.days import Instance, Scratch, load_day, route_loaded, window_hash
from planner.schedule.recourse.mean_choice import expect_choices, new_shares
from planner.schedule.recourse.plans import BLANK, visited, window_count

DAY_STRIDE = 2**32
"""Between the scenario numbers of one week's days, which so share their kind of week."""


def assign_streams(plan: Records) -> Records:
    """A copy with streams assigned in order of time, which couples even unrelated plans."""
    assigned = plan.copy()
    times = np.where(visited(plan), (plan["start"] + plan["end"])[..., 0], np.inf)
    assigned["stream"][..., 0] = times.argsort(axis=0, kind="stable").argsort(axis=0)
    return assigned


@inner
def day_key(plan: Records, shares: Floats, day: int) -> np.uint64:
    """A hash of all that the plan says about the day."""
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
    shares: Floats,
    day: int,
    key: np.uint64,
    scenario: int,
    rounds: int,
) -> float:
    """The routing cost of that day in that scenario, as a mean over the behaviours.

    `key` is its `day_key`. A cache serves one effort.
    """
    slot = mix(key, scenario)
    entry = scratch.cache[slot % np.uint64(len(scratch.cache))]
    scratch.spent[0] += 0.1
    if entry.key != slot:
        entry.key, entry.cost = slot, 0.0
        for behaviour in range(len(shares)):
            count, weight = _draw_day(demand, scratch, plan, shares[behaviour], day, scenario)
            load_day(instance, scratch, plan, day, count)
            entry.cost += weight * route_loaded(instance, scratch, day, count, rounds) / len(shares)
    return float(entry.cost)


@inner
def _draw_day(
    demand: Rates, scratch: Scratch, plan: Records, shares: Floats, day: int, scenario: int
) -> tuple[int, float]:
    """Put the day's customers in the scratch space, and seed the router.

    Returns their count, and the day's weight in the mean.
    """
    weekly = demand.weekly[int((scenario % DAY_STRIDE) * GOLDEN % 1.0 * len(demand.weekly))]
    rng, name, model = scratch.work.rng, mix(scenario, 0), demand.origin.logit
    for zone in range(len(plan)):
        scratch.zones[plan[zone, day, 0].stream] = zone
    count, arrived, expected = 0, 0, 0.0
    for stream in range(len(plan)):
        zone, weight = scratch.zones[stream], 0.0
        if plan[zone, day, 0].end == BLANK:
            continue
        for number in range(plan.shape[2]):
            weight += window_weight(model, plan, zone, day, number)
        mean = weekly[zone] * (demand.day_scale[day] * shares[zone, day])
        expected += mean
        rng[0] = mix(name, stream)
        first, entries = demand.starts[zone], demand.starts[zone + 1] - demand.starts[zone]
        asked = _poisson(mean * demand.oversampling, rng)
        arrived += asked
        for _ in range(min(asked, demand.caps[zone, day], len(scratch.stops) - 1 - count)):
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
    return count, likelihood / demand.day_scale[day]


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
    costs, shares = np.zeros(count), new_shares(demand, plan)
    _add_days(instance, demand, scratch, assign_streams(plan), shares, rounds, first, costs)
    return costs


@lean_kernel
def _add_days(
    instance: Instance,
    demand: Rates,
    scratch: Scratch,
    plan: Records,
    shares: Floats,
    rounds: int,
    first: int,
    costs: Floats,
) -> None:
    unrouted = expect_choices(instance, demand, scratch, plan, shares)
    for index in range(len(costs)):
        costs[index] = unrouted
    for day in range(plan.shape[1]):
        key = day_key(plan, shares, day)
        for index in range(len(costs)):
            number = first + index + day * DAY_STRIDE
            costs[index] += drawn_day_cost(
                instance, demand, scratch, plan, shares, day, key, number, rounds
            )

"""Which window each customer takes under a plan: one by one, and in the mean."""

import numpy as np

from planner.compiled import inlined, inner, lean_kernel
from planner.demand.behaviour import Logit
from planner.demand.rates import Rates
from planner.demand.scenarios import Sample
from planner.model.arrays import Floats, Records
from planner.schedule.recourse.days import Instance, Scratch
from planner.schedule.recourse.plans import BLANK

NOT_BOOKED = -1
_DAYS = 8
"""A booking is its day, plus this for each of the zone's earlier windows on that day."""


@inlined
def window_weight(model: Logit, plan: Records, zone: int, day: int, number: int) -> float:
    window = plan[zone, day, number]
    return 0.0 if window.end == BLANK else float(model.times[int(window.start)])


@inlined
def _weigh_days(model: Logit, plan: Records, weights: Floats) -> None:
    for zone in range(len(plan)):
        for day in range(plan.shape[1]):
            weights[zone, day] = 0.0
            for number in range(plan.shape[2]):
                weights[zone, day] += window_weight(model, plan, zone, day, number)


@inlined
def pick_window(model: Logit, plan: Records, zone: int, day: int, ball: float) -> int:
    """The window in which `ball` falls, when the day's weights are laid end to end."""
    number = 0
    while number + 1 < plan.shape[2] and plan[zone, day, number + 1].end != BLANK:
        ball -= window_weight(model, plan, zone, day, number)
        if ball < 0:
            break
        number += 1
    return number


@inner
def book_week(
    model: Logit, drawn: Sample, scratch: Scratch, plan: Records, week: int
) -> tuple[int, int, float]:
    """Fill `scratch.booked`. Returns the first choices on offer, those who left, and the wait."""
    first, behaviour, weights = (
        drawn.weeks[week].first,
        drawn.weeks[week].behaviour,
        scratch.weights,
    )
    _weigh_days(model, plan, weights)
    firsts, left, wait = 0, 0, 0.0
    for number in range(drawn.weeks[week].count):
        taste = drawn.tastes[first + number]
        chosen, least, wanted, appeal = NOT_BOOKED, np.inf, 0, 0.0
        for day in range(plan.shape[1]):
            weight = weights[taste.zone, day]
            appeal += weight * model.appeal[behaviour, taste.ordered, day]
            if taste.keys[day] < taste.keys[wanted]:
                wanted = day
            if weight and taste.keys[day] < least * weight:
                chosen, least = day, taste.keys[day] / weight
        firsts += weights[taste.zone, wanted] > 0
        if chosen != NOT_BOOKED and appeal < taste.least_appeal:
            chosen, left = NOT_BOOKED, left + 1
        if chosen != NOT_BOOKED:
            wait += model.waits[taste.ordered, chosen]
            ball = taste.pick * weights[taste.zone, chosen]
            chosen += _DAYS * pick_window(model, plan, taste.zone, chosen, ball)
        scratch.booked[number] = chosen
    return firsts, left, wait


@inlined
def choice_cost(instance: Instance, firsts: float, left: float, wait: float) -> float:
    """The part of a week's cost that needs no routing."""
    return instance.left * left + instance.wait * wait - instance.first_choice * firsts


@inlined
def gather(drawn: Sample, scratch: Scratch, week: int, day: int) -> int:
    """Copy out the customers whom `book_week` put on this day, and count them."""
    count, first, room = 0, drawn.weeks[week].first, len(scratch.stops)
    for index in range(first, first + drawn.weeks[week].count):
        booked = scratch.booked[drawn.customers[index].number]
        if booked % _DAYS == day:
            count += 1
            scratch.customers[min(count, room)] = drawn.customers[index]
            scratch.customers[min(count, room)].window = booked // _DAYS
    return count


@inner
def expect_choices(
    instance: Instance, demand: Rates, scratch: Scratch, plan: Records, shares: Floats
) -> float:
    """Fill `shares`, behaviours by zones by days. Returns the mean of a week's `choice_cost`."""
    model, weights, cost = demand.origin.logit, scratch.weights, 0.0
    _weigh_days(model, plan, weights)
    for behaviour in range(len(shares)):
        for zone in range(len(plan)):
            firsts = left = wait = 0.0
            for day in range(plan.shape[1]):
                shares[behaviour, zone, day] = 0.0
            for ordered in range(7):
                odds, chance = model.odds[behaviour, ordered], model.order_chance[ordered]
                total = offered = every = appeal = 0.0
                for day in range(plan.shape[1]):
                    total += weights[zone, day] * odds[day]
                    appeal += weights[zone, day] * model.appeal[behaviour, ordered, day]
                    offered, every = (
                        offered + (weights[zone, day] > 0) * odds[day],
                        every + odds[day],
                    )
                if not total:
                    break
                leaving = model.leave / (model.leave + appeal) if model.leave else 0.0
                firsts, left = firsts + chance * offered / every, left + chance * leaving
                scale = chance * (1 - leaving) / total
                for day in range(plan.shape[1]):
                    share = scale * weights[zone, day] * odds[day]
                    shares[behaviour, zone, day] += share
                    wait += share * model.waits[ordered, day]
            cost += demand.mean[zone] * choice_cost(instance, firsts, left, wait)
    return cost / len(shares)


def new_shares(demand: Rates, plan: Records) -> Floats:
    """Room for `expect_choices` to fill."""
    return np.zeros((len(demand.origin.logit.odds), *plan.shape[:2]))


def mean_shares(instance: Instance, demand: Rates, scratch: Scratch, plan: Records) -> Floats:
    shares = new_shares(demand, plan)
    _fill_shares(instance, demand, scratch, plan, shares)
    return shares


@lean_kernel
def _fill_shares(
    instance: Instance, demand: Rates, scratch: Scratch, plan: Records, shares: Floats
) -> None:
    expect_choices(instance, demand, scratch, plan, shares)

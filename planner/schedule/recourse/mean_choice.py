"""The customers' choice under a plan in the mean, by the logit's closed form. No caps apply."""

import numpy as np

from planner.compiled import inner, lean_kernel
from planner.demand.rates import Rates
from planner.model.arrays import Floats, Records
from planner.schedule.recourse.choice import choice_cost, weigh_days
from planner.schedule.recourse.days import Instance, Scratch


@inner
def expect_choices(
    instance: Instance, demand: Rates, scratch: Scratch, plan: Records, shares: Floats
) -> float:
    """Fill `shares`, behaviours by zones by days. Returns the mean of a week's `choice_cost`."""
    model, weights, cost = demand.origin.logit, scratch.weights, 0.0
    weigh_days(model, plan, weights)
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

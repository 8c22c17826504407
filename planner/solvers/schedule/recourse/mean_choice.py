"""Find the customers' mean choice under a plan, by the logit's closed form. No caps apply."""

import numpy as np

from planner.model.arrays import Floats, Records
from planner.solvers.demand.behaviour import Logit
from planner.solvers.demand.rates import Rates
from planner.solvers.engine.compiled import inlined, inner, lean_kernel
from planner.solvers.schedule.recourse.choice import choice_cost, day_weight, is_next_turn
from planner.solvers.schedule.recourse.days import Prices


@inlined
def _weight(model: Logit, plan: Records, zone: int, ordered: int, day: int) -> float:
    return day_weight(model, plan, zone, day) * is_next_turn(model, plan, zone, ordered, day)


@inner
def expect_zone(prices: Prices, model: Logit, plan: Records, shares: Floats, zone: int) -> float:
    """Fill the zone's `shares` (behaviours by zones by days), and give an order's `choice_cost`."""
    firsts = left = wait = 0.0
    for behaviour in range(len(shares)):
        for day in range(plan.shape[1]):
            shares[behaviour, zone, day] = 0.0
        for ordered in range(len(model.order_chance)):
            odds, chance = model.odds[behaviour, ordered], model.order_chance[ordered]
            total = offered = every = appeal = 0.0
            for day in range(plan.shape[1]):
                weight = _weight(model, plan, zone, ordered, day)
                near = odds[day] * model.wanted[day] * (model.waits[ordered, day] < model.near)
                total += weight * odds[day]
                appeal += weight * model.appeal[behaviour, ordered, day]
                offered, every = offered + (weight > 0) * near, every + near
            if not total:
                break
            leaving = model.leave / (model.leave + appeal) if model.leave else 0.0
            firsts, left = firsts + chance * offered / every, left + chance * leaving
            scale = chance * (1 - leaving) / total
            for day in range(plan.shape[1]):
                share = scale * _weight(model, plan, zone, ordered, day) * odds[day]
                shares[behaviour, zone, day] += share
                wait += share * model.waits[ordered, day]
    return choice_cost(prices, firsts, left, wait) / len(shares)


def mean_choices(prices: Prices, demand: Rates, plan: Records) -> tuple[Floats, Floats]:
    """Give each zone's shares, as `expect_zone` does, and its weekly `choice_cost`."""
    shares, costs = np.zeros((len(demand.origin.logit.odds), *plan.shape[:2])), np.zeros(len(plan))
    _expect_all(prices, demand.origin.logit, plan, shares, costs)
    return shares, costs * demand.mean


@lean_kernel
def _expect_all(prices: Prices, model: Logit, plan: Records, shares: Floats, costs: Floats) -> None:
    for zone in range(len(plan)):
        costs[zone] = expect_zone(prices, model, plan, shares, zone)

"""Score a plan on whole weeks, in tasks that any worker can run."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from planner.demand.scenarios import Sample, real_weeks, sample
from planner.demand.source import source
from planner.model.arrays import Floats, Records
from planner.model.demand import Orders
from planner.model.errors import InputError
from planner.model.evaluation import Evaluation
from planner.model.problem import Problem
from planner.model.routes import MAX_DAY_ORDERS
from planner.schedule.budget import week_work
from planner.schedule.days import new_desk
from planner.schedule.plans import BLANK
from planner.schedule.prepared import prepared
from planner.schedule.scoring import new_scores, score_days
from planner.schedule.workers import Workers

TASK_WORK = 250_000
"""About a quarter of a second."""


@dataclass(frozen=True, eq=False)
class Trial:
    """A plan to score on the scenarios of a seed, or on real `orders`."""

    problem: Problem
    plan: Records
    seed: int
    orders: Orders | None = None

    def draw(self, numbers: Sequence[int]) -> Sample:
        if self.orders is None:
            return sample(prepared(self.problem).demand.origin, self.seed, numbers)
        return real_weeks(source(self.problem, self.orders), self.seed, numbers)

    def week_work(self, rounds: int) -> float:
        return week_work(self.problem, rounds)


@dataclass(frozen=True, eq=False)
class Tally:
    """`days` is weeks by days; the figures for zones are sums over the weeks."""

    days: Records
    orders: Floats
    zone_orders: Floats
    zone_unserved: Floats

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            np.concatenate([self.days, other.days]),
            np.concatenate([self.orders, other.orders]),
            self.zone_orders + other.zone_orders,
            self.zone_unserved + other.zone_unserved,
        )

    @property
    def unserved(self) -> Floats:
        """With the orders of zones that are offered no window."""
        return np.asarray(self.orders - (self.days["orders"] - self.days["unserved"]).sum(axis=1))

    @property
    def distance(self) -> Floats:
        return np.asarray(self.days["distance"].sum(axis=1))


def tally(trial: Trial, numbers: range, rounds: int) -> Tally:
    plan, drawn = trial.plan, trial.draw(numbers)
    shared, scores = prepared(trial.problem).shared, new_scores(drawn, plan)
    desk = new_desk(shared, int(drawn.weeks["count"].max()), len(plan))
    score_days(shared, drawn, desk, plan, rounds, scores, 0, scores.days.size)
    if np.isinf(scores.days["cost"]).any():
        raise InputError(
            f"{scores.days['orders'].max():,.0f} orders fall on one day, and the limit is "
            f"{MAX_DAY_ORDERS:,}. Offer more days, or plan each part of the area by itself."
        )
    zone_orders = np.bincount(drawn.customers["zone"], minlength=len(plan)).astype(float)
    unserved = np.where((plan["end"] == BLANK).all(axis=1), zone_orders, scores.zone_unserved)
    return Tally(scores.days, drawn.weeks["count"].astype(float), zone_orders, unserved)


def tallies(trials: Sequence[Trial], numbers: range, rounds: int, workers: Workers) -> list[Tally]:
    """Every trial on the same weeks. How they are cut into tasks changes no figure."""
    work = len(numbers) * max(trial.week_work(rounds) for trial in trials)
    parts = min(len(numbers), workers.count * math.ceil(work / TASK_WORK / workers.count))
    cuts = [len(numbers) * part // parts for part in range(parts + 1)]
    spans = [numbers[cuts[part] : cuts[part + 1]] for part in range(parts)]
    done = workers.map(tally, [(trial, span, rounds) for trial in trials for span in spans])
    return [
        sum(done[first + 1 : first + parts], done[first]) for first in range(0, len(done), parts)
    ]


def as_evaluation(
    problem: Problem, total: Tally, rounds: int, settled: bool, draws: int = 1
) -> Evaluation:
    """With `draws`, the weeks came round that many times, and each gets its mean."""

    def weekly(values: Floats) -> Floats:
        return np.asarray(values.reshape(draws, -1, *values.shape[1:]).mean(axis=0))

    costs, days, firsts = problem.costs, total.days, total.days["firsts"].sum(axis=1)
    cost = costs.distance * total.distance + costs.unserved * total.unserved
    return Evaluation(
        cost=weekly(cost - costs.first_choice * firsts),
        unserved=weekly(total.unserved),
        distance=weekly(total.distance),
        orders=weekly(total.orders),
        first_choice=weekly(firsts),
        day_orders=weekly(days["orders"]),
        day_unserved=weekly(days["unserved"]),
        day_minutes=weekly(days["minutes"]),
        day_load=weekly(days["load"]),
        zone_orders=total.zone_orders / len(days),
        zone_unserved=total.zone_unserved / len(days),
        rounds=rounds,
        settled=settled,
    )

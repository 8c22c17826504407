"""Put a problem in the form that kernels take, once in each process."""

import threading
from collections.abc import Callable
from functools import cached_property, wraps
from typing import TypeVar

from planner.model.problem import Problem
from planner.solvers.demand.behaviour import Logit
from planner.solvers.demand.profile import profile
from planner.solvers.demand.rates import Rates, most_orders, rates
from planner.solvers.schedule.recourse.days import Instance, Scratch, instance_of, new_scratch
from planner.solvers.schedule.recourse.lateness import Factors, factors
from planner.solvers.schedule.recourse.work import day_work

Built = TypeVar("Built")

_KEPT = 16


class Prepared:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.week = profile(problem.demand, len(problem.zones), problem.travel.geographic)
        self.open_days = max(1, len(problem.days.open_days))
        self.orders_a_day = self.week.weekly_mean / self.open_days

    @cached_property
    def instance(self) -> Instance:
        return instance_of(self.problem)

    @cached_property
    def demand(self) -> Rates:
        return rates(self.problem)

    @cached_property
    def scoring(self) -> tuple[Instance, Factors, Logit]:
        """Give the first arguments of `score_days`."""
        return self.instance, factors(self.problem.traffic), self.logit

    @property
    def logit(self) -> Logit:
        return self.demand.origin.logit

    @cached_property
    def windows(self) -> int:
        """Count the most windows that have to be chosen."""
        return max(1, sum(max(map(len, z.day_sets)) * z.per_day for z in self.problem.zones))

    def scratch(self, cache_mb: int = 0) -> Scratch:
        orders, zones = most_orders(self.demand), len(self.problem.zones)
        return new_scratch(self.instance, orders, zones, cache_mb << 20)


def once_for_each_problem(build: Callable[[Problem], Built]) -> Callable[[Problem], Built]:
    """Cache by identity, because hashing a large problem would cost as much as preparing it."""
    recent: dict[int, tuple[Problem, Built]] = {}
    lock = threading.Lock()

    @wraps(build)
    def recall(problem: Problem) -> Built:
        with lock:
            found = recent.pop(id(problem), None) or (problem, build(problem))
            recent[id(problem)] = found
            if len(recent) > _KEPT:
                del recent[next(iter(recent))]
        return found[1]

    return recall


@once_for_each_problem
def prepared(problem: Problem) -> Prepared:
    return Prepared(problem)


def week_work(problem: Problem, rounds: int) -> float:
    ready = prepared(problem)
    return ready.instance.slowness * ready.open_days * day_work(ready.orders_a_day, rounds)

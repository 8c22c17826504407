"""A problem in the form that kernels take, built once in each process."""

import math
import threading
from functools import cached_property

from planner.demand.rates import Rates, most_orders, rates
from planner.model.problem import Problem
from planner.schedule.recourse.common_random_numbers import weekly_costs
from planner.schedule.recourse.days import Instance, Scratch, instance_of, new_scratch
from planner.schedule.recourse.lateness import Factors, factors
from planner.schedule.search.choices import Choices, Geography, choices, town
from planner.schedule.search.start import construct

_KEPT = 16
_MOST_TO_TILT = 80


class Prepared:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @cached_property
    def instance(self) -> Instance:
        return instance_of(self.problem)

    @cached_property
    def demand(self) -> Rates:
        return rates(self.problem)

    @cached_property
    def traffic(self) -> Factors:
        return factors(self.problem.traffic)

    @cached_property
    def town(self) -> Geography:
        return town(self.problem)

    @cached_property
    def options(self) -> Choices:
        return choices(self.problem, self.town)

    @cached_property
    def oversampled(self) -> Rates:
        """Demand oversampled towards the busy days on which plans differ most.

        A day's count is moved most of the way to its mean weighted by cost. That is far where only
        a rare day leaves anyone unserved, and nowhere where distance is the main cost.
        """
        orders, scratch = max(self.orders_a_day, 1.0), self.scratch()
        if orders > _MOST_TO_TILT:
            return self.demand
        plan = construct(self.problem, self.town, self.options, 0)
        instance, scale = self.instance._replace(first_choice=0.0), self.demand.day_scale
        usual, busier = (
            weekly_costs(
                instance, self.demand._replace(day_scale=scale * more), scratch, plan, 10, 0, 100
            ).sum()
            for more in (1.0, 1.1)
        )
        elasticity = 1 + math.log((busier + 1e-9) / (usual + 1e-9)) / math.log(1.1)
        return self.demand._replace(
            oversampling=1 + min(0.8 * max(elasticity, 0) / orders, 1.5 / orders**0.5)
        )

    @cached_property
    def windows(self) -> int:
        """How many have to be chosen, at most."""
        return max(1, sum(max(map(len, zone.day_sets)) for zone in self.problem.zones))

    @property
    def open_days(self) -> int:
        return max(1, sum(bool(day.vehicles) for day in self.problem.days))

    @property
    def orders_a_day(self) -> float:
        return self.town.weekly_orders / self.open_days

    def scratch(self, cache_mb: int = 0) -> Scratch:
        orders, zones = most_orders(self.demand), len(self.problem.zones)
        return new_scratch(self.instance, orders, zones, cache_mb << 20)


_recent: dict[int, Prepared] = {}
_lock = threading.Lock()


def prepared(problem: Problem) -> Prepared:
    """Kept by identity, because hashing a large problem would cost as much as preparing it."""
    with _lock:
        found = _recent.pop(id(problem), None) or Prepared(problem)
        _recent[id(problem)] = found
        if len(_recent) > _KEPT:
            del _recent[next(iter(_recent))]
    return found

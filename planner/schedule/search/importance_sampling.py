"""Drawing busy days more often, and weighting them down: plans differ most on those."""

import math

from planner.demand.rates import Rates
from planner.model.problem import Problem
from planner.schedule.recourse.common_random_numbers import weekly_costs
from planner.schedule.recourse.prepared import once_for_each_problem, prepared
from planner.schedule.search.parameters import SEARCH
from planner.schedule.search.start import construct


@once_for_each_problem
def oversampled(problem: Problem) -> Rates:
    """A day's count is moved most of the way to its mean weighted by cost.

    That is far where only a rare day leaves anyone unserved, and nowhere where distance is the
    main cost.
    """
    ready = prepared(problem)
    orders, demand = max(ready.orders_a_day, 1.0), ready.demand
    if orders > SEARCH.oversample_up_to:
        return demand
    plan, scratch = construct(problem, 0), ready.scratch()
    instance = ready.instance._replace(first_choice=0.0, wait=0.0, left=0.0)
    usual, busier = (
        weekly_costs(instance, scaled, scratch, plan, 10, 0, 100).sum()
        for scaled in (demand, demand._replace(day_scale=demand.day_scale * 1.1))
    )
    elasticity = 1 + math.log((busier + 1e-9) / (usual + 1e-9)) / math.log(1.1)
    more = min(0.8 * max(elasticity, 0) / orders, 1.5 / orders**0.5)
    return demand._replace(oversampling=1 + more)

"""Draw busy days more often, and weight them down, since plans differ most on those."""

import math

from planner.model.problem import Problem
from planner.model.stopping import raise_if_stopped
from planner.solvers.demand.rates import Rates
from planner.solvers.schedule.recourse.common_random_numbers import assign_streams, routed_days
from planner.solvers.schedule.recourse.prepared import once_for_each_problem, prepared
from planner.solvers.schedule.search.parameters import SEARCH
from planner.solvers.schedule.search.start import construct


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
    plan, days = assign_streams(construct(problem, 0)), range(len(problem.days))
    usual, busier = (
        routed_days(problem, scaled, plan, 10, days, range(100))["cost"].sum()
        for scaled in (demand, demand._replace(weekly=demand.weekly * 1.1))
    )
    raise_if_stopped()  # The result is kept for later tasks.
    elasticity = math.log((busier + 1e-9) / (usual + 1e-9)) / math.log(1.1)
    more = min(0.8 * max(elasticity, 0) / orders, 1.5 / orders**0.5)
    return demand._replace(oversampling=1 + more)

"""The risk search meets random days with every rule of a fleet, and the checker judges it."""

import numpy as np
import pytest

from planner.solvers.risk.criterion import NAMES, Criterion
from planner.solvers.risk.day import prepare
from planner.solvers.risk.scores import score
from planner.solvers.risk.search.loop import search
from planner.solvers.risk.service import WithService
from planner.solvers.risk.sources import stated_traffic
from planner.solvers.routing.checker import check
from planner.solvers.routing.departures import leave_later
from planner.solvers.routing.solve import solve
from tests.solvers.routing.fleets import rich_day

DAYS = 8


def total(scored):
    return np.minimum(scored.risk, 1e6).sum()


@pytest.mark.parametrize("name", NAMES)
def test_routes_keep_every_rule_and_the_budget_and_are_no_riskier(name):
    lowered = 0
    for seed in range(NAMES.index(name), len(NAMES) * DAYS, len(NAMES)):
        problem = rich_day(seed, 6 + seed % 12, 1 + seed % 4).with_matrices()
        if not problem.rich:
            continue
        cheapest = leave_later(problem, solve(problem, seed=seed, rounds=250), 0.3)
        mean = np.pad(problem.service, (0, len(problem.minutes) - len(problem.service)))
        mean[0] = 0
        traffic = WithService(stated_traffic(problem.minutes, "gamma", 0.3, 0.1), mean, 0.2 * mean)
        day, budget = prepare(problem, cheapest, traffic, Criterion(name)), 1.2 * cheapest.cost
        found = search(day, cheapest, budget, seed=seed, jobs=1, effort=0.05).least_risk
        before, after, later = (
            *score(day, traffic, [cheapest, found.routes]),
            *score(day, traffic, [found.routes], later=True),
        )
        assert check(problem, after.routes) == check(problem, later.routes) == [], seed
        assert after.routes.unserved == cheapest.unserved and later.routes.cost <= budget + 1e-6
        assert np.isinf(after.risk).any() or total(after) <= total(before) + 1e-6, seed
        lowered += total(after) < total(before) - 1e-6
    assert lowered >= DAYS / 3

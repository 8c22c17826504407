"""The search and both exact methods against every possible plan."""

import functools
import math

import numpy as np
import pytest

from planner.solvers.risk.criterion import Criterion
from planner.solvers.risk.day import prepare
from planner.solvers.risk.exact import solve
from planner.solvers.risk.exact.branch_and_cut import branch_and_cut
from planner.solvers.risk.exact.by_routes import by_routes
from planner.solvers.risk.search.loop import search

CRITERIA = {
    "sri": lambda places: Criterion("sri"),
    "sri, 2-norm, own levels": lambda places: Criterion(
        "sri", np.linspace(0, 0.4, places), radius=0.2, norm=2
    ),
    "lateness": lambda places: Criterion("lateness"),
    "probability": lambda places: Criterion("probability"),
    "robust-window": lambda places: Criterion("robust-window", width=12),
    "stochastic-window": lambda places: Criterion("stochastic-window", width=12),
}
DAYS = [(1, 5, True), (2, 6, True), (3, 7, True), (4, 7, False), (5, 6, False), (6, 7, True)]
RANDOM_SERVICE = [(2, 6, True, 0.4), (5, 6, False, 0.4)]


@functools.cache
def enumerated(small_day, seed, customers, booked, service_spread=0.0):
    case = small_day(seed, customers, booked)
    if service_spread:
        case.vary_service(service_spread)
    plans = sorted(case.plans(), key=lambda plan: plan.distance)
    cheapest = next(plan for plan in plans if case.punctual(plan.tours))
    budget = 1.25 * cheapest.distance
    return case, cheapest, budget, [plan for plan in plans if plan.distance <= budget]


@pytest.fixture(
    scope="module", params=[(c, d) for c in CRITERIA for d in DAYS + RANDOM_SERVICE], ids=str
)
def solved(request, small_day):
    name, settings = request.param
    case, cheapest, budget, plans = enumerated(small_day, *settings)
    criterion = CRITERIA[name](case.problem.customers + 1)
    allowed = [p.tours for p in plans if not criterion.punctual or case.punctual(p.tours)]
    least = min(case.risk(criterion, tours) for tours in allowed)
    day = prepare(case.problem, cheapest, case.traffic, criterion)
    return case, criterion, day, cheapest, budget, allowed, least


def test_search_finds_the_least_risk(solved):
    case, criterion, day, cheapest, budget, allowed, least = solved
    found = search(day, cheapest, budget, jobs=1, effort=0.5).least_risk
    assert found.routes.tours in allowed
    assert case.risk(criterion, found.routes.tours) == pytest.approx(least, rel=2e-4, abs=1e-9)
    assert (found.infinite > 0) == math.isinf(least)


@pytest.mark.parametrize("method", [by_routes, branch_and_cut])
def test_each_method_proves_the_least_risk_from_the_cheapest_routes(solved, method, monkeypatch):
    case, criterion, day, cheapest, budget, allowed, least = solved
    for name in "by_routes", "branch_and_cut":
        monkeypatch.setattr(solve, name, method)
    proof = solve.prove(day, budget, cheapest.tours)
    assert proof.tours in allowed
    assert case.risk(criterion, proof.tours) == pytest.approx(least, rel=2e-4, abs=1e-9)
    assert proof.bound == pytest.approx(least, rel=2e-4, abs=1e-6)
    assert proof.optimal == math.isfinite(least)

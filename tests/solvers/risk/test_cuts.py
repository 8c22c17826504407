"""No cut, price or bound removes a plan that could be the best."""

import math
from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np
import pytest

from planner.model.control import Deadline
from planner.solvers.risk.criterion import Criterion
from planner.solvers.risk.day import prepare
from planner.solvers.risk.exact.bounds import PathBounds
from planner.solvers.risk.exact.capacity_cuts import CapacityCuts
from planner.solvers.risk.exact.completions import most_stops, network
from planner.solvers.risk.exact.path_cuts import PathCuts
from planner.solvers.risk.exact.prices import Relaxation

CUSTOMERS = 6
CASES = [
    *((name, 2, True) for name in ("sri", "lateness", "probability", "stochastic-window")),
    ("robust-window", 2, True),
    ("robust-window", 5, False),
]


def arcs_of(tours):
    return [arc for v, tour in enumerate(tours) if tour for arc in pairwise((-1 - v, *tour, 0))]


@pytest.fixture(scope="module", params=CASES, ids=str)
def feasible(request, small_day):
    """The bounds, and each plan with finite risk: its arcs, its stops' risks and its distance."""
    name, seed, booked = request.param
    case, criterion = small_day(seed, CUSTOMERS, booked), Criterion(name, width=12)
    case.tighten(40 if booked else 45)
    everything, plans, known = list(case.plans()), [], {}
    for plan in everything:
        if criterion.punctual and not case.punctual(plan.tours):
            continue
        risks = {}
        for v, tour in enumerate(plan.tours):
            if tour:
                if (v, tour) not in known:
                    known[v, tour] = case.risks(criterion, case.problem.vehicles[v], tour)
                risks |= dict(zip((*tour, -tour[-1]), known[v, tour], strict=True))
        if math.isfinite(sum(risks.values())):
            plans.append((arcs_of(plan.tours), risks, plan.distance))
    assert len(plans) > 20
    return PathBounds(prepare(case.problem, everything[0], case.traffic, criterion)), plans


def flows(bounds, count):
    """Random routes that may break any rule, alone and mixed, on the arcs that the model has."""
    rng = np.random.default_rng(0)
    for number in range(count):
        flow = defaultdict(float)
        for share in [1.0] if number % 2 else [0.7, 0.3]:
            order, cut = (rng.permutation(CUSTOMERS) + 1).tolist(), rng.integers(CUSTOMERS + 1)
            for tail, head in arcs_of((order[:cut], order[cut:])):
                if tail in bounds.tails[head]:
                    flow[tail, head] += share
        yield dict(flow)


def assert_kept(cuts, plans):
    index = {arc: k for k, arc in enumerate({arc for arcs, *_ in plans for arc in arcs})}
    driven = np.zeros((len(plans), len(index)))
    for row, (arcs, *_) in zip(driven, plans, strict=True):
        row[[index[arc] for arc in arcs]] = 1
    risks = {stop: [own.get(stop, 0.0) for _, own, _ in plans] for stop in {c.stop for c in cuts}}
    for cut in cuts:
        over = driven @ [cut.weights.get(arc, 0.0) for arc in index] - cut.limit
        assert (over <= 1.0002 * np.array(risks[cut.stop]) + 1e-6).all(), cut


def test_no_plan_drives_a_removed_arc_or_goes_under_a_floor(feasible):
    bounds, plans = feasible
    for arcs, risks, _ in plans:
        assert all(tail in bounds.tails[head] for tail, head in arcs)
        assert all(risk >= bounds.least[max(stop, 0)] - 1e-6 for stop, risk in risks.items())


def test_capacity_subtour_and_two_path_cuts_keep_every_plan(feasible):
    bounds, plans = feasible
    circles = [{(1, 2): 1.0, (2, 1): 1.0}, {(3, 4): 1.0, (4, 5): 0.9, (5, 3): 1.0}]
    sets = CapacityCuts(bounds)
    cuts = [cut for flow in [*circles, *flows(bounds, 300)] for cut in sets.violated(flow, 0.01)]
    kinds = set()
    for cut in cuts:
        members = {tail for tail, _ in cut.weights}
        overloaded = sum(bounds.stops[place][3] for place in members) > bounds.widest[0]
        kinds.add("subtour" if cut.limit == len(members) - 1 else "load" if overloaded else "time")
    assert kinds == {"subtour", "load"} | ({"time"} if bounds.day.punctual else set())
    assert_kept(cuts, plans)


@pytest.mark.parametrize("share_kept", [1.0, 0.3])
def test_path_cuts_keep_every_plan_that_is_good_enough(feasible, share_kept):
    bounds, plans = feasible
    most = np.quantile([max(risks.values()) for _, risks, _ in plans], share_kept) * 1.001
    stops = [*range(1, CUSTOMERS + 1), *(-last for last in bounds.tails[0])]
    paths, none = PathCuts(bounds, dict.fromkeys(stops, most)), dict.fromkeys(stops, 0.0)
    cuts = [cut for flow in flows(bounds, 60) for cut in paths.violated(flow, none, 1e-3)]
    kinds = Counter("forbids" if cut.stop is None else "charges" for cut in cuts)
    assert kinds["forbids"] and kinds["charges"]
    assert_kept(cuts, [plan for plan in plans if 1.001 * max(plan[1].values()) <= most])


def test_prices_bound_every_plan_and_route(feasible):
    bounds, plans = feasible
    net = network(bounds.day, bounds.tails)
    relaxation = Relaxation(net, CapacityCuts(bounds), 1e4)
    prices = relaxation.prices(2, Deadline())
    for arcs, _, distance in plans:
        routes = np.split(arcs, np.flatnonzero(np.array(arcs)[:-1, 1] == 0) + 1)
        priced = [prices.arcs[tuple(np.maximum(route, 0).T)].sum() for route in routes]
        assert min(priced) >= prices.cheapest - 1e-9
        assert distance >= prices.constant + sum(priced) - 1e-9
        assert max(map(len, routes)) - 1 <= most_stops(net)
    assert prices.bound(2) > 0.8 * min(distance for *_, distance in plans)

"""The exact method against brute force, which knows only the plain checker."""

import itertools
import sys
from dataclasses import replace

import numpy as np
import pytest

from planner.model.calendar import Calendar, Day
from planner.model.control import Deadline
from planner.model.customers import Customers
from planner.model.demand import Amount, Demand, Grid, Scenario
from planner.model.errors import InputError, MissingExtraError
from planner.model.fleet import Vehicle
from planner.model.problem import Costs, Problem, Zone
from planner.model.routes import RoutingProblem
from planner.model.schedule import Window
from planner.model.travel import NO_ROAD, Travel
from planner.solvers.schedule.exact.labels import cheapest_routes
from planner.solvers.schedule.exact.sample import solve_sample
from planner.solvers.schedule.exact.stops import lay_out
from planner.solvers.schedule.exact.trees import new_tree, raise_potentials
from planner.solvers.travel.legs import matrices
from tests.solvers.schedule.exact.brute_force import brute_day, brute_schedules

pytest.importorskip("pyscipopt")


def random_fleet(rng, count):
    kinds = [(rng.integers(4, 14), rng.choice([0, 30]), rng.choice([90, 150])) for _ in range(2)]
    return tuple(Vehicle(str(n), *map(float, kinds[rng.integers(2)])) for n in range(count))


@pytest.mark.parametrize("seed", range(80))
def test_a_day_matches_brute_force(seed):
    rng = np.random.default_rng(seed)
    places = int(rng.integers(2, 8))
    distance = minutes = matrices(Travel(60), rng.uniform(0, 25, (places, 2)))[0]
    if seed % 2:  # One-way, with shortcuts and closed roads.
        distance, minutes = rng.uniform(0, 30, (2, places, places))
        distance[rng.random(distance.shape) < 0.15] = NO_ROAD
    zone, starts, widths = (
        rng.integers(3, size=places),
        rng.uniform(0, 80, 3),
        rng.uniform(5, 70, 3),
    )
    day = RoutingProblem(
        *(distance, minutes, starts[zone], (starts + widths)[zone]),
        service=rng.uniform(0, 25, places),
        size=rng.integers(0, 6, places).astype(float),
        vehicles=random_fleet(rng, rng.integers(1, 4)),
        penalty=rng.choice([15, 40, 1e4]),
    )
    stops = lay_out(day, 1.0, zone, widths)
    raise_potentials(stops, new_tree(places), 1)
    best = brute_day(day)
    found = cheapest_routes(stops, day.earliest, day.latest, 10**5)
    assert found.steps is not None
    assert found.bound == pytest.approx(best, abs=1e-7)
    for budget in (4, 12, 40):
        assert cheapest_routes(stops, day.earliest, day.latest, budget).bound <= best + 1e-7


def tiny(seed):
    rng = np.random.default_rng(seed)
    names = ("Mon", "Tue", "Wed")[: 2 + seed % 2]
    days = tuple(
        Day(name, 0, 150, random_fleet(rng, rng.choice([0, 1, 1, 1, 2]))) for name in names
    )
    sets = [frozenset(s) for size in (1, 2) for s in itertools.combinations(names, size)]
    zones = tuple(
        Zone(
            name,
            tuple(Window(d, s, s + 30) for d in names for s in (10, 40, 70)[: rng.integers(1, 4)]),
            tuple(sets[n] for n in rng.permutation(len(sets))[:2]),
        )
        for name in "ABC"
    )
    costs = Costs(rng.choice([30, 1e6, 1e12]), rng.choice([1, 0.4]), rng.choice([0, 6]))
    customers = Customers()
    if seed % 2:
        customers = Customers(times=((40, 3.0),) * (seed % 4 == 1), leave=1.0)
        costs = replace(costs, wait=2.0, left=min(costs.unserved, 1e6))
    demand = Demand(Grid(1, 3, 10, 4), Amount(3), Amount(15))
    sample = [
        Scenario(
            rng.integers(3, size=count),
            rng.uniform(0, 25, (count, 2)),
            rng.uniform(1, 4, count),
            rng.uniform(5, 30, count),
            rng.random((count, len(names))),
            rng.integers(1, 8, (count, len(names))),
            rng.random((count, len(names))),
            rng.random(count) * customers.leave,
        )
        for count in (4, 4, rng.integers(3))
    ]
    return Problem(
        Calendar(days), zones, (5, 5), demand, Travel(60), costs, None, customers
    ), sample


@pytest.mark.parametrize("seed", range(16))
def test_a_sample_matches_brute_force(seed):
    problem, sample = tiny(seed)
    costs = brute_schedules(problem, sample)
    found = solve_sample(problem, sample, Deadline())
    chosen = tuple(frozenset(found.schedule.windows[zone.name]) for zone in problem.zones)
    # No relative slack: the penalty must not hide a difference in distance.
    best = pytest.approx(min(costs.values()), rel=1e-15, abs=1e-6)
    assert found.proved
    assert (found.bound, costs[chosen]) == (best, best)
    for early in (
        solve_sample(problem, sample, Deadline(), -1),
        solve_sample(problem, sample, Deadline(0)),
    ):
        assert early.bound <= found.bound + 1e-3


def test_a_problem_far_too_large_is_refused():
    problem, (week, *_) = tiny(0)
    crowd = Scenario(*(np.repeat(values, 60, axis=0) for values in vars(week).values()))
    with pytest.raises(InputError, match="far too large"):
        solve_sample(problem, [crowd], Deadline())
    days = (frozenset({"Mon"}), frozenset({"Tue"}))
    zones = tuple(replace(problem.zones[0], name=str(n), day_sets=days) for n in range(30))
    spread = Scenario(np.arange(30), *(values[:30] for values in list(vars(crowd).values())[1:]))
    with pytest.raises(InputError, match="30 zones"):
        solve_sample(replace(problem, zones=zones), [spread], Deadline())


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyscipopt", None)
    with pytest.raises(MissingExtraError, match="exact"):
        solve_sample(*tiny(0), Deadline())

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.io.orders.instance import read_instance
from planner.model.control import Deadline
from planner.model.fleet import Vehicle
from planner.model.routes import Routes, RoutingProblem
from planner.solvers.routing.alns import advance
from planner.solvers.routing.arrays import day_data, load_tours, read_routes, workspace_for
from planner.solvers.routing.checker import check, tour_faults
from planner.solvers.routing.data import NEIGHBOURS
from planner.solvers.routing.solve import solve


def random_day(seed, customers, vehicles, kind, penalty=1e6):
    """`one-way` times keep the triangle inequality, and `wild` ones do not."""
    rng, places = np.random.default_rng(seed), customers + 1
    points = rng.uniform(0, 40, (places, 2))
    distance = np.hypot(*(points[:, None] - points).T)
    minutes = distance.copy()
    if kind != "plane":
        distance, minutes = (distance * rng.uniform(0.3, 3, distance.shape) for _ in range(2))
    if kind == "one-way":
        for via in range(places):
            minutes = np.minimum(minutes, minutes[:, [via]] + minutes[[via]])
    earliest = rng.uniform(0, 200, places)
    fleet = [
        Vehicle(str(v), rng.uniform(15, 60), rng.uniform(0, 80), rng.uniform(200, 350))
        for v in range(vehicles)
    ]
    latest = earliest + rng.uniform(0, 90, places)
    service, size = rng.uniform(0, 30, places), rng.uniform(0, 15, places)
    return RoutingProblem(distance, minutes, earliest, latest, service, size, tuple(fleet), penalty)


def brute_force(day):
    """The least cost over every order of every subset on every vehicle."""
    best = {frozenset(): 0.0}
    for vehicle in day.vehicles:
        tours = {frozenset(): 0.0}
        for count in range(1, day.customers + 1):
            for tour in itertools.permutations(range(1, day.customers + 1), count):
                if in_time(day, vehicle, tour) and not tour_faults(day, vehicle, tour):
                    length = day.distance[(0, *tour), (*tour, 0)].sum()
                    tours[frozenset(tour)] = min(length, tours.get(frozenset(tour), math.inf))
        before, best = best, {}
        for (served, cost), (more, length) in itertools.product(before.items(), tours.items()):
            if not served & more:
                best[served | more] = min(cost + length, best.get(served | more, math.inf))
    return min(cost + day.penalty * (day.customers - len(served)) for served, cost in best.items())


def in_time(day, vehicle, tour):
    """Only to spare the checker the hopeless orders."""
    return all(day.earliest[a] <= day.latest[b] for a, b in itertools.pairwise(tour))


def cost(day, routes):
    return routes.distance + day.penalty * len(routes.unserved)


@pytest.mark.parametrize("kind", ["plane", "one-way"])
@pytest.mark.parametrize("penalty", [1e6, 40])
def test_small_days_match_brute_force(kind, penalty):
    for seed in range(28):
        day = random_day(seed, 1 + seed % 7, 1 + seed % 3, kind, penalty)
        assert cost(day, solve(day, seed=seed)) == pytest.approx(brute_force(day), abs=1e-6), seed


@given(
    seed=st.integers(0, 10**6),
    customers=st.integers(0, 60),
    vehicles=st.integers(0, 5),
    kind=st.sampled_from(["plane", "one-way", "wild"]),
    penalty=st.sampled_from([0, 30, 1e6]),
    rounds=st.sampled_from([0, 1, 50, 2000]),
)
def test_routes_always_pass_the_checker(seed, customers, vehicles, kind, penalty, rounds):
    day = random_day(seed, customers, vehicles, kind, penalty)
    assert check(day, solve(day, seed=seed, rounds=rounds)) == []


@given(seed=st.integers(0, 10**6), kind=st.sampled_from(["plane", "wild"]))
def test_a_warm_start_from_another_day_is_made_feasible(seed, kind):
    start = solve(random_day(seed + 1, 25, 3, kind), rounds=100)
    day = random_day(seed, 25, 3, kind)
    assert check(day, solve(day, start=start, rounds=0)) == []


def test_a_warm_start_is_never_made_worse():
    day = random_day(5, 50, 4, "one-way")
    good = solve(day, rounds=20_000)
    assert cost(day, solve(day, start=good, rounds=5)) <= cost(day, good) + 1e-6
    assert cost(day, solve(day, rounds=5)) > cost(day, good)


def test_the_last_descent_exchanges_tails():
    # Two tours cross between the stops at 100 and at 200 minutes. Every vehicle is full, so no
    # single stop can move, and with no rounds only 2-opt* can uncross them.
    points = np.array([(0, 0), (10, 10), (10, -10), (20, 10), (20, -10)])
    distance = np.hypot(*(points[:, None] - points).T)
    times, vans = np.array([0.0, 100, 100, 200, 200]), (Vehicle("van", 2, 0, 500),) * 2
    day = RoutingProblem(distance, distance, times, times, np.ones(5), np.ones(5), vans, 1e6)
    crossed = Routes(((1, 4), (2, 3)), (), 0.0)
    assert solve(day, start=crossed, rounds=0).tours == ((1, 3), (2, 4))


def test_jobs_do_not_change_the_routes():
    day = random_day(2, 20, 3, "plane")
    assert solve(day, seed=3, jobs=1) == solve(day, seed=3, jobs=2)


def test_a_deadline_that_has_passed_still_gives_routes():
    day = random_day(1, 30, 4, "plane")
    routes = solve(day, deadline=Deadline(0), jobs=2)
    assert check(day, routes) == [] and any(routes.tours)


def test_solomon_c101_reaches_its_known_optimum(shared):
    day, *_ = read_instance(shared / "data" / "solomon" / "C101.vrp", "dimacs")
    assert solve(day, rounds=20_000).distance == pytest.approx(827.3)


@pytest.mark.parametrize("kind", ["plane", "wild"])
def test_a_large_day_keeps_true_neighbour_lists_and_its_best_routes(kind):
    problem = random_day(3, 220, 25, kind)
    day = day_data(problem)
    work, costs = workspace_for(day), []
    load_tours(work.trial, day.customers, None)
    for start in np.arange(10) / 10:
        advance(day, work, 300, 3000, start, start + 0.1)
        routes = read_routes(work.best, day.vehicles)
        assert check(problem, routes) == []
        costs.append(cost(problem, routes))
    assert costs == sorted(costs, reverse=True) and costs[-1] < costs[0]

    gaps = np.maximum(
        problem.earliest - problem.latest[:, None], problem.earliest[:, None] - problem.latest
    )
    apart = (problem.minutes + 0.3 * np.maximum(gaps - problem.service[:, None], 0))[1:, 1:]
    found = work.trial.places[1:]
    listed = found["neighbours"][:, 0] > 0
    assert listed.mean() > 0.9
    assert found["apart"][listed] == pytest.approx(np.sort(apart)[listed, :NEIGHBOURS], abs=1e-3)


def test_a_large_day_does_not_depend_on_the_marks_that_an_earlier_day_left():
    day, found = day_data(random_day(3, 160, 60, "plane")), set()
    for mark in range(day.customers + 1):
        work = workspace_for(day)
        load_tours(work.trial, day.customers, None)
        work.trial.tours["near"] = mark
        advance(day, work, 20, 20, 0.0, 0.5)
        found.add(read_routes(work.best, day.vehicles).tours)
    assert len(found) == 1

"""Days that are large enough for neighbour lists, estimated hours, and legs with no matrix."""

import math
from dataclasses import replace

import numpy as np
import pytest

from planner.model.by_hour import EVEN, ByHour
from planner.model.fleet import Break, Features, Vehicle
from planner.model.routes import Needs, RoutingProblem
from planner.model.stopping import Stopped, new_flag, stopped_by
from planner.model.travel import Travel
from planner.solvers.routing import limits
from planner.solvers.routing import solve as router
from planner.solvers.routing.arrays import day_data
from planner.solvers.routing.checker import check
from planner.solvers.routing.departures import leave_later
from planner.solvers.routing.reasons import NOT_KNOWN, NOT_TRIED, unserved_reasons
from planner.solvers.routing.solve import solve
from planner.solvers.travel.legs import StraightLegs, matrices


def random_fleet(seed, orders, degrees=0.06, speed=30):
    """Each feature is there by chance, and no time is a round number. Some run past midnight."""
    rng, places = np.random.default_rng(seed), orders + 1

    def maybe(value, otherwise):
        return value if rng.random() < 0.5 else otherwise

    start = maybe(420.0, 1200.0)
    points = rng.normal((48, 11), degrees, (places + 1, 2))
    points[2:places:7] = points[1 : places - 1 : 7]
    kinds = [
        Vehicle(
            "van",
            rng.uniform(100, 300),
            start + rng.uniform(0, 60),
            start + rng.uniform(480, 600),
            depot=int(rng.integers(2)),
            more_capacity=(rng.uniform(100, 300),),
            skills=int(rng.integers(4)),
            max_duration=maybe(rng.uniform(240, 480), math.inf),
            rest=maybe(Break(rng.uniform(15, 45), start + 230.5, start + 301.7), None),
            reload=maybe(rng.uniform(0, 20), None),
            fixed_cost=maybe(rng.uniform(0, 60), 0.0),
            minute_cost=maybe(0.3, 0.0),
        )
        for _ in range(rng.integers(1, 4))
    ]
    fleet = tuple(kinds[number % len(kinds)] for number in range(orders // rng.integers(8, 30)))
    earliest, gaps = start + rng.uniform(0, 360, places), np.zeros((places, 1, 2))
    latest = earliest + rng.uniform(60, 240, places)
    split = rng.random(places) < maybe(0.2, 0)
    gaps[split, 0] = earliest[split, None] + (20, 50)
    needs = Needs.none(
        places,
        more_sizes=rng.uniform(0, 20, (places, 1)),
        skills=rng.integers(4, size=places) * (rng.random(places) < 0.1),
        ready=(start + rng.uniform(0, 200, places)) * (rng.random(places) < maybe(0.2, 0)),
        gaps=gaps,
    )
    rush = ByHour(tuple((start + 97.3 * n, rng.uniform(0.7, 1.8)) for n in range(6)))
    features = Features(maybe(rush, EVEN), maybe(3.3, 0.0), ("kg", "m3"), ("lift", "fridge"))
    legs = (StraightLegs(Travel(speed, 1.3, True), points, minutes) for minutes in (False, True))
    stops = earliest, latest, rng.uniform(2, 15, places), rng.uniform(0, 20, places)
    return RoutingProblem(*legs, *stops, fleet, 300.0, features, needs)


@pytest.mark.parametrize("seed", range(40))
def test_random_fleets_pass_the_checker(seed):
    day = random_fleet(seed, 40 + 7 * seed)
    routes = solve(day.with_matrices() if seed % 2 else day, seed=seed, rounds=600)
    assert check(day, routes) == []
    assert check(day, leave_later(day, routes, 0.2)) == []
    assert len(routes.unserved) < 0.8 * day.customers


def test_legs_across_a_continent_follow_the_great_circle():
    day = replace(random_fleet(3, 60, degrees=20, speed=9000), penalty=1e6)
    routes = solve(day, rounds=300)
    assert check(day, routes) == [] and routes.distance > 30_000


def test_straight_legs_are_those_of_the_matrices_and_take_none():
    day = random_fleet(0, 30)
    whole = matrices(day.distance.travel, day.distance.points)
    assert np.array_equal(day.distance, whole[0]) and np.array_equal(day.minutes, whole[1])
    assert day.minutes[3, 5] == whole[1][3, 5]
    assert day_data(day).matrices.size == 0


def stopped_workspaces(monkeypatch, module):
    """The module's kernels find their flag set from the start."""
    flag, advance = new_flag() + 1, module.advance
    monkeypatch.setattr(
        module, "advance", lambda day, work, *rest: advance(day, work._replace(stop=flag), *rest)
    )
    return flag


def test_a_construction_that_is_stopped_keeps_its_start_and_says_so(monkeypatch):
    day = random_fleet(2, 200)
    whole = solve(day, rounds=0)
    half = replace(whole, tours=tuple(tour[: len(tour) // 2] for tour in whole.tours))
    flag = stopped_workspaces(monkeypatch, router)
    monkeypatch.setattr(router, "stop_flag", lambda: flag)
    routes = solve(day, start=half, rounds=10**9)
    assert check(day, routes) == [] and routes.tours == half.tours
    assert routes.cut_short and not whole.cut_short
    assert NOT_TRIED in unserved_reasons(day, routes).values()


def test_reasons_that_are_stopped_say_that_they_are_not_known(monkeypatch):
    day = random_fleet(2, 200)
    day = replace(day, vehicles=day.vehicles[:2])
    routes = solve(day, rounds=50)
    assert NOT_KNOWN not in unserved_reasons(day, routes).values()
    stopped_workspaces(monkeypatch, limits)
    assert set(unserved_reasons(day, routes).values()) == {NOT_KNOWN}


def test_a_search_that_its_caller_abandons_does_not_go_on():
    with stopped_by(new_flag() + 1), pytest.raises(Stopped):
        solve(random_fleet(2, 200), rounds=10**9)

"""Days that mix every feature of a fleet, against the checker and against brute force."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from planner.io.orders.instance import read_instance
from planner.model.by_hour import ByHour
from planner.model.fleet import Break, Features, Vehicle
from planner.model.routes import Itinerary, Needs, RoutingProblem
from planner.solvers.routing.checker import check, tour_faults
from planner.solvers.routing.departures import leave_later
from planner.solvers.routing.solve import solve
from tests.solvers.routing.fleets import dispatchers_day, fits, rich_day, shortest


def tour_cost(day, van, tour):
    best, home = math.inf, day.home(van)
    if any(day.needs.skills[place] & ~van.skills for place in tour):
        return best
    for cuts in itertools.product(range(1 + (van.reload is not None)), repeat=len(tour) - 1):
        trips = [list(trip) for trip in np.split(tour, np.flatnonzero(cuts) + 1)]
        if all(fits(day, van, trip) for trip in trips):
            driven = sum(day.distance[(home, *trip), (*trip, home)].sum() for trip in trips)
            if driven > van.max_distance:
                continue
            driven *= van.distance_rate
            if driven + van.fixed_cost < best and (minutes := shortest(day, van, trips)) < math.inf:
                best = min(best, driven + van.fixed_cost + van.minute_cost * minutes)
    return best


def brute_force(day):
    best = {frozenset(): 0.0}
    for van in day.vehicles:
        tours = {frozenset(): 0.0}
        for count in range(1, day.customers + 1):
            for tour in itertools.permutations(range(1, day.customers + 1), count):
                key = frozenset(tour)
                tours[key] = min(tour_cost(day, van, tour), tours.get(key, math.inf))
        before, best = best, {}
        for (served, cost), (more, own) in itertools.product(before.items(), tours.items()):
            if not served & more:
                best[served | more] = min(cost + own, best.get(served | more, math.inf))
    everyone = set(range(1, day.customers + 1))
    return min(cost + day.weights[list(everyone - served)].sum() for served, cost in best.items())


def cost(day, routes):
    return routes.distance + routes.vehicle_cost + day.weights[list(routes.unserved)].sum()


def test_tiny_days_match_brute_force():
    """With paid hours in changing traffic, the departure may be a few minutes off the best."""
    for seed in range(60):
        day = rich_day(seed, 2 + seed % 3, 1 + seed % 2)
        routes = solve(day, seed=seed)
        assert check(day, routes) == [], seed
        paid = day.features.by_hour and any(van.minute_cost for van in day.vehicles)
        assert -1e-3 < cost(day, routes) - brute_force(day) < (3 if paid else 1e-3), seed


def test_every_route_passes_the_checker():
    breaks = reloads = served = 0
    for seed in range(300):
        day = rich_day(seed, 5 + seed % 25, 1 + seed % 5)
        routes = solve(day, seed=seed, rounds=250)
        assert check(day, routes) == [], seed
        assert check(day, leave_later(day, routes, 0.2)) == [], seed
        breaks += sum(plan.rest >= 0 for plan in routes.itineraries)
        reloads += sum(len(plan.reloads) for plan in routes.itineraries)
        served += day.customers - len(routes.unserved)
    assert min(breaks, reloads, served / 10) > 100


def test_tiny_days_with_a_dispatchers_rules_match_brute_force():
    for seed in range(80):
        day = dispatchers_day(seed, 2 + seed % 3, 1 + seed % 2)
        routes = solve(day, seed=seed)
        assert check(day, routes) == [], seed
        paid = day.features.by_hour and any(van.minute_cost for van in day.vehicles)
        assert -1e-3 < cost(day, routes) - brute_force(day) < (3 if paid else 1e-3), seed


def test_days_with_a_dispatchers_rules_pass_the_checker():
    breaks = collected = 0
    for seed in range(200):
        day = dispatchers_day(seed, (5 + seed % 25) * (1 + 7 * (seed % 40 == 20)), 1 + seed % 5)
        routes = solve(day, seed=seed, rounds=250)
        assert check(day, routes) == [], seed
        assert check(day, leave_later(day, routes, 0.2)) == [], seed
        breaks += sum(plan.rest >= 0 for plan in routes.itineraries)
        collected += sum(day.needs.pickups[p].any() for tour in routes.tours for p in tour)
    assert min(breaks, collected) > 100


def test_a_leg_changes_speed_as_the_rush_hour_ends():
    hours = ByHour(((420.0, 1.5), (570.0, 1.0)))
    assert hours.arrive(555, 20) == pytest.approx(580)
    assert hours.arrive(580, -20) == pytest.approx(555)


@pytest.mark.parametrize(
    ("change", "plan", "fault"),
    [
        ({}, Itinerary(0.0), None),
        ({"rest": Break(10, 5, 20)}, Itinerary(0.0), "takes no break"),
        ({"rest": Break(10, 5, 20)}, Itinerary(0.0, rest=0), None),
        ({"rest": Break(10, 5, 20)}, Itinerary(0.0, rest=3), "starts its break"),
        ({"max_duration": 49}, Itinerary(0.0), "is out for 50"),
        ({"more_capacity": (3,)}, Itinerary(0.0), "carries 4"),
        ({"more_capacity": (3,)}, Itinerary(0.0, (2,)), "reloads, which it may not"),
        ({"more_capacity": (3,), "reload": 5}, Itinerary(0.0, (2,)), None),
        ({"skills": 0}, Itinerary(0.0), "lacks a skill"),
        ({"opens": 5}, Itinerary(0.0), "before its shift"),
    ],
)
def test_the_checker_names_each_fault(change, plan, fault):
    van = replace(Vehicle("1", 10, 0, 500, more_capacity=(4,), skills=1), **change)
    legs, ones = 10 - 10 * np.eye(3), np.ones(3)
    needs = replace(Needs.none(3), more_sizes=np.full((3, 1), 2.0), skills=np.array([0, 1, 0]))
    features = Features(capacities=("kg", "m3"), skills=("lift",))
    day = RoutingProblem(
        legs, legs, 0 * ones, 400 * ones, 10 * ones, ones, (van,), 99, features, needs
    )
    faults = tour_faults(day, van, (1, 2), plan)
    assert [fault in each for each in faults] == ([True] if fault else [])


def test_the_nine_instances_are_served_in_full(shared):
    paths = sorted((shared / "data" / "fleets").glob("*.vrp"))
    assert len(paths) == 9
    for path in paths:
        day = read_instance(path, None).problem
        routes = solve(day, rounds=6000)
        assert (check(day, routes), routes.unserved) == ([], ()), path.name

"""Days that mix every feature of a fleet, against the checker and against brute force."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from planner.files.orders.instance import read_instance
from planner.model.by_hour import EVEN, ByHour
from planner.model.fleet import Break, Features, Vehicle
from planner.model.routes import Itinerary, Needs, RoutingProblem
from planner.routing.checker import check, tour_faults
from planner.routing.departures import leave_later
from planner.routing.solve import solve

RUSH = ByHour(((40.0, 2.0), (100.0, 1.0), (220.0, 2.0), (260.0, 1.0)))


def rich_day(seed, customers, vehicles):
    """Each feature is there by chance. Times are even, so whole minutes include the best start."""
    rng, places = np.random.default_rng(seed), customers + 1

    def even(low, high, size=None):
        return 2.0 * rng.integers(low // 2, high // 2 + 1, size)

    def maybe(value, otherwise):
        return value if rng.random() < 0.6 else otherwise

    points = even(0, 20, (places + 1, 2))
    points[customers] = maybe(points[1], points[customers])
    legs = np.abs(points[:, None] - points).sum(axis=2)
    fleet = tuple(
        Vehicle(
            str(number),
            even(14, 30),
            even(0, 40),
            even(280, 360),
            depot=int(rng.integers(2)),
            more_capacity=(even(14, 30),),
            skills=maybe(3, int(rng.integers(4))),
            max_duration=maybe(even(100, 260), math.inf),
            rest=maybe(Break(even(10, 40), first := even(100, 140), first + even(0, 40)), None),
            reload=maybe(even(0, 20), None),
            fixed_cost=maybe(even(0, 60), 0.0),
            minute_cost=maybe(0.5, 0.0),
        )
        for number in range(vehicles)
    )
    earliest, gaps = even(0, 200, places), np.zeros((places, 1, 2))
    latest = earliest + even(20, 100, places)
    for place in np.flatnonzero(rng.random(places) < 0.3):
        gaps[place] = earliest[place] + 10, latest[place] + 30
        latest[place] += 60
    needs = Needs(
        even(0, 12, (places, 1)),
        rng.integers(4, size=places) * (rng.random(places) < 0.3),
        even(0, 140, places) * (rng.random(places) < 0.3),
        gaps,
    )
    features = Features(maybe(RUSH, EVEN), maybe(4.0, 0.0), ("kg", "m3"), ("lift", "fridge"))
    stops = earliest, latest, even(2, 20, places), even(0, 14, places)
    return RoutingProblem(legs, legs, *stops, fleet, 1000.0, features, needs)


def drive(day, clock, minutes):
    """Half a minute of the leg at a time."""
    if not day.features.by_hour:
        return clock + minutes
    for _ in range(int(2 * minutes)):
        slow = ((clock >= 40) & (clock < 100)) | ((clock >= 220) & (clock < 260))
        clock = clock + np.where(slow, 1.0, 0.5)
    return clock


def shortest(day, van, trips):
    """The least duration over every whole minute of departure and every place for the break."""
    home, needs, rest = day.home(van), day.needs, van.rest
    leaves = np.arange(max(van.opens, needs.ready[trips[0]].max()), van.closes)
    halts = [(place, trip) for trip in trips for place in (home, *trip)][1:]
    moments = np.arange(-1, 2 * len(halts) if rest else 0)[:, None]
    clock, sound, here = leaves + 0.0 * moments, np.ones((len(moments), len(leaves)), bool), home

    def pause(moment):
        now = moments == moment
        sound[...] &= ~now | (clock <= rest.latest)
        return np.where(now, np.maximum(clock, rest.earliest) + rest.length, clock)

    for number, (place, trip) in enumerate(halts):
        clock = drive(day, clock, day.minutes[here, place])
        clock = pause(2 * number) if rest else clock
        if place == home:
            clock = np.maximum(clock, needs.ready[trip].max()) + van.reload
        else:
            clock, (shut, opens) = np.maximum(clock, day.earliest[place]), needs.gaps[place, 0]
            clock = np.where((shut < clock) & (clock < opens), opens, clock)
            sound &= clock <= day.latest[place]
            parks = here == home or day.distance[here, place] > 0
            clock = clock + day.service[place] + parks * day.features.parking
        clock, here = pause(2 * number + 1) if rest else clock, place
        if not sound.any():
            return math.inf
    clock = drive(day, clock, day.minutes[here, home])
    sound &= (clock <= van.closes) & (clock - leaves <= van.max_duration)
    if rest:
        sound &= (moments >= 0) | (leaves >= rest.earliest) | (clock <= rest.latest)
    return (clock - leaves)[sound].min(initial=math.inf)


def tour_cost(day, van, tour):
    best, home = math.inf, day.home(van)
    if any(day.needs.skills[place] & ~van.skills for place in tour):
        return best
    for cuts in itertools.product(range(1 + (van.reload is not None)), repeat=len(tour) - 1):
        trips = [list(trip) for trip in np.split(tour, np.flatnonzero(cuts) + 1)]
        if all(
            day.size[trip].sum() <= van.capacity
            and day.needs.more_sizes[trip].sum() <= van.more_capacity[0]
            for trip in trips
        ):
            driven = sum(day.distance[(home, *trip), (*trip, home)].sum() for trip in trips)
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
    return min(cost + day.penalty * (day.customers - len(served)) for served, cost in best.items())


def cost(day, routes):
    return routes.distance + routes.vehicle_cost + day.penalty * len(routes.unserved)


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

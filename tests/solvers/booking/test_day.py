"""A date's arrays as they grow and shrink, with straight lines and with matrices."""

from dataclasses import replace

import numpy as np
import pytest

from planner.model.booking import Order
from planner.model.fleet import Features, Vehicle
from planner.model.schedule import Window
from planner.model.travel import Travel
from planner.solvers.booking.day import BookedDay
from planner.solvers.booking.legs import Network, points_of, travel_legs
from planner.solvers.routing.checker import check

TRAVEL = Travel(30, 1.3, geographic=True)
DEPOTS = Order("", "", (48.1, 11.0)), Order("", "", (47.9, 11.1))


def one_way(origins, goals):
    """Driving north takes longer."""
    north = points_of(goals)[:, 0] > points_of(origins)[:, :1]
    return tuple(way * (1 + north / 2) for way in travel_legs(TRAVEL)(origins, goals))


@pytest.mark.parametrize("lines", [TRAVEL, None])
def test_the_routes_hold_on_the_true_legs_through_every_change(lines):
    legs, rng = travel_legs(TRAVEL) if lines else one_way, np.random.default_rng(0)
    network = Network(tuple((depot, legs) for depot in DEPOTS), lines)
    vans = tuple(Vehicle(str(n), 12, 480, 1080, depot=n % 2, reload=10) for n in range(4))
    day = BookedDay(vans, network, Features())
    for number in range(60):
        point, ready = tuple(rng.normal((48, 11), 0.04).tolist()), 540.0 * (number == 45)
        start = 480 + 60 * int(rng.integers(6))
        order = Order(str(number), "A", point, size=1, service=5, ready=ready)
        day.accept(day.fit(order, Window("Mon", start, start + 240), 10_000))
        if number % 7 == 6:
            day.remove(str(number - 3))
    places = [DEPOTS[0], *(booking.order for booking in day.bookings), DEPOTS[1]]
    distance, minutes = legs(places, places)
    for each in day, BookedDay(vans, network, Features(), day.bookings, day.tours):
        assert not each.routes.unserved and all(each.routes.tours[:2])
        for problem in each.problem(), replace(each.problem(), distance=distance, minutes=minutes):
            assert check(problem, each.routes) == []

    short = tuple(replace(van, closes=800, capacity=4) for van in vans[:2])
    smaller = BookedDay(short, network, Features(), day.bookings, day.tours[:2])
    kept, problem, routes = smaller.served()
    assert 0 < len(kept) == len(day.bookings) - len(smaller.routes.unserved) < len(day.bookings)
    places = [DEPOTS[0], *(booking.order for booking in kept), DEPOTS[1]]
    assert np.allclose(problem.distance[1:-1], legs(places, places)[0][1:-1])
    assert problem.latest[1:].tolist() == [booking.window.end for booking in kept]
    assert check(problem, routes) == []

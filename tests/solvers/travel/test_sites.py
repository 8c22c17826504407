import numpy as np
import pytest

from planner.model.travel import NO_ROAD, Sites, Travel
from planner.solvers.travel.legs import depot_legs, matrices, straight
from planner.solvers.travel.sites import choose_sites, fit_to_roads


def test_sites_are_few_real_points_that_cover_an_outlying_village():
    random = np.random.default_rng(0)
    points = np.vstack([random.normal(0, 1, (3000, 2)), random.normal(50, 0.1, (5, 2))])
    sites = choose_sites(points, 40, False)
    assert len(sites) <= 40
    assert set(map(tuple, sites)) <= set(map(tuple, points))
    assert straight(points[:, None], sites, False).min(axis=1).max() < 2
    assert np.array_equal(choose_sites(random.permutation(points), 40, False), sites)


def test_the_fit_recovers_a_detour_and_a_speed_and_passes_over_missing_roads():
    points = np.random.default_rng(0).uniform(0, 10, (20, 2))
    distance, minutes = matrices(Travel(24, 1.4), points)
    distance[3, 4] = minutes[3, 4] = NO_ROAD
    travel = fit_to_roads(Sites(points, distance, minutes), False, Travel(1))
    assert (travel.speed, travel.detour) == pytest.approx((24, 1.4))


def test_a_leg_is_the_straight_line_plus_what_roads_add_between_the_sites():
    places = np.array([[0.0, 0], [10, 0]])
    travel = Travel(60, sites=Sites(places, *[np.array([[0.0, 25], [12, 0]])] * 2))
    points = np.array([[0.0, 0], [9, 0], [11, 0]])
    assert matrices(travel, points)[1].tolist() == [[0, 24, 26], [11, 0, 2], [13, 2, 0]]
    out, back = depot_legs(travel, points[0], points[1:])
    assert (out.tolist(), back.tolist()) == ([24, 26], [11, 13])

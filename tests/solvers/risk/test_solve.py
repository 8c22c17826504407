"""The search's guarantees, the sources of traffic, and scoring."""

from dataclasses import replace

import numpy as np
import pytest

from planner.model.control import Deadline
from planner.model.fleet import Vehicle
from planner.model.routes import Routes, RoutingProblem
from planner.model.travel import NO_ROAD
from planner.solvers.risk.criterion import Criterion
from planner.solvers.risk.day import prepare
from planner.solvers.risk.exact.solve import prove
from planner.solvers.risk.radius import cross_validate
from planner.solvers.risk.scores import score
from planner.solvers.risk.search.loop import search
from planner.solvers.risk.solve import Request, least_risk
from planner.solvers.risk.sources import fitted_traffic, stated_traffic
from planner.solvers.risk.traffic import Observed
from planner.solvers.routing.checker import check
from planner.solvers.routing.solve import solve
from planner.solvers.travel.fitted import TravelModel
from planner.solvers.travel.mixture import Mixture


@pytest.fixture(scope="module")
def busy(small_day):
    """More orders than three unlike vehicles can serve, and some roads closed one way."""
    case = small_day(7, 36)
    fleet = (Vehicle("a", 22, 0, 160), Vehicle("b", 14, 20, 170), Vehicle("c", 22, 0, 160))
    closed = np.random.default_rng(0).random(case.problem.minutes.shape) < 0.1
    distance, minutes = (
        np.where(closed, NO_ROAD, m) for m in (case.problem.distance, case.problem.minutes)
    )
    problem = replace(case.problem, distance=distance, minutes=minutes, vehicles=fleet)
    return problem, solve(problem, rounds=2000), case.traffic


@pytest.mark.parametrize("name", ["sri", "robust-window", "stochastic-window"])
def test_routes_stay_sound_within_the_budget_and_serve_the_same_orders(busy, name):
    problem, cheapest, traffic = busy
    day, budget = prepare(problem, cheapest, traffic, Criterion(name)), 1.15 * cheapest.distance
    found = search(day, cheapest, budget, jobs=1, effort=0.03).least_risk
    assert cheapest.unserved
    assert check(problem, found.routes) == [] and found.routes.unserved == cheapest.unserved
    assert found.routes.distance <= budget
    before, after = (each.risk for each in score(day, traffic, [cheapest, found.routes]))
    assert np.minimum(after, 1e4).sum() < np.minimum(before, 1e4).sum()
    assert np.isinf(after).sum() == found.infinite


def test_a_seed_repeats_for_any_number_of_jobs(busy):
    problem, cheapest, traffic = busy
    day = prepare(problem, cheapest, traffic, Criterion("lateness"))
    budget = 1.1 * cheapest.distance
    one, three = (search(day, cheapest, budget, jobs=j, effort=0.03) for j in (1, 3))
    assert one == three


def test_with_no_time_the_cheapest_routes_stand_and_nothing_is_proved(busy):
    problem, cheapest, traffic = busy
    request = Request(Criterion("lateness"), 2 * cheapest.distance, exact=True)
    outcome = least_risk(problem, cheapest, traffic, request, deadline=Deadline(0))
    assert outcome.chosen.routes.tours == cheapest.tours
    assert not outcome.proof.optimal
    assert outcome.proof.bound < outcome.proof.risk


def test_a_day_too_large_to_sample_whole_keeps_its_near_arcs(busy, small_day):
    case = small_day(3, 40)
    cheapest = solve(case.problem, rounds=10)
    everyone = Routes((tuple(range(1, 21)), tuple(range(21, 41))), (), cheapest.distance)
    day = prepare(case.problem, everyone, case.traffic, Criterion("sri"), 200 * 41 * 6)
    kept = day.measure.row >= 0
    nearest = (case.problem.distance + 1e9 * np.eye(41)).argmin(axis=1)
    assert day.thinned and kept.sum() < 41 * 9
    assert kept[np.arange(41), nearest].all() and kept[0, 1:].all() and kept[5, 6]


def test_removing_a_stop_is_seen_to_make_the_next_one_late():
    """Through 2 it is 14 + 11 minutes to 3, which closes at 27. The shorter road takes 30."""
    minutes = np.full((4, 4), 5.0)
    minutes[0, 1:], minutes[1, 2], minutes[2, 3], minutes[1, 3] = (0, 40, 40), 14, 11, 30
    zero, vans = np.zeros(4), (Vehicle("a", 9, 0, 200), Vehicle("b", 9, 0, 200))
    problem = RoutingProblem(
        np.ones((4, 4)), minutes, zero, np.array([0, 99, 99, 27], float), zero, zero, vans, 1e6
    )
    samples = np.tile(minutes, (8, 1, 1))
    samples[:, 1, 2] += np.linspace(-1, 3, 8)
    samples[:, 1, 3] = 1
    cheapest = Routes(((1, 2, 3), ()), (), 4)
    day = prepare(problem, cheapest, Observed(samples, samples), Criterion("sri"))
    assert (1, 2, 3) in search(day, cheapest, 9, effort=0.5).least_risk.routes.tours
    assert (1, 2, 3) in prove(day, 9, cheapest.tours).tours


def test_scores_by_hand_on_the_held_out_samples_only():
    zero, van = np.zeros(3), Vehicle("van", 1, 0, 60)
    problem = RoutingProblem(
        np.ones((3, 3)),
        np.ones((3, 3)),
        np.array([0, 12, 0], float),
        np.array([0, 18, 30], float),
        zero + 5,
        zero,
        (van,),
        1e6,
    )
    unseen = np.array([10.0, 20.0])[:, None, None] * np.ones((3, 3))
    traffic, tours = Observed(np.ones((2, 3, 3)), unseen), ((1, 2),)
    day = prepare(problem, Routes(tours, (), 3), traffic, Criterion("lateness"))
    # Fast: starts at 12 and 27, back at 42. Slow: starts at 20 and 45, back at 70.
    (found,) = score(day, traffic, [Routes(tours, (), 3)])
    assert found.place.tolist() == [1, 2, 0]
    assert found.risk.tolist() == [0, 0, 0]
    assert found.late_chance.tolist() == [0.5, 0.5, 0.5]
    assert found.late_minutes.tolist() == [1, 7.5, 5]
    assert found.wait.tolist() == [1, 0, 0]
    assert found.mean_delay.tolist() == [-2, 6, -4]


def test_cross_validation_finds_the_radius_that_guards_against_an_unseen_delay():
    """Stop 2 is only just on time after stop 1, and is late on one day, which one fold hides."""
    zero, van = np.zeros(3), Vehicle("van", 1, 0, 999)
    distance = np.array([[0, 1, 1.1], [1, 0, 1], [1, 1, 0]])
    problem = RoutingProblem(
        distance, distance, zero, np.array([0, 99, 20.8], float), zero, zero, (van,), 1e6
    )
    samples = np.full((8, 3, 3), 10.0)
    samples[0, 1, 2] = 14.8
    cheapest = Routes(((1, 2),), (), 3)
    day = prepare(problem, cheapest, Observed(samples, samples), Criterion("sri"))
    late = cross_validate(day, cheapest, 3.2, jobs=1)
    assert late[0] == late[0.5] == pytest.approx(4 / 8)
    assert late[1] == late[2] == 0


@pytest.mark.parametrize("law", ["normal", "lognormal", "weibull", "gamma", "triangular"])
def test_a_stated_spread_has_its_mean_deviation_and_correlation(law):
    traffic = stated_traffic(np.array([[0, 10.0], [30, 0]]), law, 0.2, 0.1)
    arcs = np.array([0, 1]), np.array([1, 0])
    times, (mean, low, high) = traffic.held_out(*arcs), traffic.bounds(*arcs)
    variance = 1.04 * 1.01 - 1
    assert times.mean(axis=1) == pytest.approx([10, 30], rel=0.01)
    assert mean.tolist() == [10, 30]
    assert times.std(axis=1) / mean == pytest.approx(variance**0.5, rel=0.03)
    assert np.corrcoef(times)[0, 1] == pytest.approx(0.01 / variance, abs=0.03)
    assert ((low > times.T) | (high < times.T)).mean() == pytest.approx(0.02, abs=0.005)
    assert not np.array_equal(traffic.training(*arcs)[0], times[0, :200])


def test_a_fitted_model_keeps_its_histories_and_its_shared_factor():
    points = np.array([[0, 0], [3, 4], [6, 8], [6, 8.0]])
    mixture = Mixture(*map(np.array, ([1.0], [2.0], [3.0], [1.0])))
    history = {(0, 0, 300, 400): np.array([40.0, 60.0])}
    model = TravelModel(False, mixture, history, np.array([0.8, 1.2]), 20)
    traffic, (tails, heads) = fitted_traffic(model, points), np.array([[0, 1, 0, 2], [1, 0, 2, 3]])
    times, legs = traffic.held_out(tails, heads), model.legs(points[tails], points[heads])
    assert times.mean(axis=1) == pytest.approx(model.mean_matrix(points)[tails, heads], rel=0.01)
    assert set(times[0]) == {32, 48, 72} and not times[3].any()
    assert np.corrcoef(times[1], times[2])[0, 1] > 0.8
    assert np.allclose(traffic.bounds(tails, heads), [legs.mean, legs.low, legs.high], rtol=0.01)

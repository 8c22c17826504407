import numpy as np
import pytest
from scipy.optimize import nnls

from planner.model.control import Deadline
from planner.model.driven import DrivenLegs
from planner.solvers.promise.backtest import backtest, latest_part
from planner.solvers.risk.sources import fitted_traffic
from planner.solvers.travel.fitting import fit_model
from planner.solvers.travel.mixture import fit_mixture, nonnegative_lines

approx = pytest.approx
STOPS = 12
ROUTE = np.random.default_rng(0).uniform(0, 10, (STOPS + 1, 2))


def driven(seed, trips, *, recurring, slow=1.3, noise=0.12):
    """Trips of two minutes a km, of which one in five is slow throughout."""
    rng = np.random.default_rng(seed)
    shape = (trips, STOPS + 1, 2)
    points = np.broadcast_to(ROUTE, shape) if recurring else rng.uniform(0, 10, shape)
    origins, destinations = points[:, :-1].reshape(-1, 2), points[:, 1:].reshape(-1, 2)
    trip = np.repeat(np.arange(trips), STOPS)
    factor = np.where(rng.permutation(trips) % 5 == 0, slow, 1)[trip]
    usual = 1 + 2 * np.linalg.norm(destinations - origins, axis=1)
    minutes = factor * usual * rng.lognormal(0, noise, len(trip))
    unknown = np.full(len(minutes), np.nan)
    return DrivenLegs(minutes, origins, destinations, False, trip, trip, trip, unknown, unknown)


@pytest.mark.parametrize(("intercept", "slope"), [(2, 3), (-4, 3), (30, -2), (0, 0)])
def test_lines_match_non_negative_least_squares(intercept, slope):
    rng = np.random.default_rng(1)
    x, weights = rng.uniform(2, 10, 50), rng.random(50)
    y = np.maximum(intercept + slope * x + rng.normal(0, 1, 50), 0)
    root = np.sqrt(weights)
    expected = nnls(np.column_stack([root, root * x]), root * y)[0]
    assert np.ravel(nonnegative_lines(x, y, weights[None])) == approx(expected, abs=1e-8)


def test_em_finds_the_lines_that_made_the_data():
    rng = np.random.default_rng(2)
    distance, town = rng.uniform(1, 12, 3000), rng.random(3000) < 0.3
    minutes = np.where(town, 5 + 3 * distance, 2 + distance) + rng.normal(0, 0.5 + town)
    mixture = fit_mixture(distance, minutes, rng, Deadline())
    assert mixture.weight == approx([0.7, 0.3], abs=0.03)
    assert mixture.intercept == approx([2, 5], abs=0.3)
    assert mixture.slope == approx([1, 3], abs=0.05)
    assert mixture.sd == approx([0.5, 1.5], rel=0.1)


@pytest.mark.parametrize("recurring", [True, False])
@pytest.mark.parametrize("noise", [0.03, 0.2])
def test_windows_keep_their_coverage_when_one_day_in_five_is_slow(recurring, noise):
    model = fit_model(driven(3, 400, recurring=recurring, noise=noise))
    assert model.factor.std() == approx(0.12 / 1.06, abs=0.012)
    assert len(model.history) == (STOPS if recurring else 0)
    later = driven(4, 2000 if recurring else 200, recurring=recurring, noise=noise)
    result, slack = backtest(model, later, 0.9)[0], 0.025 if recurring else 0.04
    assert (result.coverage, result.last_stop_coverage) == approx((0.9, 0.9), abs=slack)


def test_independent_legs_get_next_to_no_factor():
    assert fit_model(driven(5, 300, recurring=True, slow=1)).factor.std() < 0.02


def test_a_recurring_leg_follows_its_own_history_in_its_own_direction():
    legs = driven(6, 100, recurring=True, slow=1)
    legs.minutes[::STOPS] += 40
    model = fit_model(legs)
    there, back = model.legs(ROUTE[[0, 1]], ROUTE[[1, 0]]).mean
    assert there == approx(legs.minutes[::STOPS].mean())
    assert back < there - 20


def test_legs_that_never_vary_are_fitted():
    legs = driven(7, 30, recurring=True, slow=1, noise=0)
    forecast = fit_model(legs).legs(ROUTE[:-1], ROUTE[1:])
    assert forecast.mean == approx(legs.minutes[:STOPS])
    assert forecast.sd == approx(0, abs=1e-6)


def test_sampled_matrices_have_the_models_means_and_share_a_factor():
    model = fit_model(driven(8, 200, recurring=True))
    points = np.vstack([ROUTE[:4], ROUTE[:1], [[5, 5]]])
    arcs = np.divmod(np.arange(36), 6)
    drawn = fitted_traffic(model, points).draw(*arcs, 3000, np.random.default_rng(0))
    samples = drawn.T.reshape(-1, 6, 6)
    assert samples.mean(axis=0) == approx(model.mean_matrix(points), rel=0.03)
    assert samples[:, 0, 1].mean() == approx(model.legs(ROUTE[:1], ROUTE[1:2]).mean[0], rel=0.02)
    assert not samples[:, 0, 4].any()
    assert np.corrcoef(samples[:, 0, 1], samples[:, 2, 3])[0, 1] > 0.3


def test_the_latest_fifth_of_the_dates_is_held_out():
    legs = driven(9, 50, recurring=True)
    assert set(legs.day[latest_part(legs)]) == set(range(40, 50))

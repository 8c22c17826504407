"""The intervals, on laws whose means are known."""

import numpy as np
import pytest
from scipy.stats import chi2, norm

from planner.model.sampling import STRATA, Sampling, gamma_interval, half_width
from planner.solvers.demand.scenarios import GOLDEN


@pytest.mark.parametrize("count", [0, 1, 7, 100])
def test_a_poisson_count_gets_its_exact_interval(count):
    low, high = gamma_interval(count, norm.ppf(0.975) * count**0.5, 1.0)
    assert low == pytest.approx(chi2.ppf(0.025, 2 * count) / 2 if count else 0)
    assert high == pytest.approx(chi2.ppf(0.975, 2 * count + 2) / 2)


@pytest.mark.parametrize("strata", [[0] * 8, [0] * 30, [0, 0, 0, 2, 0, 1, 0, 0, 0, 0]])
def test_calibrated_weeks_give_a_narrow_interval_that_holds_the_mean(strata):
    rng, strata, edges = np.random.default_rng(0), np.array(strata), np.cumsum([0, *STRATA])
    widths = np.array(STRATA)[strata] if strata.any() else 1.0
    turns = np.array([np.sum(strata[:at] == strata[at]) for at in range(len(strata))])
    errors, halves = [], []
    for _ in range(1000):
        places = (rng.random(3)[strata] + GOLDEN * turns) % 1
        orders = 500 + 1000 * (edges[strata] + widths * places)
        costs = orders**0.85 * rng.normal(1, 0.02, len(strata))
        sampling = Sampling(1000.0, orders, strata)
        errors.append(sampling.mean(costs) - (1500**1.85 - 500**1.85) / 1850)
        halves.append(half_width(*sampling.spreads(costs)))
    assert 0.93 <= np.mean(np.abs(errors) <= halves) <= 0.98
    assert np.median(halves) < 0.025 * 1000**0.85  # The plain interval is 9% to 20% wide.


def test_the_weights_give_the_known_orders_and_each_busy_stratum_its_share():
    orders = np.array([80.0, 120, 95, 300, 70, 160, 110])
    weights = Sampling(105.0, orders, np.array([0, 0, 0, 2, 0, 1, 0])).weights(7)
    assert weights.min() > 0 and (weights.sum(), weights @ orders) == pytest.approx((1, 105))
    assert (weights[5], weights[3]) == pytest.approx(STRATA[1:])

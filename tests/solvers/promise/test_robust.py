import itertools

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import logsumexp

from planner.solvers.promise.robust import BoundedLegs, robust_windows

approx = pytest.approx


def design(legs, width, earliest=0.0, latest=np.inf):
    hours = (np.broadcast_to(value, legs.mean.shape) * 1.0 for value in (width, earliest, latest))
    return robust_windows(legs, *hours)


def legs_of(*rows, wait_until=None):
    return BoundedLegs(*np.array(rows, dtype=float).T, 0.0, wait_until)


@pytest.mark.parametrize(
    ("rows", "width", "expected"),
    [
        ([(10, 7, 15)], 3, (8.4816, 5.2328, 3.6608)),
        ([(10, 7, 15), (20, 16, 32), (15, 12, 30)], 10, (39.9526, 13.1507, 6.8530)),
    ],
)
def test_reference_values(rows, width, expected):
    windows, late, early = design(legs_of(*rows), width)
    assert (windows.start[-1], late[-1], early[-1]) == approx(expected, abs=1e-4)


def random_legs(rng, stops):
    mean = rng.uniform(8, 25, stops)
    return BoundedLegs(mean, mean * rng.uniform(0.6, 0.9, stops), mean * rng.uniform(1.2, 2, stops))


@pytest.mark.parametrize("seed", range(8))
def test_it_matches_a_direct_minimisation(seed):
    rng = np.random.default_rng(seed)
    legs = random_legs(rng, 2 + seed)
    mean, width = legs.mean.sum(), rng.uniform(0.15, 0.3) * (legs.high - legs.low).sum()
    latest = mean + width * (0.3 if seed % 2 else 9)
    slow = (legs.mean - legs.low) / (legs.high - legs.low)

    def equivalent(risk, sign):
        ends = sign * np.array([legs.low, legs.high]) / risk
        return risk * logsumexp(ends, b=[1 - slow, slow], axis=0).sum()

    direct = minimize(
        lambda x: x[1] + x[2],
        [mean - 0.8 * width, 20, 20],
        method="SLSQP",
        bounds=[(0, latest - width), (1e-3, None), (1e-3, None)],
        constraints=[
            {"type": "ineq", "fun": lambda x: x[0] + width - equivalent(x[1], 1)},
            {"type": "ineq", "fun": lambda x: -x[0] - equivalent(x[2], -1)},
        ],
        tol=1e-10,
    )
    windows, late, early = design(legs, width, latest=latest)
    assert (windows.start[-1], late[-1], early[-1]) == approx(direct.x, abs=0.01)


def test_a_window_that_holds_every_arrival_has_no_risk():
    windows, late, early = design(legs_of((10, 7, 15)), 10)
    assert (windows.start[0], late[0], early[0]) == (6, 0, 0)


def test_a_mean_after_the_deadline_has_an_infinite_index():
    windows, late, _ = design(legs_of((10, 7, 15)), 3, latest=9.5)
    assert (windows.end[0], late[0]) == (9.5, np.inf)


def test_a_certain_wait_starts_the_route_afresh():
    rows = (10, 7, 15), (10, 7, 15)
    windows, late, early = design(legs_of(*rows, wait_until=np.array([600, 0])), 3, [600, 0])
    assert windows.start == approx([600, 608.4816], abs=1e-4)
    assert late + early == approx([0, 5.2328 + 3.6608], abs=1e-3)


def starts_of(times, opens):
    clock, starts = 0, []
    for leg, until in zip(times.T, opens, strict=True):
        clock = np.maximum(clock + leg, until)
        starts.append(clock)
    return np.array(starts)


@pytest.mark.parametrize("seed", range(12))
def test_the_index_is_a_true_bound_when_vehicles_wait(seed):
    """The index claims that E exp(miss / risk) ≤ 1, whatever the legs' laws within the bounds."""
    rng = np.random.default_rng(seed)
    legs = random_legs(rng, 7)
    opens = np.where(rng.random(7) < 0.5, legs.mean.cumsum() + rng.uniform(-6, 14, 7), 0)
    (start, end), late, early = design(legs._replace(wait_until=opens), 12, opens)
    assert np.isfinite(late + early).all()
    span = legs.high - legs.low
    slow = (legs.mean - legs.low) / span

    def exposure(misses, risk, chances):
        scaled = np.exp(np.minimum(misses / np.maximum(risk, 1e-3)[:, None], 50)) @ chances
        return np.where(risk < 1e-3, np.where(misses.max(axis=1) < 0.01, 0, np.inf), scaled)

    corners = np.array(list(itertools.product([0, 1], repeat=7)))
    worlds = [(corners, np.where(corners, slow, 1 - slow).prod(axis=1))]
    for peaked in (1, 6):
        shares = rng.beta(peaked * slow, peaked * (1 - slow), (20_000, 7))
        worlds.append((shares, np.full(20_000, 1 / 20_000)))
    for shares, chances in worlds:
        starts = starts_of(legs.low + shares * span, opens)
        lateness = exposure(starts - end[:, None], late, chances)
        assert (lateness <= 1 + 1e-6).all()
        assert (exposure(start[:, None] - starts, early, chances) <= 1 + 1e-6).all()
        if shares is corners:
            # The bound is no looser than it must be: the worst case comes close to it.
            assert lateness[late > 1] == approx(1, abs=0.02)

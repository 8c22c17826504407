"""Each criterion's value for one stop, against published values and independent methods."""

import math

import numpy as np
import pytest
from scipy.optimize import linprog

from planner.model.fleet import Vehicle
from planner.model.routes import Routes, RoutingProblem
from planner.solvers.risk.criterion import Criterion
from planner.solvers.risk.day import prepare
from planner.solvers.risk.paths import departure, path_risks
from planner.solvers.risk.tours import robust_promises, tour_risks
from planner.solvers.risk.traffic import Modelled, Observed

DEADLINE = 2000.0
MIXED = [6, 2, -1, -3, -5, -8, -10, -12, -15, -20]


def one_route(minutes, traffic, criterion):
    places = len(minutes)
    zero, van = np.zeros(places), Vehicle("van", 1, 0, 1e6)
    problem = RoutingProblem(minutes, minutes, zero, zero + DEADLINE, zero, zero, (van,), 1e6)
    return prepare(problem, Routes((tuple(range(1, places)),), (), 0), traffic, criterion)


def risk_of(delays, criterion):
    samples = np.ones((len(delays), 2, 2))
    samples[:, 0, 1] = DEADLINE + np.array(delays)
    return tour_risks(one_route(np.ones((2, 2)), Observed(samples, samples), criterion), 0, (1,))[0]


@pytest.mark.parametrize(
    ("delays", "level", "radius", "index"),
    [
        ([10] + [-1000] * 19, 0, 0, 0.5263),
        ([10] + [-1000] * 19, 0.1, 0, 0.5882),
        ([10] * 18 + [-1000] * 2, 0, 0, 90),
        ([10] * 18 + [-1000] * 2, 0.1, 0, math.inf),
        (MIXED, 0.1, 0, 1.1667),
        (MIXED, 0.1, 0.5, 2),
        (MIXED, 0.3, 0.5, 3),
        (MIXED, 0.7, 0.5, math.inf),
        ([-50] * 5, 0.1, 0.5, 0.5 / 0.9),
        ([0] * 5, 0.1, 0, 0),
    ],
)
def test_sri_reference_values(delays, level, radius, index):
    assert risk_of(delays, Criterion("sri", level, radius)) == pytest.approx(index, abs=5e-5)


def test_sri_agrees_with_a_linear_program(index_by_sorting):
    rng, infinite = np.random.default_rng(5), 0
    for _ in range(150):
        count = int(rng.choice([1, 5, 10, 20, 37]))
        delays = rng.normal(rng.uniform(-12, 1), 5, count).round(rng.integers(3))
        level, radius = rng.choice([0, 0.1, 0.2, 0.5]), rng.choice([0, 0.1, 0.5])
        # The variables are α and each sample's (delay + α)⁺.
        rows = np.block(
            [[np.ones((count, 1)), -np.eye(count)], [level - 1, np.full(count, 1 / count)]]
        )
        program = linprog(np.eye(count + 1)[0], A_ub=rows, b_ub=[*-delays, -radius])
        index = program.fun if program.success else math.inf
        infinite += not program.success
        assert risk_of(delays, Criterion("sri", level, radius)) == pytest.approx(index, abs=1e-6)
        assert index_by_sorting(delays, level, radius) == pytest.approx(index, abs=1e-6)
    assert 10 < infinite < 100


@pytest.mark.parametrize(("norm", "power"), [(1, 0), (2, 0.5), (math.inf, 1)])
def test_the_radius_grows_with_the_arcs_driven(norm, power):
    samples = np.ones((3, 4, 4))
    day = one_route(samples[0], Observed(samples, samples), Criterion("sri", 0.2, 0.4, norm))
    assert tour_risks(day, 0, (1, 2, 3)) == pytest.approx(0.5 * np.arange(1, 5) ** power)


def test_the_plain_criteria_count_an_arrival_at_the_deadline_as_on_time():
    delays = [6, 2, 1e-10, 0, -3]
    assert risk_of(delays, Criterion("probability")) == pytest.approx(0.4)
    assert risk_of(delays, Criterion("lateness")) == pytest.approx(1.6)


def table_risks(day, tour):
    start, closes = departure(day.measure, day.vehicles["opens"][0]), day.vehicles["closes"][0]
    return path_risks(day.measure, np.array([0, *tour, 0]), start, closes)


@pytest.mark.parametrize(
    ("legs", "width", "start", "late", "early"),
    [
        ([(10, 7, 15)], 3, 8.4816, 5.2328, 3.6608),
        ([(10, 7, 15), (20, 16, 32), (15, 12, 30)], 10, 39.9526, 13.1507, 6.8530),
    ],
)
def test_violation_index_reference_values(legs, width, start, late, early):
    by_head = np.array([(1, 1, 1), *legs], dtype=float)
    traffic = Modelled(lambda i, j, count, rng: np.ones((len(i), count)), lambda i, j: by_head[j].T)
    day = one_route(np.ones((len(by_head),) * 2), traffic, Criterion("robust-window", width=width))
    tour = tuple(range(1, len(by_head)))
    windows, late_risk, early_risk = robust_promises(day, 0, tour)
    found = windows.start[-2], late_risk[-2], early_risk[-2]
    assert found == pytest.approx((start, late, early), abs=2e-4)
    assert table_risks(day, tour)[-2] == pytest.approx(late + early, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "booked", "error"),
    [
        ("robust-window", False, 3e-3),
        ("stochastic-window", False, 1e-4),
        ("stochastic-window", True, 1e-4),
    ],
)
def test_the_search_values_windows_as_promise_does(small_day, name, booked, error):
    finite = 0
    for seed in range(12):
        case, tour = small_day(seed, 5, booked), (1, 2, 3, 4, 5)
        criterion = Criterion(name, width=4 + 3 * seed)
        day = prepare(case.problem, Routes((tour, ()), (), 0), case.traffic, criterion)
        exact = np.array(case.risks(criterion, case.problem.vehicles[0], tour))
        # Next to infinity, the index is too steep for a relative error to mean anything.
        moderate = (exact < 300) | np.isinf(exact)
        assert table_risks(day, tour)[moderate] == pytest.approx(
            exact[moderate], rel=error, abs=0.01
        )
        finite += ((exact > 0) & (exact < 300)).sum()
    assert finite > 20

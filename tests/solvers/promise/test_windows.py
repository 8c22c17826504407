"""Each method against the papers' figures, and against a direct minimisation."""

import numpy as np
import pytest
from scipy.optimize import minimize, minimize_scalar
from scipy.special import ndtr

from planner.model.promise import Policy, Windows
from planner.solvers.promise.arrivals import SampledArrivals
from planner.solvers.promise.rounding import round_outwards
from planner.solvers.promise.windows import fixed_windows, optimal_windows

approx = pytest.approx


@pytest.mark.parametrize("arrivals", ["normal", "convolution", "hybrid"])
def test_total_costs_of_table_1(make_trip, promise, arrivals):
    cost = promise(make_trip([10] * 100, 2.5), "optimal", arrivals, width_power=1.5).cost
    expected = [54.402, 155.757, 288.588, 447.026, 627.634]
    assert cost.cumsum()[19::20] == approx(expected, rel=1e-5 if arrivals == "normal" else 1e-4)


@pytest.mark.parametrize(("law", "cost"), [("weibull", 627.7793), ("lognormal", 627.2115)])
def test_skewed_costs_of_table_1(make_trip, promise, law, cost):
    promises = promise(make_trip([10] * 100, 2.5, law), "optimal", width_power=1.5)
    assert promises.cost.sum() == approx(cost, rel=2e-4)


@pytest.mark.parametrize(
    ("weight", "stop", "start", "width"),
    [(0.5, 1, 8.7786, 2.4427), (0.5, 10, 97.9991, 4.0019), (0.25, 10, 93.9231, 2.7484)],
)
def test_reference_windows(make_trip, promise, weight, stop, start, width):
    trip = make_trip([10] * stop, 2.5)
    windows = promise(trip, "optimal", width_power=1.5, late_weight=weight).windows
    assert (windows.start[-1], windows.width[-1]) == approx((start, width), abs=1e-4)


def test_reference_costs_of_one_width_against_many(make_trip, promise):
    trip = make_trip([10] * 20, 2.5)
    uniform = promise(trip, "uniform", width_power=1.1)
    assert promise(trip, "optimal", width_power=1.1).cost.sum() == approx(47.021, abs=1e-3)
    assert uniform.cost.sum() == approx(48.339, abs=1e-3)
    assert uniform.windows.width == approx(9.462, abs=1e-3)


@pytest.mark.parametrize("method", ["optimal", "uniform"])
@pytest.mark.parametrize(("cost", "wide"), [(0.18, True), (0.1875, False), (0.9, False)])
def test_a_linear_width_vanishes_once_it_costs_enough(make_trip, promise, method, cost, wide):
    windows = promise(make_trip([10], 2.5), method, width_cost=cost, late_weight=0.25).windows
    assert (windows.width[0] > 0) == wide
    if not wide:
        assert ndtr((windows.start[0] - 10) / 2.5) == approx(0.25, abs=1e-4)


def beyond(gap, sd):
    """E(X − gap)⁺ for a centred normal X."""
    return sd * np.exp(-((gap / sd) ** 2) / 2) / np.sqrt(2 * np.pi) - gap * ndtr(-gap / sd)


def outside(start, end, mean, sd, weight):
    return weight * beyond(end - mean, sd) + (1 - weight) * beyond(mean - start, sd)


@pytest.fixture(params=range(6))
def route(request, make_trip):
    """A random trip whose deadlines sometimes bind, its arrivals' moments, and random weights."""
    rng = np.random.default_rng(request.param)
    legs, service = rng.uniform(8, 30, 5), rng.uniform(0, 15, 5)
    sds = legs * rng.uniform(0.05, 0.18, 5)
    mean, sd = np.cumsum(legs + service) - service, np.sqrt(np.cumsum(sds**2))
    latest = mean + sd * rng.choice([0.5, 1.5, 50], 5)
    trip = make_trip(legs, sds, service=service, latest=latest, width=rng.uniform(1, 6, 5))
    options = {
        "late_weight": rng.uniform(0.2, 0.8),
        "width_cost": rng.uniform(0.02, 0.15),
        "width_power": [1, 1.02, 1.3, 2][request.param % 4],
    }
    return trip, mean, sd, options


@pytest.mark.parametrize("method", ["optimal", "uniform"])
def test_chosen_widths_match_a_direct_minimisation(route, promise, method):
    trip, mean, sd, options = route
    weight, price, power = options.values()

    def total(ends_and_widths):
        end, width = ends_and_widths[:5], ends_and_widths[5:]
        return (outside(end - width, end, mean, sd, weight) + price / power * width**power).sum()

    widths = 5 if method == "optimal" else 1
    bounds = [(0, latest) for latest in trip.latest] + [(0, 100)] * widths
    direct = minimize(total, [*mean, *np.ones(widths)], bounds=bounds, tol=1e-14)
    promises = promise(trip, method, **options)
    assert promises.cost.sum() == approx(direct.fun, rel=1e-6)
    assert promises.windows.end == approx(direct.x[:5], abs=0.01)
    assert promises.windows.width == approx(direct.x[5:] * np.ones(5), abs=0.01)


def test_fixed_widths_match_a_direct_minimisation(route, promise):
    trip, mean, sd, _ = route
    promises = promise(trip, "fixed")
    for stop, width in enumerate(trip.width):
        direct = minimize_scalar(
            lambda start, w=width, k=stop: 2 * outside(start, start + w, mean[k], sd[k], 0.5),
            bounds=(0, trip.latest[stop] - width),
            options={"xatol": 1e-8},
        )
        assert promises.windows.start[stop] == approx(direct.x, abs=1e-3)
        assert promises.cost[stop] == approx(direct.fun, abs=1e-5)
    assert promises.windows.width == approx(trip.width)


@pytest.mark.parametrize("arrivals", ["normal", "convolution"])
def test_coverage_matches_a_search_over_every_start_and_end(route, promise, arrivals):
    trip, mean, sd, _ = route
    promises = promise(trip, "coverage", arrivals)
    for stop in range(5):
        last = min(trip.latest[stop], mean[stop] + 5 * sd[stop])
        times = np.linspace(mean[stop] - 5 * sd[stop], last, 1200)
        below = ndtr((times - mean[stop]) / sd[stop])
        holds = below - below[:, None] >= 0.9
        assert promises.windows.end[stop] <= trip.latest[stop]
        if holds.any():
            narrowest = (times - times[:, None])[holds].min()
            assert promises.windows.width[stop] == approx(narrowest, abs=0.02 * sd[stop])
            assert promises.on_time[stop] == approx(0.9, abs=1e-3)
        else:
            assert promises.on_time[stop] == approx(below[-1], abs=2e-3)


@pytest.mark.parametrize("seed", range(5))
def test_a_few_samples_are_solved_exactly(seed):
    rng = np.random.default_rng(seed)
    samples = 20 + rng.lognormal(1.5, 0.8, 9)
    arrivals, hours = SampledArrivals.of(samples[None]), (np.array([21.0]), np.array([40.0]))

    def cost(start, end, weight):
        early = np.maximum(start[..., None] - samples, 0).mean(axis=-1)
        late = np.maximum(samples - end[..., None], 0).mean(axis=-1)
        return weight * late + (1 - weight) * early

    starts = np.linspace(21, 37, 2000)
    found = fixed_windows(arrivals, np.array([3.0]), *hours)
    assert cost(*found, 0.5) <= cost(starts, starts + 3, 0.5).min() + 1e-6

    start, end = np.sort(np.meshgrid(*[np.linspace(21, 40, 200)] * 2), axis=0)
    least = (cost(start, end, 0.7) + 0.05 / 1.5 * (end - start) ** 1.5).min()
    found = optimal_windows(arrivals, Policy("optimal", 0.9, 0.7, 0.05, 1.5), *hours)
    assert 21 <= found.start <= found.end <= 40
    assert cost(*found, 0.7) + 0.05 / 1.5 * found.width**1.5 <= least + 1e-6


@pytest.mark.parametrize("method", ["optimal", "uniform", "fixed", "robust", "coverage"])
@pytest.mark.parametrize("arrivals", ["normal", "convolution", "sampling"])
def test_legs_with_no_spread_are_always_on_time(make_trip, promise, method, arrivals):
    promises = promise(make_trip([10, 0, 5], 0, width=4), method, arrivals, width_power=1.5)
    assert promises.on_time == approx(1)
    assert promises.windows.start + promises.windows.end == approx([20, 20, 30], abs=1e-4)


@pytest.mark.parametrize(
    ("window", "hours", "rounded"),
    [
        ((601, 614), (0, 1440), (600, 615)),
        ((600 - 1e-9, 615 + 1e-9), (0, 1440), (600, 615)),
        ((603, 614), (602, 614.5), (602, 614.5)),
        ((600, 600), (600, 720), (600, 605)),
        ((720, 720), (600, 720), (715, 720)),
        ((600, 600), (600, 600), (600, 600)),
    ],
)
def test_rounding_widens_but_stays_inside_the_booked_window(window, hours, rounded):
    assert round_outwards(Windows(*np.array(window)), 5, *np.array(hours)) == rounded

"""Each way of summing legs, against a plain simulation with numpy's own generators."""

import math

import numpy as np
import pytest

from planner.solvers.promise.forecast import exact_law, forecast

approx = pytest.approx
DAYS = 100_000
OBSERVED = np.array([7.0, 8.0, 9.5, 10.0, 15.5])
DRAWS = {
    "normal": (2.5, lambda rng: rng.normal(10, 2.5, DAYS)),
    "lognormal": (10 * math.expm1(0.16) ** 0.5, lambda rng: 10 * rng.lognormal(-0.08, 0.4, DAYS)),
    "gamma": (5, lambda rng: rng.gamma(4, 2.5, DAYS)),
    "weibull": (5.2272, lambda rng: 10 / math.gamma(1.5) * rng.weibull(2, DAYS)),
    "triangular": (2.16, lambda rng: rng.triangular(6, 8, 16, DAYS)),
    "samples": (OBSERVED.std(), lambda rng: rng.choice(OBSERVED, DAYS)),
}
EARLIEST = [0, 30, 0, 58]


def drive(law, factor=1.0, earliest=EARLIEST):
    rng, clock, starts = np.random.default_rng(1), 0, []
    for opens in earliest:
        starts.append(np.maximum(clock + factor * DRAWS[law][1](rng), opens))
        clock = starts[-1] + rng.gamma(9, 6 / 9, DAYS)
    return np.array(starts)


@pytest.fixture
def trip_of(make_trip):
    def make(law, earliest=EARLIEST, **more):
        known = {"bounds": [[6] * 4, [16] * 4], "samples": (OBSERVED,) * 4}
        times = {"service": 6, "service_sd": 2, "earliest": np.array(earliest)}
        return make_trip([10] * 4, DRAWS[law][0], law, **known, **times, **more)

    return make


@pytest.mark.parametrize("law", DRAWS)
@pytest.mark.parametrize("arrivals", ["convolution", "sampling"])
def test_every_leg_law_is_carried_through_waits_and_service(trip_of, promise, law, arrivals):
    starts = drive(law)
    promises = promise(trip_of(law), "coverage", arrivals, round=1)
    start, end = (times[:, None] for times in promises.windows)
    assert promises.expected == approx(starts.mean(axis=1), abs=0.1)
    assert promises.on_time == approx(((start <= starts) & (starts <= end)).mean(axis=1), abs=0.01)
    assert promises.late == approx(np.maximum(starts - end, 0).mean(axis=1), abs=0.04)
    assert promises.early == approx(np.maximum(start - starts, 0).mean(axis=1), abs=0.04)


@pytest.mark.parametrize("earliest", [EARLIEST, [0] * 4])
@pytest.mark.parametrize(("arrivals", "slack"), [("sampling", 0.15), ("normal", 0.6)])
def test_a_shared_factor_widens_later_arrivals(trip_of, arrivals, slack, earliest):
    starts = drive("normal", np.random.default_rng(2).choice([0.8, 1.2], DAYS), earliest)
    trip = trip_of("normal", earliest, factor=[0.8, 1.2])
    law = forecast(trip, arrivals, np.random.default_rng(0))
    assert law.mean == approx(starts.mean(axis=1), abs=slack)
    late = np.maximum(starts - law.mean[:, None], 0).mean(axis=1)
    assert law.excess(law.mean) == approx(late, abs=slack)


def test_the_hybrid_turns_normal_after_15_stops(make_trip):
    trip, rng = make_trip([10] * 17, 8, "lognormal"), np.random.default_rng(0)
    hybrid, exact, normal = (
        forecast(trip, law, rng).lower(0.5) for law in ("hybrid", "convolution", "normal")
    )
    assert hybrid[:15] == approx(exact[:15])
    assert hybrid[15:] == approx(normal[15:], abs=0.01)
    assert (normal - exact > 1).all()


def test_the_default_law_leaves_nothing_out(make_trip):
    legs = [10, 10], 2
    assert exact_law(make_trip(*legs)) == "normal"
    assert exact_law(make_trip(*legs, "gamma")) == "convolution"
    assert exact_law(make_trip(*legs, earliest=np.array([9, 0]))) == "convolution"
    assert exact_law(make_trip(*legs, factor=[0.9, 1.1])) == "sampling"

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from planner.model.promise import Policy, PromisedTrip
from planner.solvers.promise.sampling import Days, sample_days
from planner.solvers.promise.simulation import simulate
from planner.solvers.promise.tracker import DEPOT, due_updates

approx = pytest.approx
EXACT = Policy(round=0)
Z90 = stats.norm.ppf(0.95)


@pytest.fixture
def promised(promise):
    return lambda trip, method="coverage", **options: PromisedTrip(
        trip, promise(trip, method, **options).windows
    )


def test_reference_gain_and_notice(make_trip, promise):
    trip = make_trip([10] * 25, 2.5)
    static = promise(trip, "optimal", width_power=1.1)
    days = sample_days(trip, 4000, np.random.default_rng(0))
    policy = Policy("optimal", width_power=1.1, round=0)
    result = simulate(PromisedTrip(trip, static.windows), policy, days, 30)
    assert static.cost.sum() == approx(65.8, abs=0.5)
    assert result.static.cost.sum() == approx(static.cost.sum(), rel=0.025)
    assert result.updated.cost.sum() == approx(33.4, abs=0.5)
    assert result.notice[4::5] == approx([28.5, 27.1, 26.1, 25.3, 24.5], abs=0.5)


@pytest.mark.parametrize("elapsed", [0, 9, 16])
def test_the_leg_under_way_is_a_truncated_normal(make_trip, promised, elapsed):
    route = promised(make_trip([10] * 8, 2.5))
    updates = due_updates(route, EXACT, {0: 14}, {1}, 14 + elapsed, 30)
    leg = stats.truncnorm((elapsed - 10) / 2.5, np.inf, 10, 2.5)
    expected = []
    for more in range(1, 7):
        mean, sd = 14 + leg.mean() + 10 * more, np.sqrt(leg.var() + more * 2.5**2)
        if mean - Z90 * sd <= 14 + elapsed + 30:
            expected.append((2 + more, mean - Z90 * sd, mean + Z90 * sd))
    found = [(int(update.order_id), update.start, update.end) for update in updates]
    assert np.array(found) == approx(np.array(expected))


@pytest.mark.parametrize("sd", [0, 2.5])
def test_a_vehicle_long_overdue_is_still_forecast(make_trip, promised, caplog, sd):
    first, second, *_ = due_updates(promised(make_trip([10] * 5, sd)), EXACT, {0: 10}, (), 300, 30)
    assert 300 <= first.start <= first.end < 303
    assert (second.start + second.end) / 2 == approx(310, abs=1)
    assert "should have left order 2" in caplog.text


def test_nobody_is_told_before_departure_or_with_the_van_at_the_door(make_trip, promised):
    route = promised(replace(make_trip([10] * 3, 1, service=20), depart=480.0))
    assert due_updates(route, EXACT, {}, (), 470, 60) == []
    assert [update.order_id for update in due_updates(route, EXACT, {}, (), 500, 30)] == ["2"]
    assert due_updates(route, EXACT, {2: 570}, (), 571, 30) == []


def test_a_late_departure_moves_the_windows(make_trip, promised):
    (update,) = due_updates(promised(make_trip([10], 1)), EXACT, {DEPOT: 45}, (), 45, 30)
    assert (update.start, update.end, update.changed) == (approx(55 - Z90), approx(55 + Z90), True)


def test_a_booking_that_will_be_missed_gets_a_warning_and_no_window(make_trip, promised, caplog):
    route = promised(make_trip([10] * 3, 1, latest=np.array([60, 60, 200])))
    assert [update.order_id for update in due_updates(route, EXACT, {0: 70}, (), 70, 30)] == ["3"]
    assert "will miss the window booked for order 2" in caplog.text


@pytest.fixture
def hard_trip(make_trip):
    """Skewed legs, random service, a wait, and one slow day in five."""
    earliest = np.where(np.arange(10) == 3, 75, -np.inf)
    factor = np.array([1, 1, 1, 1, 1.3]) / 1.06
    fields = {"service": 5, "service_sd": 1, "earliest": earliest}
    return make_trip([14] * 10, 2, "lognormal", factor=factor, **fields)


def test_updates_are_narrower_and_keep_their_coverage_on_a_hard_trip(hard_trip, promised):
    days = sample_days(hard_trip, 1500, np.random.default_rng(0))
    result = simulate(promised(hard_trip), EXACT, days, 30)
    assert result.updated.on_time.mean() == approx(0.9, abs=0.025)
    assert result.updated.width[-1] < 0.5 * result.static.width[-1]


def test_a_slow_morning_foretells_a_slow_afternoon(make_trip, promised):
    route = promised(make_trip([10] * 9, 1, factor=[0.9, 1.1]))
    done = {DEPOT: 0} | {stop: 11.5 * (stop + 1) for stop in range(8)}
    (update,) = due_updates(route, EXACT, done, (), 92, 30)
    # A prior of 1 ± 0.1, and a sight of 1.15 from 80 minutes with a variance of 8.08.
    prior, sight = 1 / 0.1**2, 80**2 / 8.08
    pace = (prior + 1.15 * sight) / (prior + sight)
    assert (update.start + update.end) / 2 == approx(92 + 10 * pace, abs=1e-3)


def test_the_simulation_sends_what_a_real_day_would(hard_trip, promised):
    route = promised(hard_trip)
    days = Days(*(times[:, :3] for times in sample_days(hard_trip, 50, np.random.default_rng(1))))
    widths = np.zeros((10, 3))
    for day, done in enumerate(days.done.T):
        told = set()
        for now in range(1, int(done[-1])):
            left = {DEPOT: 0} | {stop: time for stop, time in enumerate(done) if time <= now}
            for update in due_updates(route, EXACT, left, told, now, 30):
                told.add(int(update.order_id) - 1)
                widths[int(update.order_id) - 1, day] += update.end - update.start
    assert simulate(route, EXACT, days, 30).updated.width == approx(widths.mean(axis=1))

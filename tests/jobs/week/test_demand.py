import datetime as dt

import numpy as np
import pytest

from planner.jobs.week.problem.case import load_case
from planner.model.errors import InputError
from planner.solvers.demand.scenarios import scenario

MONDAY = dt.date(2025, 1, 6)
CONFIG = """
depot: {x: 0, y: 0, opens: "08:00", closes: "18:00"}
fleet: {vehicles: 2}
demand: {orders: orders.csv, service: 10}
travel: {speed: 30}
"""


@pytest.fixture
def case(tmp_path):
    """A history with these weekly volumes. Zone `old` has orders in its first week only."""

    def case(volumes, overrides=None):
        random = np.random.default_rng(0)
        rows = ["date,zone,x,y"]
        for week, volume in enumerate(volumes):
            for order, (x, y) in enumerate(random.uniform(1, 9, (volume, 2))):
                zone = "old" if week == 0 and order % 2 else "02130"
                rows.append(f"{MONDAY + dt.timedelta(7 * week + order % 7)},{zone},{x:.4f},{y:.4f}")
        (tmp_path / "orders.csv").write_text("\n".join(rows))
        (tmp_path / "config.yaml").write_text(CONFIG)
        return load_case(tmp_path / "config.yaml", overrides)

    return case


def sampled_volume(case):
    return np.mean([len(scenario(case.problem, 1, number).zone) for number in range(100)])


def drift_warnings(case):
    return [note for note in case.notes if "latest" in note]


@pytest.mark.parametrize(
    ("overrides", "expected"),
    [
        ({}, 50),
        ({"demand.scale": 1.5}, 75),
        ({"demand.weekly": 200}, 200),
        ({"demand.recent_weeks": 4}, 70),
        ({"demand.recent_weeks": 4, "demand.weekly": 35}, 35),
        ({"demand.since": MONDAY + dt.timedelta(weeks=8)}, 70),
    ],
)
def test_the_forecast_sets_the_sampled_volume(case, overrides, expected):
    assert sampled_volume(case([40] * 8 + [70] * 4, overrides)) == pytest.approx(expected, rel=0.07)


def test_a_zone_with_no_recent_order_is_still_offered_windows(case):
    problem = case([40] * 8, {"demand.recent_weeks": 2}).problem
    assert [zone.name for zone in problem.zones] == ["02130", "old"]
    assert problem.zones[1].candidates
    assert set(problem.demand.source.zone) == {0}


def test_latest_weeks_that_stand_apart_are_a_warning(case):
    volumes = [40] * 8 + [70] * 4
    assert "70 orders, 40% above the 50" in drift_warnings(case(volumes))[0]
    until = {"demand.until": MONDAY + dt.timedelta(weeks=8, days=-1)}
    assert "70 orders, 75% above the 40" in drift_warnings(case(volumes, until))[0]
    assert not drift_warnings(case(volumes, {"demand.weekly": 70}))
    assert not drift_warnings(case(volumes, {"demand.recent_weeks": 4}))


def test_ordinary_noise_is_no_warning(case):
    assert not drift_warnings(case([30, 70, 45, 65, 35, 50, 70, 30, 65, 50, 70, 60]))


def test_rules_find_their_zone_however_it_is_spelt(case):
    zone = case([40] * 4, {"zones.2130.visits": 5}).problem.zones[0]
    assert [len(days) for days in zone.day_sets] == [5]
    with pytest.raises(InputError, match=r"no such zone. Did you mean '02130'"):
        case([40] * 4, {"zones.02103.visits": 5})


def test_a_volume_over_the_limit_is_refused(case):
    with pytest.raises(InputError, match="orders a week is over the limit"):
        case([40] * 4, {"demand.scale": 1e6})

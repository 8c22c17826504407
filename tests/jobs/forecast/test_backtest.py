"""A backtest plans each week from what was known, and scores it on what came."""

import datetime as dt

import pandas as pd
import pytest

import planner
from planner.jobs.forecast import backtest
from tests import region
from tests.dated_simulator import simulate_dates

BRIEF = {"effort": 0.05, "final_scenarios": 20, "final_rounds": 400}
LAST = region.MONDAY + dt.timedelta(weeks=13)


def config(**blocks):
    return region.config(history=14, search=BRIEF, **blocks)


@pytest.fixture(scope="module")
def old():
    days = region.CONFIG["days"]
    zones = enumerate(region.TOWN | region.VILLAGES)
    return pd.DataFrame(
        [(z, days[n % 5], "08:00", "12:00") for n, z in zones],
        columns=["zone", "day", "start", "end"],
    )


@pytest.fixture(scope="module")
def three(old):
    return planner.backtest_plans(config(), weeks=3, previous=old, max_changes=2, write=False)


def test_each_row_has_the_weeks_real_orders_and_the_unchanged_cost_is_the_simulators(three, old):
    table, real = three.backtest, region.weeks(14, seed=1)[-3:]
    stated = "week forecast orders stated_cost cost stated_unserved unserved changes"
    assert list(table)[:8] == stated.split()
    assert table["week"].iloc[-1] == str(LAST) and list(table["orders"]) == list(map(len, real))
    assert table["changes"].max() <= 2
    plain = pd.concat(simulate_dates(config(), old, [week], rounds=600) for week in real)
    cost = plain["distance"] + 200 * plain["unserved"]
    assert table["unchanged_cost"].to_numpy() == pytest.approx(cost.to_numpy(), rel=0.03)
    saved = (table["unchanged_cost"] - table["cost"]).mean()
    assert three.summary["replanning_saves"]["mean"] == pytest.approx(saved, abs=0.02)


def test_no_later_order_changes_what_a_week_states(three, old):
    changed = config()
    orders = changed["demand"]["orders"]
    late = orders[orders["date"] >= LAST]
    strangers = late.assign(zone="New town", x=late["x"] + 0.5)
    changed["demand"]["orders"] = pd.concat([orders, late.assign(y=late["y"] + 1), strangers])
    found = planner.backtest_plans(changed, weeks=3, previous=old, max_changes=2, write=False)
    stated = ["forecast", "stated_cost", "stated_unserved", "changes"]
    assert found.backtest[stated].equals(three.backtest[stated])
    assert found.backtest["orders"].iloc[-1] == 3 * len(late)
    assert found.backtest["new_zone_orders"].iloc[-1] == len(late)


def test_a_stopped_backtest_goes_on_to_the_same_rows(three, old, tmp_path, monkeypatch):
    options = {"weeks": 3, "previous": old, "max_changes": 2, "out": tmp_path, "resume": True}
    real, weeks = backtest.rerun_week, []

    def twice(rerun, case, *rest):
        weeks.append(case.week)
        if len(weeks) == 3:
            raise KeyboardInterrupt
        return real(rerun, case, *rest)

    monkeypatch.setattr(backtest, "rerun_week", twice)
    with pytest.raises(KeyboardInterrupt):
        planner.backtest_plans(config(), **options)
    with pytest.raises(planner.InputError, match="the week changed"):
        planner.backtest_plans(config(), **options | {"weeks": 2})
    for _ in range(2):
        assert planner.backtest_plans(config(), jobs=1, **options).backtest.equals(three.backtest)
    assert weeks[2:] == [LAST, LAST] and not (tmp_path / "checkpoint.json").exists()


def test_in_a_cycle_what_is_stated_for_each_week_is_near_what_comes():
    found = planner.backtest_plans(config(every=2), weeks=4, write=False).summary
    assert found["distance"]["error"] < 0.15


def test_too_many_weeks_are_refused():
    with pytest.raises(planner.InputError, match=r"only 14 whole week.*Give 13 or fewer"):
        planner.backtest_plans(config(), weeks=14, write=False)

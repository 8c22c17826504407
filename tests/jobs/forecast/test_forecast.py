"""Forecasts of generated histories whose truth is known, and of the real ones."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

import planner
from planner.jobs.cli import run
from planner.jobs.week.problem.case import load_case
from planner.solvers.demand.rates import rates
from planner.solvers.demand.scenarios import sample

MONDAY = dt.date(2023, 1, 2)


def town(weekly, seed=0, zones=None, without=(), **blocks):
    """A config whose history has Poisson orders on weekdays, at these means a week."""
    rng = np.random.default_rng(seed)
    days = np.flatnonzero(np.arange(7 * len(weekly)) % 7 < 5)
    days = np.setdiff1d(days, without)
    day = np.repeat(days, rng.poisson(np.asarray(weekly, float)[days // 7] / 5))
    east = rng.random(len(day)) < (0.5 if zones is None else np.asarray(zones)[day // 7])
    orders = pd.DataFrame(
        {
            "date": np.datetime64(MONDAY) + day,
            "zone": np.where(east, "East", "West"),
            "x": np.where(east, 5, -5) + rng.normal(size=len(day)),
            "y": rng.normal(size=len(day)),
        }
    )
    depot = {"x": 0, "y": 0, "opens": "08:00", "closes": "18:00"}
    demand = {"orders": orders, "service": 5, "forecast": "auto"}
    return {
        "depot": depot,
        "fleet": {"vehicles": 3},
        "demand": demand,
        "travel": {"speed": 30},
        **blocks,
    }


def forecast(config, weeks=1):
    return planner.forecast_orders(config, weeks=weeks, write=False)


def test_a_trend_is_carried_on():
    found = forecast(town(400 + 20 * np.arange(30)), 4)
    assert found.forecast["orders"].to_numpy() == pytest.approx([1000, 1020, 1040, 1060], rel=0.05)
    assert list(found.forecast["week"]) == [
        str(MONDAY + dt.timedelta(weeks=n)) for n in range(30, 34)
    ]
    assert "trend" in found.summary["forecast"]["model"]
    assert (np.diff(found.forecast["high"] / found.forecast["low"]) >= -1e-3).all()


def test_a_new_level_is_followed():
    assert forecast(town([300] * 20 + [500] * 8)).forecast["orders"][0] == pytest.approx(
        500, rel=0.08
    )


def test_a_season_is_used_once_there_are_two_years():
    truth = 300 + 150 * np.sin(2 * np.pi * np.arange(146) / 52.18)
    found = forecast(town(truth[:120]), 26)
    assert found.forecast["orders"].to_numpy() == pytest.approx(truth[120:], rel=0.1)
    assert "season" not in forecast(town(truth[:90])).summary["forecast"]["model"]


@pytest.mark.parametrize("gone", [[130], [135, 136], range(126, 133), range(70, 133)])
def test_an_outage_is_no_fall_in_demand(gone):
    found = forecast(town([500] * 20, without=gone)).forecast.iloc[0]
    assert found["orders"] == pytest.approx(500, rel=0.04) and found["low"] > 330


def test_a_closed_day_whose_orders_moved_is_no_rise_either():
    config = town(
        [500] * 12, calendar={"closed": [MONDAY + dt.timedelta(weeks=n) for n in (9, 10, 11)]}
    )
    orders = config["demand"]["orders"]
    closed = orders["date"].isin(pd.to_datetime(config["calendar"]["closed"]))
    orders.loc[closed, "date"] += pd.Timedelta(days=1)
    assert forecast(config).forecast["orders"][0] == pytest.approx(500, rel=0.05)


def test_a_promotion_is_taken_out_of_the_past_and_put_on_the_future():
    scale = {MONDAY + dt.timedelta(weeks=19): 2, MONDAY + dt.timedelta(weeks=21, days=2): 1.5}
    found = forecast(town([400] * 19 + [800], calendar={"scale": scale}), 2).forecast
    assert found["orders"].to_numpy() == pytest.approx([400, 600], rel=0.05)


def test_a_short_history_gets_a_plain_mean_and_a_wide_range_and_says_so():
    config = town([400, 420, 440])
    found = forecast(config)
    row = found.forecast.iloc[0]
    assert row["orders"] == pytest.approx(len(config["demand"]["orders"]) / 3, abs=0.1)
    assert row["high"] / row["low"] > 1.6 and "plain mean" in " ".join(found.summary["warnings"])
    assert "plain mean with a wide range" in found._repr_html_()


def test_the_range_holds_nine_weeks_in_ten_of_a_wandering_level():
    held = []
    for seed in range(6):
        level = 200 * np.exp(np.random.default_rng(seed).normal(0, 0.06, 64).cumsum())
        past = forecast(town(level, seed)).summary["forecast"]["earlier"]
        held.append(past["in_range"] / past["weeks"])
    assert 0.85 <= np.mean(held) <= 0.95


def test_scenarios_carry_the_forecasts_error_and_follow_a_growing_zone():
    weekly = 300 * np.exp(np.random.default_rng(1).normal(0, 0.2, 40))
    config = town(weekly, zones=[0.1] * 28 + [0.6] * 12)
    stated, problem = forecast(config).forecast.iloc[0], load_case(config).problem
    demand = rates(problem)
    drawn = sample(demand.origin, 0, range(1000))
    assert drawn.weeks["count"].mean() == pytest.approx(stated["orders"], rel=0.01)
    ends = np.quantile(drawn.weeks["count"], [0.05, 0.95])
    assert ends == pytest.approx([stated["low"], stated["high"]], rel=0.03)
    east = (drawn.customers["zone"] == 0).mean()
    assert east == pytest.approx(0.6, abs=0.05)
    assert demand.mean[0] / demand.mean.sum() == pytest.approx(east, abs=0.005)


def test_the_command_writes_its_table_and_page_and_refuses_bad_input(root, tmp_path, capsys):
    assert run(["forecast", root / "configs/town.yaml", "--weeks", 3, "--out", tmp_path]) == 0
    table = pd.read_csv(tmp_path / "forecast.csv")
    assert list(table) == ["week", "orders", "low", "high"] and len(table) == 3
    assert "Earlier forecasts" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert run(["forecast", root / "configs/town.yaml", "--weeks", 0]) == 2
    assert "--weeks is 0" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["chicago", "boston"])
def test_real_histories_are_forecast_to_within_an_eighth_or_so(shared, name):
    config = shared / "cases" / f"{name}.yaml"
    found = planner.forecast_orders(config, write=False, overrides={"demand.until": None})
    assert found.summary["forecast"]["earlier"]["error"] < 0.16

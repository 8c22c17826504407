"""Customers' choice, held against a simulator that shares no code with the planner."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

import planner
from planner.model.errors import InputError
from tests.simulator import minutes, simulate

TOWN = {
    "days": ["Mon", "Tue", "Wed", "Thu"],
    "depot": {"x": 4, "y": 4, "opens": "08:00", "closes": "16:00"},
    "fleet": {"vehicles": 2, "capacity": 800},
    "windows": {"width": 180, "visits": 2},
    "demand": {
        "grid": {"rows": 3, "columns": 4, "cell": 2},
        "customers": 88,
        "service": {"mean": 30, "sd": 5},
        "size": {"mean": 20, "sd": 5},
    },
    "travel": {"speed": 30},
    "search": {"effort": 0.05, "final_scenarios": 200, "final_rounds": 300},
}
SOONEST = TOWN | {"customers": {"impatience": "soonest"}}
EVENINGS = TOWN | {
    "depot": TOWN["depot"] | {"closes": "20:00"},
    "customers": {
        "impatience": 0.4,
        "notice": 2,
        "order_days": {"Sun": 4, "Wed": 0},
        "times": {"12:00": 0.5, "16:00": 3},
        "leave": 0.3,
    },
}
TWICE = EVENINGS | {"windows": TOWN["windows"] | {"per_day": 2}}


BRIEF = {"search": {"effort": 0.01, "final_scenarios": 20, "final_rounds": 100}}


def plan(config, **flags):
    return planner.plan_schedule(config, write=False, **flags)


@pytest.fixture(scope="module")
def at_random():
    return plan(TOWN)


@pytest.fixture(scope="module")
def soonest():
    return plan(SOONEST)


@pytest.fixture(scope="module")
def twice():
    return plan(TWICE)


def agrees(reported, weeks):
    """Within both samples' noise: the planner's interval, and two errors of the simulator's."""
    noise = np.hypot(reported["high"] - reported["mean"], 2 * weeks.sem())
    return reported["mean"] == pytest.approx(weeks.mean(), abs=1.5 * noise)


def test_planning_for_the_soonest_day_leaves_far_fewer_unserved(at_random, soonest):
    unaware, aware = (
        simulate(SOONEST, run.schedule, 150, rounds=300) for run in (at_random, soonest)
    )
    assert aware["unserved"].mean() < 0.4 * unaware["unserved"].mean()
    assert agrees(soonest.summary["unserved"], aware["unserved"])
    assert agrees(at_random.summary["behaviours"][2]["unserved"], unaware["unserved"])


def test_a_plan_warns_of_the_behaviour_that_would_break_it(at_random, soonest):
    planned, random, first = at_random.summary["behaviours"]
    assert random["unserved"] == planned["unserved"] and not random["much_worse"]
    assert first["much_worse"] and first["wait_days"]["mean"] < random["wait_days"]["mean"]
    assert any("took the soonest day" in text for text in at_random.summary["warnings"])
    assert not any("took the soonest day" in text for text in soonest.summary["warnings"])


def test_a_range_of_behaviours_has_a_better_mean_than_either(at_random, soonest):
    both = TOWN | {"customers": {"impatience": [0, "soonest"]}}
    mixed, *others = (
        planner.evaluate_schedule(both, run.schedule, write=False).summary["unserved"]["mean"]
        for run in (plan(both), at_random, soonest)
    )
    assert mixed < min(others)


def test_leaving_and_waiting_are_those_of_a_plain_logit(twice):
    config = TWICE | {"search": {"final_scenarios": 1000, "final_rounds": 1}}
    summary = planner.evaluate_schedule(config, twice.schedule, write=False).summary
    weeks = simulate(TWICE, twice.schedule, 400, rounds=0)
    wait = weeks["wait"].sum() / (weeks["orders"] - weeks["left"]).sum()
    assert summary["left"]["mean"] > 5 and agrees(summary["left"], weeks["left"])
    assert summary["wait_days"]["mean"] == pytest.approx(wait, abs=0.03)


def test_two_windows_a_day_serve_more_who_prefer_evenings(twice):
    one, two = (simulate(TWICE, run.schedule, 150, rounds=300) for run in (plan(EVENINGS), twice))
    assert (two["left"] + two["unserved"]).mean() < 0.9 * (one["left"] + one["unserved"]).mean()
    assert agrees(twice.summary["unserved"], two["unserved"])
    days = twice.schedule.groupby(["zone", "day"])
    assert days.size().max() == 2 and (days.size().groupby("zone").size() == 2).all()
    for _, windows in days:
        times = [minutes(time) for time in windows[["start", "end"]].to_numpy().ravel()]
        assert times == sorted(times)


def test_replanning_keeps_the_limit_and_mends_too_many_windows(twice):
    assert len(plan(TWICE | BRIEF, previous=twice, max_changes=2).summary["replan"]["changes"]) <= 2
    assert not plan(EVENINGS | BRIEF, previous=twice).schedule.duplicated(["zone", "day"]).any()


def test_visits_beyond_the_days_and_fixed_windows_share_days():
    fixed = [{"day": "Mon", "start": "08:00"}, {"day": "Mon", "start": "13:00"}]
    zones = {"1": {"visits": 6}, "2": {"fixed": fixed}, "3": {"per_day": 1}}
    rows = plan(TOWN | BRIEF | {"windows": TWICE["windows"], "zones": zones}).schedule.set_index(
        "zone"
    )
    assert len(rows.loc["1"]) >= 6 and len(rows.loc["3"]) == 2
    assert rows.loc["2"].query("day == 'Mon'")["start"].tolist() == ["08:00", "13:00"]


def test_a_price_on_waiting_shortens_it_and_is_in_the_cost():
    week = TOWN | {"days": ["Mon", "Tue", "Wed", "Thu", "Fri"], "customers": {"impatience": 2}}
    week["search"] = {"effort": 0.02, "final_scenarios": 200, "final_rounds": 20}
    free, priced = (plan(week | {"costs": {"unserved": 20, "wait": w}}).summary for w in (0, 10))
    means = {name: priced[name]["mean"] for name in ("distance", "unserved", "wait_days", "orders")}
    assert means["wait_days"] < free["wait_days"]["mean"] - 0.1
    assert priced["cost"]["mean"] == pytest.approx(
        means["distance"] + 20 * means["unserved"] + 10 * means["wait_days"] * means["orders"],
        rel=5e-3,  # The orders are the known mean, and the cost is that of the sampled weeks.
    )


def test_a_replay_takes_the_real_days_of_ordering():
    mondays = [dt.date(2025, 1, 6) + dt.timedelta(weeks=week) for week in range(8)]
    rows = [
        {"date": monday + dt.timedelta(day), "ordered": monday - dt.timedelta(2), "x": day, "y": 1}
        for monday in mondays
        for day in range(5)
    ]
    demand = {"orders": pd.DataFrame(rows).assign(zone="A"), "until": "2025-02-02", "service": 5}
    config = SOONEST | {"demand": demand, "windows": {"visits": 1}}
    schedule = pd.DataFrame([{"zone": "A", "day": "Tue", "start": "08:00", "end": "11:00"}])
    real, drawn = (
        planner.evaluate_schedule(config, schedule, replay=replay, write=False).summary
        for replay in (True, False)
    )
    assert real["wait_days"]["mean"] == 3  # From Saturday.
    assert drawn["wait_days"]["mean"] == pytest.approx(4, abs=0.25)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("customers.impatience", -1),
        ("customers.impatience", "nan"),
        ("customers.impatience", "quick"),
        ("customers.impatience", []),
        ("customers.notice", -1),
        ("customers.notice", 1.5),
        ("customers.order_days", {"Funday": 1}),
        ("customers.order_days", {"Mon": -1}),
        ("customers.order_days", {"default": 0}),
        ("customers.times", {"25:00": 1}),
        ("customers.times", {"08:00": 0}),
        ("customers.times", 3),
        ("customers.leave", -0.1),
        ("costs.wait", -1),
        ("windows.per_day", 0),
    ],
)
def test_an_impossible_value_is_refused_by_its_key(key, value):
    with pytest.raises(InputError, match=key):
        plan(TOWN, overrides={key: value})


def test_the_written_config_keeps_the_customers(tmp_path):
    config = TWICE | {"customers": TWICE["customers"] | {"impatience": [0.5, "soonest"]}}
    config["search"] = {"effort": 0.002, "final_scenarios": 4, "final_rounds": 5}
    first = planner.plan_schedule(config, out=tmp_path, jobs=1)
    assert plan(tmp_path / "config.yaml", jobs=2).summary["cost"] == first.summary["cost"]

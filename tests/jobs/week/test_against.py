"""`evaluate --against` gives paired differences, from another schedule or from the history."""

import re

import numpy as np
import pandas as pd
import pytest

import planner
from planner.jobs.cli import run
from tests import region

BRIEF = {"final_scenarios": 24, "final_rounds": 200}
DAYS, ZONES = region.CONFIG["days"], list(region.TOWN | region.VILLAGES)


def config(**blocks):
    return region.config(history=6, **{"search": BRIEF} | blocks)


def timetable(days, start="08:00", end="17:00"):
    rows = [(zone, DAYS[day], start, end) for zone, day in zip(ZONES, days, strict=True)]
    return pd.DataFrame(rows, columns=["zone", "day", "start", "end"])


NEAR = timetable([3, 3, 4, 4, 0, 0, 1, 1, 2, 2], end="13:00")
APART = timetable([3, 3, 4, 4, 0, 1, 2, 0, 1, 2], end="13:00")


def evaluate(schedule, against, settings=None, **options):
    return planner.evaluate_schedule(
        settings or config(), schedule, against=against, write=False, **options
    )


def test_the_others_come_first_and_each_has_one_paired_difference():
    found = evaluate(NEAR, [APART, NEAR])
    table, (first, same) = found.comparison, found.summary["against"]
    assert list(table["variant"]) == ["schedule 1", "schedule 2", "this schedule"]
    alone = [
        planner.evaluate_schedule(config(), each, write=False).summary for each in (APART, NEAR)
    ]
    for name in ("cost", "distance", "vehicles", "hours", "unserved"):
        change = alone[1][name]["mean"] - alone[0][name]["mean"]
        assert table[f"{name}_change"].iloc[-1] == pytest.approx(change, abs=1e-3)
        assert same["change"][name] == {"mean": 0, "low": 0, "high": 0}
    assert first["change"]["cost"]["high"] < 0
    assert re.search(
        r"<h1>This schedule costs [\d,]+ a week: [\d.]+ less than", found._files["report.html"]
    )
    assert "more than schedule 1" in evaluate(APART, NEAR)._files["report.html"]


def test_paired_intervals_hold_the_long_run_difference_about_19_times_in_20():
    quick = config(search={"final_scenarios": 20, "final_rounds": 20})
    truth = evaluate(NEAR, APART, quick, seed=99, overrides={"search.final_scenarios": 2500})
    mean, held = truth.summary["against"][0]["change"]["distance"]["mean"], []
    for seed in range(40):
        change = evaluate(NEAR, APART, quick, seed=seed).summary["against"][0]["change"]["distance"]
        held.append(change["low"] <= mean <= change["high"])
    assert sum(held) >= 35


def by_route(settings, orders):
    """Route each real date by itself, with vehicles to spare."""
    options = {"config": settings, "day": "Mon", "write": False}
    days = (day.drop(columns="date") for _, day in orders.groupby("date"))
    return sum(
        planner.route_day(day, overrides={"fleet.vehicles": 6}, **options).summary["distance"]
        for day in days
    )


def test_the_history_is_each_order_on_its_own_date_and_the_parts_add_up():
    settings = config(costs={"unserved": 200, "wait": 5, "currency": "€"}, fleet={"vehicles": 1})
    orders = settings["demand"]["orders"] = settings["demand"]["orders"].query("index < 190")
    orders = orders[orders["date"] < region.MONDAY + pd.Timedelta(days=7)]
    settings["demand"]["orders"] = orders
    found = evaluate(NEAR, "history", settings)
    table, [saving] = found.comparison, found.summary["against"]
    assert list(table["variant"]) == ["history", "this schedule's days, all day", "this schedule"]
    assert table["unserved"][0] == 0 and table["cost"][0] == table["distance"][0]
    assert table["distance"][0] == pytest.approx(by_route(settings, orders), rel=0.02)
    assert {row["orders"]["mean"] for row in found.summary["variants"]} == {len(orders)}
    parts = {name: part["mean"] for name, part in saving["parts"].items()}
    assert parts["days"] < 0 <= parts["windows"]
    assert sum(parts.values()) == pytest.approx(saving["change"]["cost"]["mean"])
    assert "looks better than it was" in found._files["report.html"]


def test_a_historys_own_windows_count_and_are_shown_apart():
    settings = config()
    orders = settings["demand"]["orders"]
    early = np.arange(len(orders)) % 2 == 0
    settings["demand"]["orders"] = orders.assign(slot=np.where(early, "09:00-11:00", "14:00-15:30"))
    settings["demand"]["until"] = region.MONDAY + pd.Timedelta(days=27)
    found = evaluate(NEAR, "history", settings)
    assert list(found.comparison["variant"])[:2] == ["history", "history, all day"]
    assert found.summary["against"][0]["parts"]["old_windows"]["mean"] < -100
    assert found.summary["evaluation"]["weeks"] == 2 and len(found.summary["caveats"]) == 1


def test_a_cycle_and_a_range_of_vehicles_can_be_set_against_the_history():
    turns = NEAR.assign(week=[""] * 4 + [1, 1, 2, 1, 1, 2], every=[1] * 4 + [2] * 6)
    fleet = {"vehicles": {"min": 1, "max": 3}, "cost": {"day": 50}}
    settings = config(fleet=fleet, search=BRIEF | {"effort": 0.02})
    weekly, cycle = (evaluate(each, "history", settings).comparison for each in (NEAR, turns))
    assert cycle["distance"][0] == pytest.approx(weekly["distance"][0], rel=0.02)
    assert cycle["distance"].iloc[-1] < 0.85 * weekly["distance"].iloc[-1]


def test_the_command_says_which_is_dearer_and_refuses_what_cannot_be(
    town, unbroken, tmp_path, capsys
):
    flags = ["--against", "history", "--against", unbroken, "--out", tmp_path / "out"]
    assert run(["evaluate", town, unbroken, *flags]) == 0
    said = capsys.readouterr().out
    assert "Against history, a week is" in said and "not clearly cheaper or dearer" in said
    assert len(pd.read_csv(tmp_path / "out/comparison.csv")) == 4
    for more in (["--live"], ["--against", "history"], ["--against", tmp_path / "none.csv"]):
        assert run(["evaluate", town, unbroken, "--against", "history", *more]) == 2

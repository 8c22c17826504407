"""Caps, held against a simulator that shares no code with the planner."""

import json

import jsonschema
import numpy as np
import pandas as pd
import pytest

import planner
from planner.jobs.cli import run
from tests.checkout import book_weeks
from tests.jobs.week.test_customers import BRIEF, TOWN, TWICE, agrees
from tests.simulator import simulate

BUSY = TOWN | {"demand": TOWN["demand"] | {"customers": 94}}
CAPPED = BUSY | {"booking": {"caps": "day"}}
SOONEST = BUSY | {"customers": {"impatience": "soonest"}}


def table(*rows):
    return pd.DataFrame(rows, columns=["day", "zone", "start", "cap"])


def scored(config, schedule, **flags):
    return planner.evaluate_schedule(config, schedule, write=False, **flags).summary


@pytest.fixture(scope="module")
def capped(tmp_path_factory):
    return planner.plan_schedule(CAPPED, out=tmp_path_factory.mktemp("capped"))


@pytest.fixture(scope="module")
def both(tmp_path_factory):
    config = TWICE | BRIEF | {"booking": {"caps": "both"}}
    return planner.plan_schedule(config, out=tmp_path_factory.mktemp("both"))


def test_planned_caps_lose_fewer_and_are_reported_truly(capped):
    free, limited = (
        simulate(BUSY, capped.schedule, 200, rounds=300, caps=caps) for caps in (None, capped.caps)
    )
    assert limited["lost"].mean() < 0.8 * free["lost"].mean()
    for name in ("turned_away", "unserved", "lost"):
        assert agrees(capped.summary[name], limited[name]), name
    for cap in capped.summary["caps"]:
        reached = (limited[cap["day"]] == cap["cap"]).mean()
        assert cap["reached"] == pytest.approx(reached, abs=0.13)


def test_looser_caps_turn_away_fewer_and_fail_more(capped):
    rows = capped.summary["loosening"]
    away, failed = ([row[name]["mean"] for row in rows] for name in ("turned_away", "unserved"))
    assert away == sorted(away, reverse=True) and away[-1] == 0 and failed[0] < failed[-1]
    page = (capped.folder / "report.html").read_text()
    assert "Caps on days" in page and "These caps" in page and "No caps" in page


def test_caps_on_windows_turn_away_as_a_plain_logit_does(both):
    caps = both.caps.assign(cap=np.where(both.caps["zone"] == "", 18, 2))
    config = TWICE | {"search": {"final_scenarios": 600, "final_rounds": 1}}
    summary, weeks = (
        scored(config, both.schedule, caps=caps),
        simulate(TWICE, both.schedule, 400, rounds=0, caps=caps),
    )
    assert summary["turned_away"]["mean"] > 3
    assert agrees(summary["turned_away"], weeks["turned_away"]) and agrees(
        summary["left"], weeks["left"]
    )
    assert len(both.caps) == 4 + len(both.schedule)


def test_a_cap_of_none_at_all_closes_the_day(capped):
    closed = table(*((day, "", "", 0) for day in BUSY["days"]))
    summary = scored(BUSY | BRIEF, capped.schedule, caps=closed)
    assert summary["lost"] == summary["turned_away"]
    assert summary["lost"]["low"] < summary["orders"]["mean"] < summary["lost"]["high"]
    assert summary["distance"]["mean"] == 0
    assert summary["cost"]["mean"] == pytest.approx(1e6 * summary["lost"]["mean"])


def test_a_plans_folder_brings_its_caps_where_the_config_has_any(capped):
    assert scored(CAPPED, capped.folder)["lost"] == capped.summary["lost"]
    assert scored(BUSY | BRIEF, capped.folder)["turned_away"]["mean"] == 0


def test_new_caps_for_the_same_schedule_and_other_customers(capped):
    config = SOONEST | {"booking": {"caps": "day"}}
    again = planner.plan_schedule(config, previous=capped, max_changes=0, write=False)
    assert again.schedule.equals(capped.schedule)
    free, limited = (
        simulate(SOONEST, again.schedule, 100, rounds=300, caps=caps) for caps in (None, again.caps)
    )
    assert limited["lost"].mean() < 0.5 * free["lost"].mean()


def test_a_plan_with_caps_is_the_same_on_any_cores():
    one, two = (planner.plan_schedule(CAPPED | BRIEF, jobs=n, write=False) for n in (1, 2))
    assert one.caps.equals(two.caps) and one.summary["lost"] == two.summary["lost"]


def test_a_comparison_counts_those_who_are_turned_away(tmp_path):
    vary = {"booking.caps": ["none", "day"], "demand.customers": [115]}
    found = planner.compare_variants(BUSY | BRIEF, vary=vary, references=False, out=tmp_path)
    none, day = found.comparison.to_dict("records")
    assert none["turned_away"] == 0 < day["turned_away"]
    assert day["lost"] == pytest.approx(day["turned_away"] + day["unserved"], abs=1e-3)
    assert day["lost_change"] == pytest.approx(day["lost"] - none["lost"], abs=1e-3)
    assert [path.name for path in tmp_path.glob("caps*")] == ["caps-2.csv"]


def test_live_scoring_agrees_with_a_checkout(capped):
    summary = scored(SOONEST | {"search": {"final_scenarios": 12}}, capped.schedule, live=True)
    weeks = book_weeks(planner.Bookings(BUSY, capped), SOONEST, capped.schedule, 10)
    assert summary["unserved"]["mean"] == 0 and summary["lost"] == summary["turned_away"]
    assert agrees(summary["lost"], weeks["lost"]) and agrees(summary["distance"], weeks["distance"])
    free = simulate(SOONEST, capped.schedule, 10, rounds=300)
    assert (
        weeks["orders"].equals(free["orders"]) and weeks["lost"].sum() < 0.55 * free["lost"].sum()
    )


def test_with_room_for_all_live_scoring_has_the_same_customers(both):
    roomy = TWICE | {"fleet": {"vehicles": 9}, "search": {"final_scenarios": 3}}
    roomy["travel"] = TWICE["travel"] | {"spread": 0.3}
    live, usual = (scored(roomy, both.schedule, live=live) for live in (True, False))
    for name in ("orders", "left", "wait_days", "first_choice_share", "lost"):
        assert live[name] == pytest.approx(usual[name]), name
    assert live["distance"]["mean"] == pytest.approx(usual["distance"]["mean"], rel=0.03)
    assert live["late"]["mean"] == pytest.approx(usual["late"]["mean"], rel=0.5)


def test_in_a_replay_no_zone_always_comes_last(town, tmp_path):
    windows = [
        (zone, "Mon", "08:00", "14:00") for zone in ("North", "East", "South", "West", "Mid")
    ]
    schedule = pd.DataFrame(windows, columns=["zone", "day", "start", "end"])
    keys = {"customers.impatience": "soonest", "fleet.vehicles": 5}
    page = planner.evaluate_schedule(
        town, schedule, caps=table(("Mon", "", "", 3)), replay=True, overrides=keys, write=False
    )._repr_html_()
    assert all(f"{zone}: no orders" not in page for zone, *_ in windows)
    assert (
        planner.evaluate_schedule(town, schedule, replay=True, live=True, write=False).summary[
            "lost"
        ]["mean"]
        > 5
    )


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("Mon", "", "", -1), "row 2.*cap"),
        (("Mon", "", "", 2.5), "row 2: a cap of 2.5"),
        (("Someday", "", "", 2), "row 2: 'Someday' is not a day"),
        (("Mon", "99", "08:00", 2), "row 2: the schedule has no zone 99"),
        (("Mon", "1", "03:00", 2), "row 2: zone 1 has"),
        (("Mon", "", "08:00", 2), "row 2: a row with no zone"),
    ],
)
def test_a_bad_cap_is_named(capped, tmp_path, row, message):
    table(row).to_csv(tmp_path / "caps.csv", index=False)
    with pytest.raises(planner.InputError, match=f"caps.csv, {message}"):
        scored(BUSY, capped.schedule, caps=tmp_path / "caps.csv")


def test_every_export_has_the_caps(both, root, tmp_path):
    assert run(["export", both.folder, "--to", "slots,json,xlsx", "--out", tmp_path]) == 0
    slots = pd.read_csv(tmp_path / "slots.csv", dtype={"zone": str})
    assert list(slots) == ["zone", "postcodes", "day", "start", "end", "cap", "day_cap", "cutoff"]
    assert slots[["zone", "day", "start", "end"]].equals(both.schedule)
    caps = both.caps.set_index(["day", "zone", "start"])["cap"]
    content = json.loads((tmp_path / "schedule.json").read_text())
    jsonschema.validate(content, json.loads((root / "docs/schedule.schema.json").read_text()))
    in_json = [window["cap"] for windows in content["zones"].values() for window in windows]
    for slot, cap in zip(slots.itertuples(), in_json, strict=True):
        assert slot.cap == cap == caps[slot.day, slot.zone, slot.start]
        assert slot.day_cap == content["day_caps"][slot.day] == caps[slot.day, "", ""]
    assert set(slots.query("day == 'Mon'")["cutoff"]) == {"Sat 23:59"}  # Two days' notice.
    book = tmp_path / "schedule.xlsx"
    assert scored(TWICE | BRIEF, book, caps=book)["caps"] == both.summary["caps"]


def test_slots_without_caps(unbroken, tmp_path):
    assert run(["export", unbroken, "--to", "slots", "--out", tmp_path]) == 0
    slots = pd.read_csv(tmp_path / "slots.csv")
    assert slots["postcodes"].equals(slots["zone"]) and slots[["cap", "day_cap"]].isna().all(
        axis=None
    )

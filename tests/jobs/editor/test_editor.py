"""The editor's routes, against `evaluate` and the other commands."""

import shutil
import time
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

import planner
from tests.jobs.editor.served import ODD, WINDOWS, ZONES, Served, write_town


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Served(write_town(tmp_path_factory.mktemp("town"))) as served:
        yield served


def moved(zone, /, **change):
    return [window | change if window["zone"] == zone else window for window in WINDOWS]


def finished(server, name, request):
    assert server.ask(f"/api/{name}", request)[0] == 200
    while (status := server.ask("/api/task")[1])["running"]:
        time.sleep(0.1)
    assert "error" not in status
    return status


def test_the_price_agrees_with_evaluate_and_the_estimate_has_its_sign(server):
    windows = moved(ZONES[5], day="Mon")
    status, price = server.ask("/api/price", {"windows": windows})
    sides = server.folder / "config.yaml", pd.DataFrame(windows)
    found = planner.evaluate_schedule(
        *sides, against=pd.DataFrame(WINDOWS), seed=5, time_limit=3, write=False
    )
    other, own = found.summary["against"][0]["change"]["cost"], price["cost_change"]
    assert status == 200 and price["violations"] == [] and own["high"] < 0
    assert own["low"] < other["high"] and other["low"] < own["high"]
    assert server.ask("/api/estimate", {"windows": windows})[1]["cost_change"] < 0


def test_no_change_costs_nothing_and_a_zone_with_no_window_loses_its_orders(server):
    price = server.ask("/api/price", {"windows": WINDOWS[::-1]})[1]
    assert price["cost_change"] == price["unserved_change"] == {"mean": 0, "low": 0, "high": 0}
    price = server.ask("/api/price", {"windows": WINDOWS[1:]})[1]
    assert price["violations"] == [f"zone {ODD} has no window (rule: visits)"]
    assert price["unserved_change"]["low"] > 10
    estimate = server.ask("/api/estimate", {"windows": WINDOWS[1:]})[1]["cost_change"]
    assert estimate == pytest.approx(price["cost_change"]["mean"], rel=0.3)


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        ({"end": "12:00"}, "width"),
        ({"start": "08:10", "end": "13:10"}, "step"),
        ({"start": "00:00", "end": "05:00"}, "opens"),
        ({"day": "Sun"}, "days"),
    ],
)
def test_a_broken_rule_is_named(server, change, rule):
    faults = server.ask("/api/estimate", {"windows": moved("SW", **change)})[1]["faults"]
    assert list(faults) == ["SW"] and faults["SW"][0].endswith(f"(rule: {rule})")


def test_a_newer_price_stops_the_older_one(server):
    with ThreadPoolExecutor() as pool:
        answers = pool.map(
            lambda day: server.ask("/api/price", {"windows": moved("SW", day=day)}), ["Mon", "Tue"]
        )
        assert sorted(status for status, _ in answers) == [200, 409]


@pytest.mark.parametrize(
    ("body", "headers", "status", "field"),
    [
        ("{", {}, 422, "body"),
        ({}, {}, 422, "windows"),
        ({"windows": moved("SW", zone="Nowhere")}, {}, 422, "windows.3.zone"),
        ({"windows": moved("SW", day="Someday")}, {}, 422, "windows.3.day"),
        ({"windows": moved("SW", end="07:00")}, {}, 422, "windows.3.end"),
        ({"windows": moved("SW", start=8)}, {}, 422, "windows.3.start"),
        ({"windows": moved("SW", every=2)}, {}, 422, "windows.3.week"),
        ("", {"Content-Length": "3000000"}, 413, "body"),
        ({"windows": WINDOWS}, {"Host": "shop.example"}, 403, "Host"),
        ({"windows": WINDOWS}, {"Origin": "http://127.0.0.1:1"}, 403, "Origin"),
    ],
)
def test_a_bad_request_is_refused(server, body, headers, status, field):
    found, answer = server.ask("/api/price", body, **headers)
    assert (found, answer["field"]) == (status, field) and answer["detail"].startswith(field)


def test_the_search_keeps_locked_zones_even_against_the_rules(server):
    windows, locked = moved("SW", start="08:10"), ["SW", *ZONES[4:6]]
    status = finished(server, "improve", {"windows": windows, "locked": locked, "max_changes": 2})
    now = {
        each["zone"]: [each[key] for key in ("day", "start", "end")] for each in status["windows"]
    }
    changed = {each["zone"] for each in windows if now[each["zone"]] != list(each.values())[1:]}
    assert 1 <= len(changed) <= 2 and changed.isdisjoint(locked)
    assert server.ask("/api/price", {"windows": status["windows"]})[1]["cost_change"]["high"] < 0


def test_overlapping_windows_are_not_saved(server):
    status, answer = server.ask(
        "/api/save", {"windows": [*WINDOWS, WINDOWS[1] | {"start": "09:00"}]}
    )
    assert status == 422 and "overlap" in answer["detail"]


def test_a_saved_cycle_with_caps_and_a_roster_is_a_run_that_other_commands_take(tmp_path):
    fleet = {"vehicles": {"min": 1, "max": 2}, "cost": {"day": 30}}
    write_town(tmp_path, every=2, fleet=fleet, booking={"caps": "both"})
    config, first = tmp_path / "config.yaml", tmp_path / "plan"
    plan = planner.plan_schedule(config, out=first, time_limit=3)
    before = {file.name: file.read_bytes() for file in first.iterdir()}
    with Served(tmp_path, first) as server:
        facts = server.ask("/api/plan")[1]
        village = next(window for window in facts["windows"] if window["every"] == 2)
        village["week"] = 3 - village["week"]
        assert facts["weeks"] == 2 and facts["caps"] and facts["days"][0]["cap"] is not None
        saved = planner.open_run(
            tmp_path / finished(server, "save", {"windows": facts["windows"]})["folder"]
        )
    assert before == {file.name: file.read_bytes() for file in first.iterdir()}
    assert saved.schedule.set_index("zone").loc[village["zone"], "week"] == village["week"]
    assert list(saved.roster["vehicles"]) == list(plan.roster["vehicles"])
    assert saved.caps is not None and not saved.caps.equals(plan.caps)
    shutil.rmtree(first)
    own, brief = saved.folder / "config.yaml", {"write": False, "time_limit": 1}
    assert planner.evaluate_schedule(own, saved.folder, **brief).summary["caps"]
    again = planner.plan_schedule(own, previous=saved.folder, max_changes=0, **brief)
    assert again.schedule.equals(saved.schedule)
    assert planner.Bookings(own, saved.folder).offer({"zone": "SW", "x": -3, "y": -3})
    assert planner.export_schedule(saved.folder, to=["slots"])["slots"].is_file()

"""`route` with a real fleet."""

import re

import numpy as np
import pandas as pd
import pytest
import vrplib

import planner
from tests.rich_town import CONFIG, LUNCH, check, clock_of, day_orders, driven_starts


def test_routes_keep_every_limit(rich_routes):
    routes = rich_routes.routes
    assert len(check(routes, day_orders())) == 40
    assert routes.columns[-1] == "kind"
    assert set(routes["kind"]) == {"depot", "order", "break", "reload"}
    summary = rich_routes.summary
    paid = sum(
        30
        if t["vehicle"] == "cold-1"
        else 10 + (clock_of(t["return"]) - clock_of(t["departure"])) / 20
        for t in summary["tours"]
    )
    assert summary["cost"] == pytest.approx(summary["distance"] + paid, abs=0.01)
    page = (rich_routes.folder / "report.html").read_text()
    assert "Break" in page
    assert "Reload" in page


@pytest.fixture
def field(root):
    def call(name, **overrides):
        folder = root / "tests" / "field"
        run = planner.route_day(
            folder / name, config=folder / "day.yaml", overrides=overrides, write=False
        )
        return run.routes.set_index("order_id")

    return call


def test_field_case_two_windows(field):
    assert 900 <= clock_of(field("two-windows.csv").start["A1"]) <= 1020


def test_field_case_same_door(field):
    assert field("same-door.csv", **{"demand.parking": 4})["service"].sum() == 7 * 10 + 2 * 4


def test_field_case_late_start(field):
    routes = field("late-start.csv")
    assert clock_of(routes["start"].iloc[0]) > 14 * 60
    assert 10 <= routes["wait"].sum() <= 30


@pytest.mark.parametrize(
    ("orders", "fleet", "travel", "words"),
    [
        ({"x": [5], "skills": ["crane"]}, {"skills": ["lift"]}, {}, "skills"),
        ({"x": [5], "kg": [1], "m3": [9]}, {"capacity": {"kg": 5, "m3": 8}}, {}, "capacity in m3"),
        ({"x": [70]}, {"max_duration": "2h"}, {}, "max_duration"),
        ({"x": [290]}, {"break": LUNCH}, {}, "break"),
        ({"x": [50], "latest": ["09:00"]}, {}, {"by_hour": {"07:00": 1.5}}, "by_hour"),
        ({"x": [5], "latest": ["09:00"], "ready": ["10:00"]}, {}, {}, "ready, 10:00"),
        ({"x": [5]}, {"cost": {"fixed": 9000}}, {}, "costs.unserved"),
    ],
)
def test_an_unserved_order_names_its_limit(route, orders, fleet, travel, words):
    assert words in route(orders, fleet, travel).unserved["reason"].item()


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"fleet.break.latest": "19:00"}, "fleet.break"),
        ({"fleet.types.van.depot": "east"}, "fleet.types.van.depot"),
        ({"fleet.types.van.capacity.pallets": 4}, "pallets"),
        ({"depot": {"x": 0, "y": 0, "opens": "08:00", "closes": "17:00"}}, "depots"),
        ({"travel.by_hour": {"07:00": 0}}, "travel.by_hour"),
    ],
)
def test_a_config_that_cannot_work_names_its_key(changes, key):
    with pytest.raises(planner.InputError, match=re.escape(key)):
        planner.route_day(day_orders(3), config=CONFIG, overrides=changes, write=False)


def test_a_skill_that_no_vehicle_has_is_named(route):
    run = route({"x": [5], "skills": ["crane"]}, {"skills": ["lift"]})
    assert any("crane" in note and "fleet.skills" in note for note in run.summary["warnings"])


def test_a_matrix_names_each_depot(tmp_path):
    names = ["north", "south", "A0"]
    times = pd.DataFrame([[0, 9, 40], [9, 0, 20], [41, 21, 0]], names, names)
    times.to_csv(tmp_path / "times.csv")
    orders = day_orders(1).assign(skills="fridge", earliest="08:00", ready="00:00")
    changes = {"travel.matrix": tmp_path / "times.csv"}
    routes = planner.route_day(orders, config=CONFIG, overrides=changes, write=False).routes
    assert routes["leg_mean"].iloc[1] == pytest.approx(20 * 1.6)


@pytest.mark.parametrize("name", ["MD", "MT", "SD"])
def test_a_solution_file_is_written_as_the_instances_are(shared, tmp_path, name):
    path = min((shared / "data" / "fleets").glob(f"{name}*.vrp"), key=lambda p: p.stat().st_size)
    run = planner.route_day(path, time_limit=1, out=tmp_path / "out")
    ours, theirs = (
        vrplib.read_solution(p) for p in (run.folder / "solution.sol", path.with_suffix(".sol"))
    )
    assert {p for tour in ours["routes"] for p in tour} == {p for t in theirs["routes"] for p in t}
    scale = 10 if name == "MT" else 1000
    assert 0.9999 < scale * run.summary["distance"] / theirs["cost"] < 1.2


@pytest.mark.parametrize("risk", ["lateness", "robust-window", "stochastic-window"])
def test_risk_keeps_every_limit_and_states_true_figures(risk, tmp_path):
    given = day_orders(16).assign(service_sd=0)
    given["latest"] = [f"{int(text[:2]) + 1:02}:30" for text in given["earliest"]]
    run = planner.route_day(given, config=CONFIG, risk=risk, budget=1.1, out=tmp_path / "out")
    check(run.routes, given)
    figures = run.summary["risk"]
    assert figures["cost_ratio"] <= 1.1
    assert figures["routes"]["risk"] <= (figures["cheapest"]["risk"] or np.inf)
    rng, sigma = np.random.default_rng(0), np.sqrt(np.log(1 + 0.25**2))
    starts = driven_starts(run.routes, given, lambda: rng.lognormal(-(sigma**2) / 2, sigma, 20_000))
    stated = run.routes.set_index("order_id")["on_time"]
    for name, latest in zip(given["order_id"], given["latest"], strict=True):
        if name in starts:
            assert (starts[name] <= clock_of(latest)).mean() == pytest.approx(
                stated[name], abs=0.02
            )
    if "window" in risk:
        for row in run.promises.itertuples():
            start = starts[row.order_id]
            kept = (row.start_min - 1e-3 <= start) & (start <= row.end_min + 1e-3)
            assert kept.mean() == pytest.approx(row.on_time, abs=0.02)
        assert planner.LiveWindows(run).update([], now="09:30")


def test_a_rich_fleet_gives_up_about_as_much_risk_as_a_plain_one():
    config = {
        "depot": {"x": 10, "y": 10, "opens": "07:00", "closes": "17:00"},
        "demand": {"service": 12},
        "travel": {"speed": 30, "spread": 0.3},
    }
    given = day_orders(50)[["order_id", "x", "y", "earliest", "latest"]]
    for fleet in {"vehicles": 8}, {"vehicles": 8, "max_duration": "20h"}:
        run = planner.route_day(
            given, config=config | {"fleet": fleet}, risk="lateness", write=False
        )
        risk = run.summary["risk"]
        assert risk["routes"]["late_minutes"] < risk["cheapest"]["late_minutes"] / 5


def test_risk_sweeps_and_chooses_a_radius_for_a_rich_fleet():
    options = {"risk": "sri", "radius": "auto", "sweep_budget": [1, 1.2]}
    risk = planner.route_day(day_orders(8), config=CONFIG, write=False, **options).summary["risk"]
    assert len(risk["cross_validation"]) == 6
    assert [row["cost_ratio"] <= row["budget"] for row in risk["trade_off"]] == [True] * 3


def test_exact_refuses_a_feature_by_name():
    with pytest.raises(planner.InputError, match=r"--exact.*break"):
        planner.route_day(day_orders(4), config=CONFIG, risk="sri", exact=True, write=False)


def test_risk_leaves_later_without_being_late(root):
    folder = root / "tests" / "field"
    run = planner.route_day(
        folder / "late-start.csv", config=folder / "day.yaml", risk="sri", write=False
    )
    assert clock_of(run.routes["start"].iloc[0]) > 14 * 60
    assert run.summary["risk"]["routes"]["waiting"] < 30
    assert run.summary["risk"]["routes"]["late_probability"] == 0

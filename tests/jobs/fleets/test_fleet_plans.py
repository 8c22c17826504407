"""The weekly plan and the checkout, with a real fleet."""

import datetime as dt

import pandas as pd
import pytest
import yaml

import planner
from tests.rich_town import CONFIG, check, history, orders

QUICK = {
    "search.effort": 0.002,
    "search.replications": 1,
    "search.final_scenarios": 8,
    "search.final_rounds": 300,
}
SUNDAY = dt.date(2027, 1, 3)


@pytest.fixture(scope="module")
def config(tmp_path_factory):
    folder = tmp_path_factory.mktemp("town")
    history().to_csv(folder / "orders.csv", index=False)
    content = CONFIG | {"demand": CONFIG["demand"] | {"orders": "orders.csv"}}
    (folder / "config.yaml").write_text(yaml.safe_dump(content, sort_keys=False))
    return folder / "config.yaml"


@pytest.fixture(scope="module")
def plan(config):
    return planner.plan_schedule(config, overrides=QUICK, out=config.parent / "plan")


def test_a_plan_pays_for_its_vehicles_and_draws_their_day(plan):
    distance, unserved, paid, cost = (
        plan.summary[name]["mean"] for name in ("distance", "unserved", "vehicle_cost", "cost")
    )
    assert paid > 3 * 40
    assert cost == pytest.approx(distance + paid + 200 * unserved)
    assert "Break" in (plan.folder / "report.html").read_text()


def test_a_replayed_week_costs_what_its_days_cost_to_route(config):
    """With one day for each zone, nothing is left to chance."""
    week = history().query("date >= '2026-02-09'")
    days = {zone: CONFIG["days"][int(zone[2])] for zone in week["zone"]}
    schedule = pd.DataFrame(
        {"zone": list(days), "day": days.values(), "start": "09:00", "end": "15:00"}
    )
    changes = {
        "demand.until": "2026-02-08",
        "windows.width": "6h",
        "windows.visits": 1,
        "search.final_scenarios": 2,
        "search.final_rounds": 5000,
    }
    scored = planner.evaluate_schedule(
        config, schedule, replay=True, overrides=changes, write=False
    )
    costs = [
        planner.route_day(
            own.drop(columns="date"), config=config, schedule=schedule, day=day, write=False
        ).summary["cost"]
        for day, own in week.groupby(week["zone"].map(days))
    ]
    assert scored.summary["cost"]["mean"] == pytest.approx(sum(costs), rel=0.03)


@pytest.mark.parametrize(
    "change",
    [
        {"fleet.break.length": 300},
        {"fleet.max_duration": "3h"},
        {"travel.by_hour": {"07:00": 3}},
        {"demand.parking": 25},
        {"fleet.types.van.reload": 240, "fleet.types.cold.capacity.m3": 4},
        {"fleet.types.cold.vehicles": 0},
        {"depots.south.y": -90},
    ],
)
def test_the_weekly_score_feels_each_limit(config, plan, change):
    scored = planner.evaluate_schedule(config, plan, overrides=QUICK | change, write=False).summary
    assert scored["unserved"]["mean"] > plan.summary["unserved"]["mean"] + 0.5


def test_exact_refuses_a_feature_by_name(config):
    with pytest.raises(planner.InputError, match=r"--exact.*depots"):
        planner.plan_schedule(config, exact=True, write=False)


def test_the_live_policy_serves_every_accepted_order(config, plan):
    changes = {"search.final_scenarios": 2, "demand.scale": 2}
    summary = planner.evaluate_schedule(
        config, plan, live=True, overrides=changes, write=False
    ).summary
    assert summary["unserved"]["mean"] == 0
    assert summary["turned_away"]["mean"] > 0
    assert summary["vehicle_cost"]["mean"] > 3 * 50


def test_bookings_keep_every_limit_through_a_restart(config, plan, tmp_path):
    booked = []
    with planner.Bookings(config, plan, tmp_path / "store") as bookings:
        for order in orders(100, 5).to_dict("records"):
            if slots := [slot for slot in bookings.offer(order, SUNDAY) if slot.day == "Tue"]:
                bookings.book(order, slots[0])
                booked.append(order | {"earliest": slots[0].start, "latest": slots[0].end})
        bookings.cancel(booked.pop(3)["order_id"])
    with planner.Bookings(config, plan, tmp_path / "store") as bookings:
        routes = bookings.routes("2027-01-05")
    assert len(check(routes, pd.DataFrame(booked))) == len(booked) > 30
    assert "reload" in set(routes["kind"])


@pytest.mark.parametrize(
    ("change", "field"), [({"m3": None}, "m3"), ({"kg": -1}, "kg"), ({"skills": "crane"}, "skills")]
)
def test_an_order_that_the_fleet_cannot_read_names_its_field(config, plan, change, field):
    order = {k: v for k, v in (orders(1).iloc[0].to_dict() | change).items() if v is not None}
    with pytest.raises(planner.InputError, match=f"order.{field}"):
        planner.Bookings(config, plan).offer(order, SUNDAY)


def test_init_takes_depots(config, tmp_path):
    known = {"depots": CONFIG["depots"], "fleet": CONFIG["fleet"]}
    draft = planner.draft_config(config.parent / "orders.csv", out=tmp_path, overrides=known)
    written = yaml.safe_load(draft.path.read_text())
    assert ("depot" in written, list(written["depots"])) == (False, ["north", "south"])
    assert planner.check_config(draft.path)

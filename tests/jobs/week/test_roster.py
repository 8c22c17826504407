"""A plan chooses each day's vehicles, and everything after it keeps to them."""

import datetime as dt
import json

import openpyxl
import pandas as pd
import pytest

import planner
from planner.io.runs.checkpoint import read_checkpoint
from planner.jobs.week import plan as plan_job
from tests import region
from tests.dated_simulator import simulate_dates

BRIEF = {"effort": 0.1, "final_scenarios": 60, "final_rounds": 300}
RANGE = {"vehicles": {"min": 1, "max": 3}, "cost": {"day": 150}}
MONDAY = region.MONDAY + dt.timedelta(weeks=26)


def config(fleet=RANGE, **blocks):
    return region.config(**{"search": BRIEF, "fleet": fleet} | blocks)


def vans(run):
    return dict(zip(run.roster["day"], run.roster["vehicles"], strict=True))


def simulated(run, counts=None, weeks=40):
    counts = counts or vans(run)
    found = simulate_dates(config(), run.schedule, region.weeks(weeks, 5), 0, 300, counts)
    return (found["distance"] + 200 * found["unserved"]).mean() + 150 * sum(counts.values())


@pytest.fixture(scope="module")
def chosen(tmp_path_factory):
    return planner.plan_schedule(config(), out=tmp_path_factory.mktemp("roster"))


def test_a_chosen_roster_beats_every_constant_fleet_by_the_plain_simulator(chosen):
    assert list(chosen.roster)[:5] == ["day", "type", "vehicles", "used", "used_busy"]
    assert chosen.summary["cost"]["mean"] == pytest.approx(simulated(chosen), rel=0.06)
    for count in (1, 2):
        constant = planner.plan_schedule(config(RANGE | {"vehicles": count}), write=False)
        assert simulated(chosen) < 1.02 * simulated(constant)
    assert sum(vans(chosen).values()) < 10


def test_one_more_or_fewer_costs_what_a_whole_evaluation_finds():
    fleet = {"vehicles": {"default": 2, "Tue": 1}, "cost": {"day": 150}}
    busy = {"demand.scale": 1.6}
    base = planner.plan_schedule(config(fleet), overrides=busy, write=False)
    rows = base.roster.set_index("day")
    assert (rows["used"] <= rows["used_busy"]).all() and (
        rows["used_busy"] <= rows["vehicles"]
    ).all()
    for day, count, column in (("Mon", 1, "one_fewer_cost"), ("Tue", 2, "one_more_cost")):
        changed = busy | {f"fleet.vehicles.{day}": count}
        other = planner.evaluate_schedule(config(fleet), base, overrides=changed, write=False)
        whole = other.summary["cost"]["mean"] - base.summary["cost"]["mean"]
        assert rows.loc[day, column] == pytest.approx(whole, rel=0.2, abs=15)


def test_routes_bookings_scores_and_exports_keep_to_the_roster(chosen, tmp_path):
    counts = vans(chosen)
    day = min(counts, key=counts.get)
    zone = chosen.schedule.query("day == @day")["zone"].iloc[0]
    orders = pd.DataFrame({"order_id": range(9), "zone": zone, "x": 1, "y": 1, "service": 200})
    routed = planner.route_day(orders, config=config(), schedule=chosen, day=day, write=False)
    assert routed.summary["vehicles"] == counts[day] < 3
    assert routed.summary["vehicle_cost"] == 150 * counts[day]
    bookings, taken = planner.Bookings(config(), chosen.folder), 0
    for order in orders.to_dict("records"):
        for slot in bookings.offer(order, "2027-01-03"):
            bookings.book(order, slot)
            taken += 1
    assert taken == routed.summary["served"]
    scored = planner.evaluate_schedule(config(), chosen.folder, write=False)
    assert scored.summary["cost"] == chosen.summary["cost"] and vans(scored) == counts
    paths = planner.export_schedule(chosen, to=["json", "xlsx"], out=tmp_path)
    assert {
        r["day"]: r["vehicles"] for r in json.loads(paths["json"].read_text())["roster"]
    } == counts
    assert len(list(openpyxl.load_workbook(paths["xlsx"])["Roster"].values)) == 6
    again = planner.plan_schedule(config(), previous=chosen, max_changes=0, write=False)
    assert again.summary["replan"]["previous"]["cost"] == chosen.summary["cost"]


def test_a_bare_schedule_gets_its_best_roster_and_a_bare_day_the_most(chosen, caplog):
    scored = planner.evaluate_schedule(config(), chosen.schedule, write=False)
    assert scored.summary["cost"]["mean"] == pytest.approx(chosen.summary["cost"]["mean"], rel=0.05)
    orders = pd.DataFrame({"order_id": [1], "x": 1, "y": 1})
    assert planner.route_day(orders, config=config(), write=False).summary["vehicles"] == 3
    assert "no roster says how many" in caplog.text


def test_types_caps_and_a_range_with_no_max_work_together():
    types = {
        "owned": {"vehicles": 1},
        "hired": {"vehicles": {"min": 0}, "cost": {"day": 120}},
        "dear": {"vehicles": {"max": 2}, "cost": {"day": 900}},
    }
    overrides = {"booking.caps": "day", "demand.scale": 2, "search.effort": 0.04}
    run = planner.plan_schedule(config({"types": types}), overrides=overrides, write=False)
    totals = run.roster.groupby("type")["vehicles"].sum()
    assert totals["owned"] == 5 and totals["dear"] == 0 and 2 <= totals["hired"] <= 12
    assert run.summary["vehicle_cost"]["mean"] == pytest.approx(120 * totals["hired"])
    assert run.summary["lost"]["mean"] < 3


def test_a_week_with_a_holiday_gets_vehicles_of_its_own(tmp_path):
    busy = config(calendar={"closed": [MONDAY, MONDAY + dt.timedelta(1), MONDAY + dt.timedelta(2)]})
    run = planner.plan_schedule(busy, week=MONDAY, overrides={"search.effort": 0.04}, out=tmp_path)
    date, count = max(run.summary["week"]["vehicles"].items(), key=lambda pair: pair[1])
    assert count > vans(run)[f"{dt.date.fromisoformat(date):%a}"]
    orders = pd.DataFrame({"order_id": [1], "zone": "NE", "x": 1, "y": 1, "date": date})
    assert (
        planner.route_day(orders, config=busy, schedule=run, write=False).summary["vehicles"]
        == count
    )


def test_a_stopped_plan_resumes_with_its_roster(chosen, tmp_path, monkeypatch):
    real = plan_job.write_checkpoint

    def stop(path, identity, state):
        real(path, identity, state)
        if state.step == 3:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(plan_job, "write_checkpoint", stop)
        planner.plan_schedule(config(), out=tmp_path)
    assert len(read_checkpoint(tmp_path / "checkpoint.json")[1].best.roster) == 5
    resumed = planner.plan_schedule(config(), out=tmp_path, resume=True, jobs=1)
    assert resumed.roster.equals(chosen.roster) and resumed.schedule.equals(chosen.schedule)


@pytest.mark.parametrize(
    ("vehicles", "message"),
    [
        ({"min": 5, "max": 3}, "5 is above the max of 3. Swap them"),
        ({"min": 1}, "costs nothing, and there is no limit.*Give a max, or cost.day"),
        ({"min": 0, "max": 0}, "no day is open with a vehicle"),
        ({"Mon": {"least": 1}, "default": 2}, "fleet.vehicles.Mon.least: unknown key"),
        ({"min": -1, "max": 2}, "must be at least 0"),
    ],
)
def test_an_impossible_range_is_refused(vehicles, message):
    with pytest.raises(planner.InputError, match=message):
        planner.check_config(config({"vehicles": vehicles}))

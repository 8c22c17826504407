"""`plan --week`, the calendar and cycles, from the config to the plan's files."""

import datetime as dt
import json

import pandas as pd
import pytest

import planner
from planner.jobs.cli import run
from tests import region
from tests.dated_simulator import simulate_dates

BRIEF = {"effort": 0.03, "final_scenarios": 30, "final_rounds": 100}
MONDAY = region.MONDAY + dt.timedelta(weeks=20)
TWICE = {"width": "4h", "visits": 2}


def plan(week=MONDAY, calendar=None, every=1, **options):
    config = region.config(every, search=BRIEF, windows=TWICE, calendar=calendar)
    return planner.plan_schedule(config, week=week, write="out" in options, **options)


def rows(table):
    if "date" in table:
        table = table.assign(day=pd.to_datetime(table["date"]).dt.strftime("%a"))
    return set(table[["zone", "day", "start", "end"]].itertuples(index=False, name=None))


@pytest.fixture(scope="module")
def ordinary():
    return plan()


def test_an_ordinary_week_offers_the_standing_timetable(ordinary):
    assert list(ordinary.dates) == ["zone", "date", "start", "end"]
    assert rows(ordinary.dates) == rows(ordinary.schedule)
    assert ordinary.dates["date"].between(str(MONDAY), str(MONDAY + dt.timedelta(4))).all()


@pytest.mark.parametrize("week", ["2026-W22", "2026-05-31", dt.datetime(2026, 5, 27, 9)])
def test_no_later_order_can_change_a_weeks_plan(ordinary, week):
    orders = region.config()["demand"]["orders"]
    before, later = orders[orders["date"] < MONDAY], orders[orders["date"] >= MONDAY]
    odd = later.assign(zone=later["zone"].str.lower() + "x" * (week == "2026-W22"), x=900)
    other = before if week == "2026-05-31" else pd.concat([odd, before, odd.assign(y=1)])
    found = plan(week, overrides={"demand.orders": other})
    assert found.schedule.equals(ordinary.schedule) and found.dates.equals(ordinary.dates)
    assert found.summary["cost"] == ordinary.summary["cost"]


def test_a_holiday_moves_only_its_own_zones_and_not_the_standing_timetable(ordinary):
    found = plan(calendar={"holidays": "US"})
    assert found.schedule.equals(ordinary.schedule)
    usual, offered = rows(found.schedule), rows(found.dates)
    lost = {row for row in usual if row[1] == "Mon"}
    assert lost and usual - offered == lost
    assert sorted(row[0] for row in offered - usual) == sorted(row[0] for row in lost)
    assert found.summary["week"]["closed"] == {"2026-05-25": "Memorial Day"}
    assert found.summary["standing"]["cost"] == ordinary.summary["cost"]
    assert "Memorial Day" in found._repr_html_()
    opened = plan(calendar={"holidays": "US", "open": [MONDAY]})
    assert opened.dates.equals(ordinary.dates)


def test_vans_in_the_workshop_move_only_zones_of_that_day():
    four = {"fleet.vehicles": 4, "demand.scale": 3}
    found = plan(calendar={"vehicles": {MONDAY + dt.timedelta(2): 1}}, overrides=four)
    usual, offered = rows(found.schedule), rows(found.dates)
    assert {row[1] for row in usual - offered} == {"Wed"}
    assert sorted(row[0] for row in offered) == sorted(row[0] for row in usual)


def test_a_promotion_scales_the_weeks_figures_alone(ordinary):
    found = plan(calendar={"scale": {"2026-W22": 1.4}})
    assert found.schedule.equals(ordinary.schedule) and found.dates.equals(ordinary.dates)
    assert found.summary["orders"]["mean"] == pytest.approx(
        1.4 * ordinary.summary["orders"]["mean"]
    )


def test_a_zone_with_no_open_day_is_named_and_counts_as_unserved():
    only = {"zones.NE": {"days": ["Mon"], "visits": 1}, "booking.caps": "day"}
    found = plan(calendar={"closed": [MONDAY]}, overrides=only)
    assert "NE" not in set(found.dates["zone"]) and found.dates["day_cap"].min() > 0
    assert any("no open day: NE" in warning for warning in found.summary["warnings"])
    assert found.summary["unserved"]["mean"] > 15


def test_a_cycle_saves_distance_and_costs_waiting_as_the_plain_simulator_finds():
    fresh, told = region.weeks(24, seed=7), {}
    for every in (1, 2):
        config = region.config(every, search=BRIEF | {"final_rounds": 400})
        found = planner.plan_schedule(config, write=False)
        plain, told[every] = (
            simulate_dates(config, found.schedule, fresh, rounds=400),
            found.summary,
        )
        assert told[every]["distance"]["mean"] == pytest.approx(plain["distance"].mean(), rel=0.05)
        wait = plain["wait"].sum() / plain["orders"].sum()
        assert told[every]["wait_days"]["mean"] == pytest.approx(wait, rel=0.05)
    assert told[2]["distance"]["mean"] < 0.8 * told[1]["distance"]["mean"]
    scored = planner.evaluate_schedule(region.config(search=BRIEF), found, write=False).summary
    assert scored["distance"]["mean"] == pytest.approx(told[2]["distance"]["mean"], rel=0.05)


def test_a_dated_week_of_a_cycle_has_the_zones_whose_turn_it_is():
    found = plan(calendar={"first_week": MONDAY - dt.timedelta(7)}, every=2)
    due = found.schedule[found.schedule["week"] != 1]
    assert rows(found.dates) == rows(due) and len(due) < len(found.schedule)


def test_the_cron_line_starts_each_week_from_the_last_and_keeps_its_dates(town, tmp_path):
    def week(name):
        runs = tmp_path / "runs"
        flags = [
            "--week",
            name,
            "--from",
            runs,
            "--max-changes",
            0,
            "--out",
            runs / name,
            "--resume",
        ]
        assert run(["plan", town, *flags, "--set", "calendar.closed=[2025-03-04]"]) == 0
        return planner.open_run(runs / name)

    first, second, again = week("2025-W10"), week("2025-W11"), week("2025-W11")
    assert first.summary["replan"] is None and second.schedule.equals(first.schedule)
    assert again.summary["finished"] == second.summary["finished"]
    bookings = planner.Bookings(town, second.folder, overrides={"booking.horizon": 14})
    for zone in set(first.schedule["zone"]):
        slots = bookings.offer({"zone": zone, "x": 1, "y": 1}, "2025-03-02")
        planned = pd.concat([first.dates, second.dates]).query("zone == @zone")
        assert [(str(s.date), s.start) for s in slots] == list(
            zip(planned["date"], planned["start"], strict=True)
        )


def test_next_is_the_week_after_this_one_and_an_old_history_is_warned_of(town, tmp_path):
    assert run(["plan", town, "--week", "next", "--out", tmp_path / "run"]) == 0
    summary = json.loads((tmp_path / "run/summary.json").read_text())
    ahead = dt.date.fromisoformat(summary["week"]["monday"]) - dt.date.today()
    assert ahead.days == 7 - dt.date.today().weekday()
    assert any("weeks before the week of" in w and "demand.until" in w for w in summary["warnings"])


@pytest.mark.parametrize(
    ("week", "settings", "message"),
    [
        ("2026-02-30", {}, "--week: '2026-02-30' is not a week"),
        ("2027-W53", {}, "2027 has no week 53"),
        ("2020-W01", {}, "no order is from before the week of 2019-12-30"),
        (MONDAY, {"calendar.closed": "2026-W22"}, "every day of the week of Mon 25 May 2026"),
        (MONDAY, {"calendar.closed": "[2026-13-01]"}, "calendar.closed: there is no date"),
        (MONDAY, {"calendar.closed": "2026-05-09 to 2026-05-01"}, "must run forwards"),
        (MONDAY, {"calendar.holidays": "XX"}, "calendar.holidays: 'XX' is not a country"),
        (MONDAY, {"calendar.holidays": "US-QQ"}, "US has no subdivision 'QQ'.*IL"),
        (MONDAY, {"calendar.first_week": "2026-05-27"}, "not a Monday.*2026-05-25"),
        (MONDAY, {"calendar.vehicles.2026-05-30": 1}, "Sat 30 May 2026 is not on an open day"),
        (MONDAY, {"calendar.vehicles": "{2026-05-26: {van: 1}}"}, "no type 'van'"),
        (MONDAY, {"calendar": "{holidays: US, vehicles: {2026-05-25: 1}}"}, "Memorial Day. Add it"),
        (MONDAY, {"calendar": "{open: 2026-05-25, closed: 2026-05-25}"}, "also under closed"),
        (MONDAY, {"zones.NE.every": 5}, "every: this must be at most 4"),
        (MONDAY, {"zones.NE.every": 3, "zones.SE.every": 2}, "only after 6 weeks"),
        (MONDAY, {"zones.NE.every": 2, "search.method": "paper"}, "plans a single week"),
    ],
)
def test_bad_input_names_its_cure(week, settings, message):
    with pytest.raises(planner.InputError, match=message):
        plan(week, overrides=settings)

"""Offers, routes by date and every export follow the calendar, a cycle and a plan's dates."""

import datetime as dt
import json
import shutil
from pathlib import Path
from zoneinfo import ZoneInfo

import icalendar
import jsonschema
import openpyxl
import pandas as pd
import pytest
from dateutil import rrule

import planner
from planner.io.schedules.schedule_file import read_schedule

FIELD = Path(__file__).parents[2] / "field"
ORDER = {"order_id": "1", "zone": "A", "x": 1, "y": 1}


def checkout(case, store=None, **overrides):
    folder = FIELD / case
    return planner.Bookings(
        folder / "config.yaml", folder / "schedule.csv", store, overrides=overrides
    )


def days(slots):
    return [slot.date.day for slot in slots]


def test_a_closed_date_is_not_offered_or_booked():
    bookings = checkout("holiday-date")
    assert days(bookings.offer(ORDER, "2027-01-03")) == [4, 8, 11, 13, 15]
    with pytest.raises(planner.SlotTaken, match="closed"):
        bookings.book(ORDER, {"date": "2027-01-06", "start": "09:00", "end": "12:00"})
    christmas = checkout("holiday-date", **{"calendar.holidays": "NL"})
    assert days(christmas.offer(ORDER, "2026-12-20")) == [21, 23, 28, 30]


@pytest.mark.parametrize(
    ("case", "today", "first"),
    [
        ("cutoff-hour", dt.datetime(2027, 1, 3, 23, 30), 6),
        ("cutoff-hour", dt.datetime(2027, 1, 3, 17, 59), 4),
        ("cutoff-hour", "2027-01-03T17:00Z", 6),
        ("cutoff-hour", "2027-01-03", 4),
        ("clock-dropped", dt.datetime(2027, 1, 4, 16), 6),
        ("clock-dropped", pd.Timestamp("2027-01-04 07:30"), 4),
        ("clock-dropped", dt.datetime(2027, 1, 4, 2, 30, tzinfo=ZoneInfo("America/New_York")), 6),
    ],
)
def test_the_time_of_ordering_counts_against_the_cutoff(case, today, first):
    bookings = checkout(case)
    assert days(bookings.offer(ORDER, today))[0] == first
    if first > 4:
        with pytest.raises(planner.SlotTaken, match="past its cut-off"):
            bookings.book(ORDER, {"date": "2027-01-04", "start": "09:00", "end": "12:00"}, today)


def test_a_same_day_cutoff_leaves_only_windows_that_have_not_begun():
    bookings = checkout("clock-dropped", **{"booking.cutoff": "14:00"})
    assert days(bookings.offer(ORDER, "2027-01-04 10:00"))[0] == 6
    assert days(bookings.offer(ORDER, "2027-01-08 10:00"))[0] == 8


def test_a_date_that_is_closed_later_keeps_its_bookings_and_says_so(tmp_path, caplog):
    slot = {"date": "2099-01-07", "start": "09:00", "end": "12:00"}
    with checkout("holiday-date", tmp_path / "store") as bookings:
        bookings.book(ORDER, slot)
    with checkout("holiday-date", tmp_path / "store", **{"calendar.closed": slot["date"]}) as later:
        assert "2099-01-07 is closed, but has 1 accepted order" in caplog.text
        assert [(o["order_id"], o["routed"]) for o in later.orders(slot["date"])] == [("1", False)]
        with pytest.raises(planner.PlannerError, match="stay booked"):
            later.routes(slot["date"])
    with checkout("holiday-date", tmp_path / "store") as reopened:
        assert reopened.orders(slot["date"])[0]["routed"]


def test_a_dates_own_fleet_holds_in_offers_and_routes():
    more = {"calendar.vehicles.2027-01-04": 2}
    bookings = checkout("holiday-date", **more)
    for number in range(6):
        bookings.book(ORDER | {"order_id": number}, bookings.offer(ORDER, "2027-01-03")[0])
    assert len(bookings.orders("2027-01-04")) == 6
    orders = pd.DataFrame({"order_id": range(6), "x": 1, "y": range(6)})

    def route(date):
        config = FIELD / "holiday-date/config.yaml"
        return planner.route_day(
            orders.assign(date=date), config=config, overrides=more, write=False
        )

    assert [route(date).summary["served"] for date in ("2027-01-04", "2027-01-11")] == [6, 3]
    with pytest.raises(planner.InputError, match="Wed 6 Jan 2027, which is closed"):
        route("2027-01-06")


def occurrences(path, until):
    found = set()
    for event in icalendar.Calendar.from_ical(path.read_bytes()).walk("VEVENT"):
        lines = event.to_ical().decode().splitlines()
        rules = "\n".join(line for line in lines if line.startswith(("RRULE", "EXDATE")))
        first = event.decoded("dtstart")
        times = (
            rrule.rrulestr(rules, dtstart=first).between(first, until, True) if rules else [first]
        )
        found |= {(str(event["summary"]).removeprefix("Deliveries: "), time) for time in times}
    return found


def test_east_and_west_take_alternate_wednesdays_in_the_plan_the_offers_and_the_calendar(tmp_path):
    config = FIELD / "fortnightly/config.yaml"
    plan = planner.plan_schedule(config, overrides={"search.effort": 0.05}, write=False)
    assert sorted(plan.schedule["week"]) == [1, 2] and set(plan.schedule["every"]) == {2}
    bookings = checkout("fortnightly", **{"booking.horizon": 28})
    offers = {
        z: days(bookings.offer({"zone": z, "x": 9, "y": 0}, "2027-01-03")) for z in ("East", "West")
    }
    assert offers == {"East": [6, 20], "West": [13, 27]}
    assert days(checkout("fortnightly").offer({"zone": "West", "x": 9, "y": 0}, "2027-01-03")) == [
        13
    ]
    paths = planner.export_schedule(
        config.with_name("schedule.csv"), first_date=dt.date(2027, 1, 1), out=tmp_path
    )
    events = occurrences(paths["ics"], dt.datetime(2027, 1, 31))
    assert events == {(z, dt.datetime(2027, 1, day, 8)) for z in offers for day in offers[z]}
    day = pd.DataFrame({"order_id": [1, 2], "zone": ["East", "West"], "x": [9, -9], "y": 0})
    options = {"config": config, "schedule": config.with_name("schedule.csv"), "write": False}
    routed = planner.route_day(day.assign(date="2027-01-13"), **options)
    assert list(routed.unserved["reason"]) == ["zone East is not offered in this week"]
    with pytest.raises(planner.InputError, match="repeats after 2 weeks"):
        planner.route_day(day, day="Wed", **options)


@pytest.fixture
def folder(tmp_path):
    shutil.copy(FIELD / "holiday-date/config.yaml", tmp_path)
    with (tmp_path / "config.yaml").open("r+") as file:
        text = file.read().replace("{closed:", "{holidays: NL, closed:")
        file.seek(0)
        file.write(text.replace("horizon: 14", 'horizon: 140, cutoff: "17:00"'))
    (tmp_path / "schedule.csv").write_text(
        "zone,day,start,end,week,every\n"
        "A,Mon,09:00,12:00,,1\nA,Wed,09:00,12:00,1,2\nB,Wed,10:00,13:00,3,4\nB,Wed,10:00,13:00,2,2\n"
    )
    (tmp_path / "dates.csv").write_text(
        "zone,date,start,end\nA,2027-01-04,09:00,12:00\nA,2027-01-07,14:00,17:00\n"
    )
    (tmp_path / "caps.csv").write_text("day,zone,start,cap,week\nMon,A,09:00,7,\nWed,,,9,2\n")
    return tmp_path


def test_every_export_gives_the_dates_that_the_checkout_offers(folder, root):
    bookings, first = planner.Bookings(folder / "config.yaml", folder), dt.date(2027, 1, 4)
    offered = {
        (zone, dt.datetime.combine(slot.date, dt.time.fromisoformat(slot.start)))
        for zone in "AB"
        for slot in bookings.offer(ORDER | {"zone": zone}, "2027-01-03")
    }
    assert ("A", dt.datetime(2027, 1, 7, 14)) in offered
    assert ("A", dt.datetime(2027, 3, 29, 9)) not in offered  # Easter Monday
    paths = planner.export_schedule(folder, to=["ics", "json", "slots", "xlsx"], first_date=first)
    assert occurrences(paths["ics"], dt.datetime(2027, 5, 24)) == offered

    content = json.loads(paths["json"].read_text())
    jsonschema.validate(content, json.loads((root / "docs/schedule.schema.json").read_text()))
    assert content["cutoff"] == {"days_before": 1, "time": "17:00"}
    from_json = set()
    for date in (first + dt.timedelta(day) for day in range(140)):
        week = (date - dt.date.fromisoformat(content["first_week"])).days // 7
        for zone, windows in content["dates"].get(str(date), content)["zones"].items():
            due = [w for w in windows if week % w.get("every", 1) + 1 == w.get("week", 1)]
            starts = [w["start"] for w in due if w["day"] == f"{date:%a}"]
            from_json |= {(zone, dt.datetime.fromisoformat(f"{date} {time}")) for time in starts}
    assert from_json == offered

    slots, special = (pd.read_csv(paths[name]) for name in ("slots", "slot-dates"))
    assert list(slots["cutoff"].unique()) == ["Sun 17:00", "Tue 17:00"]
    from_slots = {
        (row.zone, time)
        for row in slots.itertuples()
        for time in pd.date_range(
            f"{row.first_date} {row.start}", "2027-05-24", freq=f"{7 * row.every}D"
        )
    }
    for row in special[special["date"].between("2027-01-04", "2027-05-23")].itertuples():
        slot = row.zone, pd.Timestamp(f"{row.date} {row.hours[:5]}")
        (from_slots.remove if row.change in ("closed", "dropped") else from_slots.add)(slot)
    assert from_slots == offered
    assert list(slots.query("zone == 'B'")["day_cap"].fillna(0)) == [9, 0, 0]


def test_a_cycle_comes_back_from_either_sheet_of_the_workbook(folder):
    path = planner.export_schedule(folder, to=["xlsx"], first_date=dt.date(2027, 1, 4))["xlsx"]
    assert read_schedule(path) == read_schedule(folder)
    book = openpyxl.load_workbook(path)
    assert ("A", "2027-01-06", "09:00-12:00", "closed") in [row[:4] for row in book["Dates"].values]
    book["Timetable"]["C2"] = "08:00-11:00 (even)"
    book.save(path)
    assert str(read_schedule(path).windows["A"][1]) == "Wed 08:00-11:00 (week 2 of 2)"


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ([("odd", ""), ("evn", "")], "row 3: week is 'evn'"),
        ([("3", "2"), ("", "")], "row 2: the window is offered in one week of 2"),
        ([("", "2"), ("", "")], "Give that week in `week`"),
        ([("1", "2"), ("1", "3")], "only after 6 weeks"),
        ([("1", "2"), ("3", "4")], "which overlap"),
    ],
)
def test_a_faulty_cycle_names_its_row(tmp_path, cells, message):
    lines = [f"A,Wed,09:00,12:00,{week},{every}\n" for week, every in cells]
    (tmp_path / "schedule.csv").write_text("zone,day,start,end,week,every\n" + "".join(lines))
    with pytest.raises(planner.InputError, match=message):
        read_schedule(tmp_path)


def test_a_week_column_that_is_no_cycle_still_opens_as_weekly(tmp_path, caplog):
    (tmp_path / "schedule.csv").write_text("zone,day,start,end,Week\nA,Wed,09:00,12:00,37\n")
    assert read_schedule(tmp_path).weeks == 1 and "'Week' looks like a week" in caplog.text

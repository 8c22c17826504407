"""A day's rules also hold where a week is scored, and where orders are booked."""

import datetime as dt

import pandas as pd
import pytest

import planner
from planner.model.errors import InputError

MONDAYS = pd.date_range("2026-01-05", periods=8, freq="7D")
SCHEDULE = pd.DataFrame({"zone": ["Z"], "day": "Mon", "start": "08:00", "end": "17:00"})


def config(fleet, **columns):
    """Every week has the same two orders, 10 to the east and 20 to the west."""
    week = pd.DataFrame({"zone": "Z", "x": [10, -20], "y": 0, "size": 10, **columns})
    history = pd.concat([week.assign(date=date) for date in MONDAYS], ignore_index=True)
    return {
        "days": "Mon",
        "depot": {"x": 0, "y": 0, "opens": "08:00", "closes": "18:00"},
        "fleet": {"vehicles": 1, "capacity": 100} | fleet,
        "windows": {"width": "9h", "visits": 1},
        "demand": {"orders": history, "until": "2026-02-01", "service": 10},
        "travel": {"speed": 60, "detour": 1},
        "costs": {"unserved": 100},
    }


def replayed(settings):
    summary = planner.evaluate_schedule(settings, SCHEDULE, replay=True, write=False).summary
    return [summary[name]["mean"] for name in ("cost", "distance", "unserved")]


@pytest.mark.parametrize(
    ("fleet", "columns", "figures"),
    [
        ({}, {}, [60, 60, 0]),
        ({}, {"pickup": 60}, [120, 20, 1]),
        ({}, {"pickup": 60, "priority": ["", "high"]}, [140, 40, 1]),
        ({}, {"penalty": [100, 30]}, [50, 20, 1]),
        ({"max_distance": 50}, {}, [120, 20, 1]),
        ({"cost": {"distance": 0.5}}, {}, [30, 60, 0]),
        ({"cost": {"hour": 6}, "break": {"length": 30, "after": 60}}, {}, [71, 60, 0]),
    ],
)
def test_a_week_is_scored_by_them(fleet, columns, figures):
    assert replayed(config(fleet, **columns)) == pytest.approx(figures, abs=1e-3)


def test_a_past_order_that_fits_no_vehicle_is_split():
    settings = config({"reload": 5}, size=[150, 10])
    assert replayed(settings)[2] == 1
    settings["demand"]["split"] = True
    assert replayed(settings) == pytest.approx([80, 80, 0])


def test_exact_refuses_them_by_name():
    with pytest.raises(InputError, match=r"max_distance.*pickup"):
        planner.plan_schedule(config({"max_distance": 90}, pickup=1), exact=True, write=False)


def test_a_night_is_planned_booked_and_exported(tmp_path):
    settings = config({})
    settings["depot"] |= {"opens": "21:00", "closes": "04:00"}
    settings["windows"] |= {"width": "3h", "opens": "23:00", "closes": "02:00"}
    plan = planner.plan_schedule(settings, out=tmp_path, time_limit=2)
    assert plan.schedule[["start", "end"]].to_numpy().tolist() == [["23:00", "26:00"]]
    paths = planner.export_schedule(tmp_path, first_date=dt.date(2027, 3, 1))
    assert "DTEND:20270302T020000" in paths["ics"].read_text()
    assert (
        planner.evaluate_schedule(settings, paths["xlsx"], write=False).summary["unserved"]["mean"]
        < 0.01
    )
    bookings, order = (
        planner.Bookings(settings, tmp_path),
        {"order_id": "A", "zone": "Z", "x": 1, "y": 1},
    )
    slot = bookings.offer(order)[0]
    bookings.book(order, slot)
    assert [each["end"] for each in bookings.orders(slot.date)] == ["26:00"]


def test_live_offers_count_pickups_and_refuse_to_split(tmp_path):
    settings = config({"vehicles": 1})
    order = {"zone": "Z", "x": 5, "y": 0, "size": 1, "pickup": 60}
    first = planner.Bookings(settings, SCHEDULE, store=tmp_path / "store")
    slot = first.offer(order)[0]
    first.book(order | {"order_id": "A"}, slot)
    later = planner.Bookings(settings, SCHEDULE, store=tmp_path / "store")
    assert slot.date not in [each.date for each in later.offer(order)]
    assert slot.date in [each.date for each in later.offer(order | {"pickup": 40})]
    settings["demand"]["split"], settings["fleet"]["vehicles"] = True, 2
    with pytest.raises(InputError, match=r"demand.split does not apply to live offers"):
        planner.Bookings(settings, SCHEDULE).offer(order | {"size": 150})

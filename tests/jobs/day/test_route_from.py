"""`route --from` fits a changed day into routes that exist."""

import pandas as pd
import pytest

import planner
from planner.io.runs.stored_day import minutes
from planner.model.errors import InputError


def route(orders, settings, previous=None, **options):
    return planner.route_day(orders, config=settings, previous=previous, write=False, **options)


def vehicles(run):
    return run.routes.query("kind == 'order'").set_index("order_id")["vehicle"]


def plus(orders, *rows):
    return pd.concat([orders, pd.DataFrame(rows).assign(date="2027-03-02")], ignore_index=True)


def changes(run):
    return sorted(map(tuple, run.changes.to_numpy()))


def test_an_unchanged_day_keeps_its_routes(settings, forty):
    settings["fleet"] |= {"break": {"length": 20, "after": 120}, "reload": 10, "vehicles": 2}
    first = route(forty, settings)
    again = route(forty[::-1], settings, first, seed=5)
    assert {"break", "reload"} <= set(first.routes["kind"]) and changes(again) == []
    columns = ["vehicle", "order_id", "kind", "start"]
    pd.testing.assert_frame_equal(again.routes[columns], first.routes[columns])


def test_new_changed_and_cancelled_orders_keep_every_promise(settings, forty, tmp_path):
    first = route(forty, settings)
    told = planner.promise_windows(first, out=tmp_path / "told")
    orders = plus(forty[1:], {"order_id": "N", "x": 3, "y": 4, "size": 9})
    orders.loc[orders["order_id"] == "A1", "size"] = 5
    run, was = route(orders, settings, tmp_path / "told"), vehicles(first)
    assert changes(run) == [
        ("A0", "cancelled", was["A0"], ""),
        ("A1", "size", "9", "5"),
        ("N", "added", "", vehicles(run)["N"]),
    ]
    promised = told.promises.set_index("order_id").drop("A0")
    starts = run.routes.set_index("order_id")["start"][promised.index].map(minutes)
    assert starts.between(promised["start_min"] - 0.01, promised["end_min"] + 0.01).all()
    for options in ({"coverage": 0.5}, {"method": "fixed", "width": 120}):
        later = planner.promise_windows(run, write=False, **options).promises.set_index("order_id")
        assert later.loc[promised.index, ["start", "end"]].equals(promised[["start", "end"]])
        assert "N" in later.index


def test_one_order_moves_where_that_makes_room(settings):
    settings["fleet"]["vehicles"] = 2
    rows = {"order_id": list("ABCD"), "x": [10, 11, -10, -11], "y": 0, "size": [50, 20, 50, 20]}
    orders = pd.DataFrame(rows).assign(date="2027-03-02")
    first = route(orders, settings, overrides={"fleet.capacity": 70})
    run = route(plus(orders, {"order_id": "N", "x": 0, "y": 5, "size": 50}), settings, first)
    assert run.summary["changes"] == {"moved": 1, "added": 1} and run.summary["served"] == 5


def test_a_new_vip_that_fits_nowhere_drops_no_old_order(settings, forty, caplog):
    settings["fleet"]["vehicles"] = 4
    first = route(forty, settings)
    vip = {"order_id": "N", "x": 0, "y": 1, "size": 60, "priority": "VIP"}
    run = route(plus(forty, vip), settings, first)
    assert changes(run) == [("N", "unserved", "", "")] and "fit nowhere" in caplog.text
    assert "capacity" in run.unserved["reason"][0]
    assert changes(route(plus(forty, vip), settings, run)) == []


def test_a_vehicle_that_has_gone_hands_its_orders_over(settings, forty):
    settings["fleet"] = {
        "capacity": 100,
        "types": {"own": {"vehicles": 4}, "hired": {"vehicles": 1, "cost": {"fixed": 500}}},
    }
    first = route(forty, settings)
    run = route(forty, settings, first, overrides={"fleet.types.own.vehicles": 3})
    assert set(run.changes["from"]) == {"own-4"} and run.summary["served"] == 40


def test_orders_with_no_id_are_known_by_their_place(settings, forty):
    orders = forty.drop(columns="order_id")
    run = route(orders.drop(index=3).reset_index(drop=True), settings, route(orders, settings))
    assert run.summary["changes"] == {"cancelled": 1}


def test_an_order_that_asks_for_other_hours_loses_its_promise(settings, forty):
    told = planner.promise_windows(route(forty, settings), write=False)
    run = route(forty.assign(earliest=["16:00"] + [""] * 39), settings, told)
    assert [change[1] for change in changes(run) if change[0] == "A0"][-2:] == [
        "promise lifted",
        "window",
    ]
    assert run.routes.set_index("order_id").loc["A0", "start"] >= "16:00"


def test_the_wrong_run_is_refused(settings, forty, tmp_path):
    first = route(forty, settings)
    with pytest.raises(InputError, match="routes of 2027-03-02, and the orders are for 2027-03-03"):
        route(forty.assign(date="2027-03-03"), settings, first)
    with pytest.raises(InputError, match="no day's routes"):
        route(forty, settings, tmp_path)
    with pytest.raises(InputError, match="--from keeps the routes"):
        route(forty, settings, first, risk="lateness")

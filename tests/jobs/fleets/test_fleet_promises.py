"""`promise`, `update` and `fit` with breaks, reloads and traffic by hour."""

import numpy as np
import pandas as pd
import pytest

import planner
from tests.rich_town import day_orders, drive, driven_starts


@pytest.mark.parametrize("arrivals", ["auto", "sampling", "normal"])
def test_promises_hold_in_a_plain_simulation(rich_routes, arrivals):
    promises = planner.promise_windows(
        rich_routes, round=0, arrivals=arrivals, write=False
    ).promises
    rng = np.random.default_rng(0)
    starts = driven_starts(rich_routes.routes, day_orders(), lambda: rng.normal(1, 0.25, 20_000))
    assert set(promises["order_id"]) == set(starts)
    for row in promises.itertuples():
        kept = (row.start_min - 1e-3 <= starts[row.order_id]) & (
            starts[row.order_id] <= row.end_min + 1e-3
        )
        assert kept.mean() == pytest.approx(row.on_time, abs=0.1 if arrivals == "normal" else 0.02)


@pytest.mark.parametrize("method", ["optimal", "uniform", "fixed", "robust"])
def test_every_method_promises_the_orders_alone(rich_routes, method):
    width = 30 if method in ("fixed", "robust") else None
    run = planner.promise_windows(rich_routes, method=method, width=width, write=False)
    starts = driven_starts(rich_routes.routes, day_orders())
    assert len(run.promises) == 40
    for row in run.promises.itertuples():
        assert row.start_min - 6 <= starts[row.order_id] <= row.end_min + 6


def test_updates_hold_across_breaks(rich_routes):
    run = planner.promise_windows(rich_routes, round=0, simulate=300, write=False)
    static, updated = (run.summary["simulation"][kind] for kind in ("static", "updated"))
    assert updated["on_time"] > static["on_time"] - 0.04
    assert updated["mean_width"] < static["mean_width"]


PLAIN = pd.DataFrame(
    {
        "vehicle": "1",
        "order_id": ["", "A", "", "B"],
        "start": ["11:00", "", "11:45", ""],
        "leg_mean": [None, 20, None, 10],
        "leg_sd": [None, 1, None, 1],
        "service": [None, 5, 30, 5],
        "kind": ["depot", "order", "break", "order"],
    }
)


def test_a_break_from_other_software_keeps_its_start(caplog):
    run = planner.promise_windows(PLAIN, round=0, write=False)
    assert list(run.promises["expected_min"]) == pytest.approx([680, 745], abs=0.1)
    live = planner.LiveWindows(run, notice=30)
    assert live.update([("1", "A", "11:58")], now="12:00") == []
    (update,) = live.update(now="12:15")
    assert (update.order_id, (update.start + update.end) / 2) == ("B", pytest.approx(758, abs=0.5))
    live.update([("1", "B", "12:44")], now="12:45")
    assert live.unreported == []
    assert "should have left" not in caplog.text


def test_a_later_departure_meets_the_rush_hour(route):
    run = route({"x": [30]}, travel={"by_hour": {"16:00": 2}, "spread": 0.01})
    for depart, expected in ("08:00", 510), ("15:50", 1000):
        promised = planner.promise_windows(run, depart=depart, write=False).promises
        assert promised["expected_min"].item() == pytest.approx(expected, abs=0.1)


def legs_driven(rush, trips=400):
    """Trips of eight legs, at a quarter's spread, from any time between 06:00 and 16:00."""
    rng = np.random.default_rng(0)
    clock, here, rows = rng.uniform(360, 960, trips), rng.uniform(0, 6, (2, trips)), []
    for _ in range(8):
        there = rng.uniform(0, 6, (2, trips))
        free = 2 * np.hypot(*(there - here)) * rng.gamma(16, 1 / 16, trips)
        taken = drive(clock, free) - clock if rush else free
        ends = dict(zip(("from_x", "from_y", "to_x", "to_y"), (*here, *there), strict=True))
        rows.append(pd.DataFrame({"trip": range(trips), "depart": clock, "minutes": taken, **ends}))
        clock, here = clock + taken + 5, there
    return pd.concat(rows)


def test_fit_learns_the_hours_and_promises_use_them(tmp_path):
    run = planner.fit_travel(legs_driven(rush=True), out=tmp_path / "fit")
    factor = {row["from"]: row["factor"] for row in run.summary["hours"]}
    assert factor["08:00"] / factor["12:00"] == pytest.approx(1.6, rel=0.06)
    assert factor["16:00"] / factor["12:00"] == pytest.approx(1.4, rel=0.06)
    assert run.summary["by_hour"]["08:00"] == pytest.approx(factor["08:00"], abs=0.01)
    assert run.summary["held_out"]["coverage"] == pytest.approx(0.9, abs=0.05)
    assert "Driving times by hour" in (run.folder / "report.html").read_text()
    routes = pd.DataFrame({"vehicle": "1", "order_id": ["", "A"], "x": [0, 5], "y": 0})
    for depart, taken in (480, 16), (720, 10):
        promised = planner.promise_windows(
            routes, travel_model=run.folder, depart=depart, write=False
        )
        assert promised.promises["expected_min"].item() - depart == pytest.approx(taken, rel=0.07)


def test_fit_finds_no_rush_hour_where_there_is_none():
    summary = planner.fit_travel(legs_driven(rush=False), write=False).summary
    assert summary["by_hour"] is None
    assert len(summary["hours"]) > 8

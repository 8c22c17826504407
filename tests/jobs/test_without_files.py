"""Mappings and DataFrames in, DataFrames out, and nothing written."""

import html
import os
import re
import sys
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from pandas.testing import assert_frame_equal

import planner
from planner import InputError

ZONES = ["02129", "NA", "=1+1"]
TABLES = ("schedule", "caps", "routes", "unserved", "promises", "comparison")
SETTINGS = {
    "days": ["Mon", "Tue"],
    "depot": {"x": 0, "y": 0, "opens": "08:00", "closes": "14:00"},
    "fleet": {"vehicles": 2, "capacity": 20},
    "windows": {"visits": 2},
    "travel": {"speed": 60, "spread": 0.2},
    "search": {"effort": 0.02, "replications": 1, "scenarios": 4, "final_scenarios": 4},
}


def some_orders(count):
    rng, zone = np.random.default_rng(count), np.arange(count) % 3
    return pd.DataFrame(
        {
            "order_id": [f"{number:03d}" for number in range(count)],
            "date": pd.Timestamp("2025-01-06") + pd.to_timedelta(np.arange(count) // 2, "D"),
            "zone": pd.Categorical.from_codes(zone, ZONES),
            "x": rng.uniform(0, 5, count) + 5 * zone,
            "y": rng.uniform(0, 5, count),
            "size": pd.array([None, 99, *[2] * (count - 2)], "Int64"),
            "service": pd.to_timedelta(rng.integers(300, 600, count), "s"),
        }
    )


HISTORY, TOMORROW = some_orders(56), some_orders(9).drop(columns="date")
CONFIG = SETTINGS | {"demand": {"orders": HISTORY}}


@contextmanager
def no_writes():
    """Work in /proc, which even root cannot write to, and hear of each write anywhere else."""
    writes, listening, before = [], [True], Path.cwd()

    def hear(event, args):
        opens = event == "open" and args[2] & (os.O_WRONLY | os.O_RDWR | os.O_CREAT)
        if listening and (opens or event in ("os.mkdir", "os.rename", "os.remove")):
            writes.append(str(args[0]))

    sys.addaudithook(hear)
    try:
        if sys.platform == "linux":
            os.chdir("/proc")
        yield
    finally:
        listening.clear()
        os.chdir(before)
    compiled = re.compile(r"__pycache__|kernels|^\d+$|^/dev/null$")
    assert [path for path in writes if not compiled.search(path)] == []


@pytest.fixture(scope="module")
def on_files(tmp_path_factory):
    home = tmp_path_factory.mktemp("files")
    HISTORY.to_csv(home / "orders.csv", index=False)
    TOMORROW.to_csv(home / "day.csv", index=False)
    config = home / "config.yaml"
    config.write_text(yaml.safe_dump(SETTINGS | {"demand": {"orders": "orders.csv"}}))
    week = planner.plan_schedule(config, out=home / "week", jobs=1)
    day = planner.route_day(
        home / "day.csv", config=config, schedule=week.folder, day="Tue", out=home / "day", jobs=1
    )
    return week, day, planner.promise_windows(day.folder / "routes.csv", out=home / "promises")


@pytest.fixture(scope="module")
def on_frames(on_files):
    with no_writes():
        week = planner.plan_schedule(CONFIG, write=False, jobs=1)
        day = planner.route_day(
            TOMORROW, config=CONFIG, schedule=week.schedule, day="Tue", write=False, jobs=1
        )
        return week, day, planner.promise_windows(day.routes, write=False)


def test_a_write_would_be_heard(tmp_path):
    with pytest.raises(AssertionError), no_writes():
        (tmp_path / "file").touch()


def test_the_chain_on_frames_gives_the_tables_of_the_chain_on_files(on_files, on_frames):
    has = [{"schedule"}, {"routes", "unserved"}, {"promises"}]
    for written, unwritten, names in zip(on_files, on_frames, has, strict=True):
        assert unwritten.folder is None
        opened = planner.open_run(written.folder)
        for run in (written, unwritten, opened, planner.Run(written.folder, written.summary)):
            assert {name for name in TABLES if getattr(run, name) is not None} == names
            for name in names:
                assert_frame_equal(getattr(run, name), getattr(written, name), check_exact=True)
                header = (written.folder / f"{name}.csv").read_text().splitlines()[0]
                assert list(getattr(run, name)) == header.split(",")
    week, day, promised = on_frames
    assert week.summary["cost"] == on_files[0].summary["cost"]
    assert set(week.schedule["zone"]) == set(ZONES)
    assert list(day.unserved["order_id"]) == ["001"]
    assert len(promised.promises) == 8 and promised.promises["on_time"].dtype == float
    assert_frame_equal(HISTORY, some_orders(56))


@pytest.mark.parametrize(
    "spoil",
    [
        lambda day: day.assign(size=[1, 1, 1, -2, 1, 1, 1, 1, 1]),
        lambda day: day.assign(x=[1, 2, 3, "far", 5, 6, 7, 8, 9]),
        lambda day: day.assign(earliest="09:00", latest=["10:00"] * 3 + ["08:00"] * 6),
        lambda day: day.drop(columns="y"),
    ],
)
def test_a_bad_frame_gets_the_error_of_its_file(spoil, tmp_path):
    frame, file, messages = spoil(TOMORROW), tmp_path / "day.csv", []
    frame.to_csv(file, index=False)
    for orders in (frame, file):
        with pytest.raises(InputError) as caught:
            planner.route_day(orders, config=SETTINGS, write=False)
        messages.append(str(caught.value).replace(str(file), "orders (DataFrame)"))
    assert messages[0] == messages[1].replace("row 5", "row 5 (index 3)")


def test_skipped_rows_are_named_by_their_index():
    orders = HISTORY.assign(x=HISTORY["x"].where(HISTORY.index != 30)).iloc[::-1]
    found = planner.check_config(SETTINGS, overrides={"demand.orders": orders})
    assert found["skipped"] == 1
    assert any("row 27 (index 30)" in note for note in found["notes"])


@pytest.mark.parametrize("more", [{"out": "week"}, {"resume": True}])
def test_nothing_that_needs_a_folder_goes_with_write_false(more):
    with pytest.raises(InputError, match="write=False uses no folder"):
        planner.plan_schedule(CONFIG, write=False, **more)


def test_a_written_plan_says_which_frame_it_was_made_from(tmp_path, on_frames):
    run = planner.plan_schedule(CONFIG, out=tmp_path, jobs=1)
    assert list(run.summary["inputs"]) == ["orders (DataFrame)"]
    with pytest.raises(InputError, match="the orders were a DataFrame"):
        planner.check_config(tmp_path / "config.yaml")
    again = {"config": tmp_path / "config.yaml", "out": tmp_path, "resume": True}
    assert planner.plan_schedule(**again, overrides={"demand.orders": HISTORY.copy()}) == run
    with pytest.raises(InputError, match="the data changed"):
        planner.plan_schedule(**again, overrides={"demand.orders": HISTORY.assign(y=1.5)})


def test_a_run_stands_in_for_what_it_made(on_files, on_frames, tmp_path):
    for number, (week, day, promised) in enumerate((on_files, on_frames)):
        with no_writes():
            scored = planner.evaluate_schedule(CONFIG, week, write=False, jobs=1)
            kept = planner.plan_schedule(CONFIG, previous=week, max_changes=0, write=False, jobs=1)
            again = planner.promise_windows(day, write=False)
        assert scored.summary["unscheduled"]["orders"] == 0
        assert_frame_equal(kept.schedule, week.schedule)
        assert_frame_equal(again.promises, promised.promises)
        planner.export_schedule(week, out=tmp_path / str(number))
    for name in ("schedule.json", "schedule.geojson"):
        assert (tmp_path / "0" / name).read_text() == (tmp_path / "1" / name).read_text()
    [path] = planner.export_schedule(week.schedule, to=["json"], out=tmp_path).values()
    assert path.read_text() == (tmp_path / "0" / "schedule.json").read_text()
    with pytest.raises(InputError, match="in no folder"):
        planner.export_schedule(week)
    with pytest.raises(InputError, match=r"This route run has no schedule\.csv"):
        planner.evaluate_schedule(CONFIG, day, write=False)


def test_updates_need_no_folder(on_files, on_frames):
    first = on_frames[2].promises.iloc[:1]
    now = float(first["end_min"].iloc[0]) + 10
    done = first[["vehicle", "order_id"]].assign(done=pd.Timedelta(minutes=int(now)))
    with no_writes():
        sent = [
            planner.update_windows(run, done, now=now, write=False).summary["sent"]
            for run in (on_files[2], on_frames[2])
        ]
        assert sent == [len(planner.LiveWindows(on_frames[2]).update(done, now=now))] * 2
    assert sent[0] > 0
    with pytest.raises(InputError, match="no log"):
        planner.update_windows(on_frames[2], done, now=now)


def test_a_travel_model_needs_no_folder(root, tmp_path):
    legs = pd.read_csv(root / "scenarios/legs.csv", nrows=60)
    stops = {"lat": legs["from_lat"][:3], "lon": legs["from_lon"][:3]}
    routes = pd.DataFrame({"vehicle": 1, "order_id": [None, "a", "b"], **stops})
    fits = planner.fit_travel(legs, write=False), planner.fit_travel(legs, out=tmp_path)
    runs = [planner.promise_windows(routes, travel_model=fit, write=False) for fit in fits]
    assert_frame_equal(runs[0].promises, runs[1].promises)
    assert len(runs[0].promises) == 2


def test_a_comparison_keeps_its_values_as_text():
    vary = {"fleet.vehicles": [1, 2]}
    with no_writes():
        run = planner.compare_variants(CONFIG, vary=vary, references=False, write=False, jobs=1)
    assert list(run.comparison["fleet.vehicles"]) == ["1", "2"]
    assert run.comparison["reference"].dtype == bool and run.comparison["cost"].dtype == float


def test_a_draft_from_a_frame_plans_that_frame(tmp_path):
    draft = planner.draft_config(HISTORY, out=tmp_path)
    found = planner.check_config(draft.path, overrides={"demand.orders": HISTORY})
    assert found["orders"] == draft.summary["orders"] == 56


def test_a_notebook_shows_the_report_apart_from_its_own_page(on_files):
    shown = planner.open_run(on_files[0].folder)._repr_html_()
    found = re.fullmatch(r'<iframe [^<>]*sandbox=[^<>]*srcdoc="([^"<>]*)"[^<>]*></iframe>', shown)
    assert html.unescape(found[1]) == (on_files[0].folder / "report.html").read_text()


def test_runs_of_the_first_release_open(root):
    week, day = (planner.open_run(root / "tests/formats/v1" / name) for name in ("plan", "route"))
    assert list(week.schedule.iloc[0]) == ["East", "Mon", "08:00", "10:00"]
    assert list(day.routes["order_id"]) == ["", "a", "b", "", "c"]
    assert week.routes is None and week._repr_html_() is None


def test_a_matrix_may_be_a_frame():
    pairs = [("depot", "000", 7, 70), ("000", "depot", 9, 90)]
    matrix = pd.DataFrame(pairs, columns=["from", "to", "minutes", "distance"])
    config = SETTINGS | {"travel": {"matrix": matrix}}
    run = planner.route_day(TOMORROW[:1], config=config, write=False, jobs=1)
    assert run.summary["distance"] == 160
    assert set(run.summary["inputs"]) == {"orders (DataFrame)", "matrix (DataFrame)"}


def test_settings_for_single_customers_may_be_a_frame():
    own = pd.DataFrame({"order_id": ["000", "nobody"], "service_level": 0.2})
    with pytest.raises(InputError, match=r"per_customer .* \(index 1\): there is no order nobody"):
        planner.route_day(TOMORROW, config=SETTINGS, risk="sri", per_customer=own, write=False)

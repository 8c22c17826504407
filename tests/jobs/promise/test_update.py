import json
import shutil

import pandas as pd
import pytest

from planner import InputError, LiveWindows, promise_windows
from planner.jobs.cli import run

STOPS = "".join(f"{van},{name},10,2.5\n" for van in "12" for name in ("=1+1", "02", *"cdefgh"))


@pytest.fixture(scope="module")
def promised(tmp_path_factory):
    folder = tmp_path_factory.mktemp("promised")
    (folder / "routes.csv").write_text("vehicle,order_id,leg_mean,leg_sd\n" + STOPS)
    promise_windows(folder / "routes.csv", depart="08:00", out=folder / "run")
    (folder / "routes.csv").unlink()
    return folder / "run"


@pytest.fixture
def folder(promised, tmp_path):
    return shutil.copytree(promised, tmp_path / "run")


@pytest.fixture
def update(folder, tmp_path):
    def call(rows, now, *flags, code=0):
        progress, out = tmp_path / "progress.csv", tmp_path / "out"
        progress.write_text("vehicle,order_id,done\n" + rows)
        assert run(["update", folder, progress, "--now", now, "--out", out, *flags]) == code
        return None if code else pd.read_csv(out / "updates.csv", dtype=str)

    return call


def test_each_customer_is_told_once_and_only_the_log_is_added(update, folder):
    before = {path.name: path.read_bytes() for path in folder.iterdir()}
    rows = "1,=1+1,08:20\n2,=1+1,08:10\n2,02,08:20\n"
    sent = update(rows, "08:20", "--notice", 15)
    assert sent[["vehicle", "order_id", "start", "end"]].to_numpy().tolist() == [
        ["1", "02", "08:25", "08:35"],
        ["1", "c", "08:30", "08:50"],
        ["2", "c", "08:25", "08:35"],
        ["2", "d", "08:30", "08:50"],
    ]
    assert update(rows, "08:20", "--notice", 15).empty
    assert update(rows, "08:20")["order_id"].tolist() == ["d", "e", "e", "f"]
    assert len(pd.read_csv(folder / "updates.csv")) == 8
    after = {path.name: path.read_bytes() for path in folder.iterdir()}
    assert after == before | {"updates.csv": after["updates.csv"]}


def test_a_name_like_a_formula_is_not_told_twice(update):
    assert "'=1+1" in update("", "08:01")["order_id"].tolist()
    assert update("", "08:01").empty


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("1,02,08:15\n1,z,08:20\n", "row 3: order 'z'"),
        ("9,c,08:20\n", "row 2: vehicle '9'"),
        ("1,c,09:20\n", "row 2: done is 09:20"),
        ("1,c,08:10\n1,c,08:15\n", "row 3"),
        ("1,c,soon\n", "row 2"),
    ],
)
def test_bad_progress_names_its_row_and_sends_nothing(update, folder, capsys, rows, words):
    update(rows, "08:20", code=2)
    assert words in capsys.readouterr().err
    assert not (folder / "updates.csv").exists()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"format": 1', '"format": 2', "Upgrade"),
        ('"leg_sd"', '"x"', "damaged"),
        ("}", "", "damaged"),
    ],
)
def test_a_damaged_or_newer_run_is_refused(update, folder, capsys, old, new, words):
    (folder / "live.json").write_text((folder / "live.json").read_text().replace(old, new))
    update("", "08:20", code=2)
    assert words in capsys.readouterr().err


def test_new_promises_in_the_same_folder_start_a_new_log(update, folder, tmp_path):
    first = update("", "08:01")
    (tmp_path / "routes.csv").write_text("vehicle,order_id,leg_mean,leg_sd\n" + STOPS)
    promise_windows(tmp_path / "routes.csv", depart="08:00", out=folder, overwrite=True)
    assert len(update("", "08:01")) == len(first) == len(pd.read_csv(folder / "updates-1.csv"))


def test_the_class_tells_everyone_once_through_a_day(folder):
    live, told = LiveWindows(folder), []
    names = ["=1+1", "02", *"cdefgh"]
    for minute in range(481, 580):
        stop, rest = divmod(minute - 480, 12)
        updates = live.update([] if rest else [(1, names[stop - 1], minute)], now=minute)
        told += [update for update in updates if update.vehicle == "1"]
    assert [update.order_id for update in told] == names
    assert all(update.start - update.sent <= 30 for update in told)
    assert not (folder / "updates.csv").exists()


def test_the_class_skips_those_already_told_and_survives_a_refused_call(update, folder):
    update("", "08:01", "--notice", 15)
    live = LiveWindows(folder, told=[("1", "c")])
    with pytest.raises(InputError, match="row 2"):
        live.update([("2", "h", "08:01"), ("1", "z", "08:01")], now="08:01")
    told = [(each.vehicle, each.order_id) for each in live.update(now="08:01")]
    assert told == [("1", "d"), ("2", "c"), ("2", "d")]


@pytest.mark.parametrize("furthest", ["c", "h"])
def test_a_stop_that_progress_skips_is_named_with_its_window(folder, caplog, furthest):
    live = LiveWindows(folder)
    done = [("1", name, "08:10") for name in ("=1+1", *"cdefgh"[: "cdefgh".index(furthest) + 1])]
    updates = live.update(done, now="08:30")
    promised = pd.read_csv(folder / "promises.csv", dtype=str).iloc[1]
    assert f"keep their windows: 02 ({promised['start']}-{promised['end']})" in caplog.text
    assert live.unreported == [("1", "02")]
    assert ("1", "02") not in [(each.vehicle, each.order_id) for each in updates]
    caplog.clear()
    live.update([("1", "02", "08:31")], now="08:31")
    assert not live.unreported and "not reported" not in caplog.text


def test_the_summary_lists_the_stops_that_progress_skips(update, tmp_path):
    update("1,=1+1,08:10\n1,c,08:30\n", "08:30")
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    assert summary["unreported"] == [{"vehicle": "1", "order_id": "02"}]

import errno
import hashlib
import json
import logging
import os
import shutil
from pathlib import Path

import numpy as np
import pytest

from planner import InputError, PlannerError
from planner.io.runs.run import start_run
from planner.io.runs.run_folder import read_summary


def write(out, files, command="plan", **options):
    with start_run(command, out, writes=files, seed=7, **options) as run:
        return run.finish(files, {})


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_summary_says_how_the_run_was_made(tmp_path):
    orders = tmp_path / "orders.csv"
    orders.write_bytes(b"abc")
    with start_run("plan", tmp_path / "a" / "b", seed=7) as run:
        run.record_inputs(orders, None)
        logging.getLogger("planner").warning("%d rows were skipped", 3)
        result = run.finish({"x.csv": "x"}, {"count": np.int64(2), "gap": float("nan")})
    summary = json.loads((result.folder / "summary.json").read_text())
    assert summary == result.summary
    assert (summary["format"], summary["seed"], summary["count"], summary["gap"]) == (1, 7, 2, None)
    assert summary["inputs"] == {str(orders): hashlib.sha256(b"abc").hexdigest()}
    assert summary["versions"]["numpy"] == np.__version__
    assert summary["warnings"] == ["3 rows were skipped"]
    assert set(contents(result.folder)) == {"x.csv", "summary.json"}


def test_runs_in_the_same_second_get_folders_of_their_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folders = {write(None, {"x.csv": "x"}).folder for _ in range(3)}
    assert [folder.parent for folder in folders] == [Path("runs")] * 3


def test_a_finished_run_is_replaced_only_when_asked(tmp_path):
    write(tmp_path, {"a.csv": "old", "b.csv": "old"})
    (tmp_path / "mine.txt").write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(InputError, match="--overwrite"):
        write(tmp_path, {"a.csv": "new"})
    assert contents(tmp_path) == before
    write(tmp_path, {"a.csv": "new"}, overwrite=True)
    assert set(contents(tmp_path)) == {"a.csv", "mine.txt", "summary.json"}
    assert (tmp_path / "a.csv").read_text() == "new"


def test_another_commands_outputs_are_kept(tmp_path):
    write(tmp_path, {"routes.csv": "routes"}, command="route")
    write(tmp_path, {"promises.csv": "promises"}, command="promise", overwrite=True)
    assert (tmp_path / "routes.csv").read_text() == "routes"


@pytest.mark.parametrize("resume", [False, True])
def test_a_users_own_file_is_not_replaced(tmp_path, resume):
    (tmp_path / "config.yaml").write_text("# mine")
    with pytest.raises(InputError, match=r"config\.yaml already exists"):
        write(tmp_path, {"config.yaml": "resolved"}, resume=resume)
    assert contents(tmp_path) == {"config.yaml": b"# mine"}


def test_two_runs_cannot_share_a_folder(tmp_path):
    with start_run("plan", tmp_path):
        for _ in range(2):  # The first refusal must not have freed the lock.
            with pytest.raises(InputError, match="in use by another run"):
                write(tmp_path, {"a.csv": "a"}, overwrite=True)
    assert write(tmp_path, {"a.csv": "a"}).summary["outputs"] == ["a.csv"]


def test_a_failure_leaves_no_folder(tmp_path):
    with pytest.raises(ZeroDivisionError), start_run("plan", tmp_path / "run"):
        raise ZeroDivisionError
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("out", ["file", "file/run"])
def test_a_file_is_no_place_for_a_run(tmp_path, out):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="--out"):
        write(tmp_path / out, {"a.csv": "a"})


@pytest.mark.parametrize("room", [0, 1, 2])
def test_a_full_disk_leaves_the_old_run_whole(tmp_path, monkeypatch, room):
    write(tmp_path, {"a.csv": "old", "b.csv": "old"})
    before, calls = contents(tmp_path), iter(range(9))

    def fsync(_):
        if next(calls) >= room:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(PlannerError, match="the disk is full") as error:
        write(tmp_path, {"a.csv": "new", "b.csv": "new"}, overwrite=True)
    assert not isinstance(error.value, InputError)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("renames", range(6))
def test_an_interrupt_while_writing_gives_all_files_or_none(tmp_path, monkeypatch, renames):
    rename, calls = Path.replace, iter(range(99))

    def replace(path, target):
        if next(calls) == renames:
            raise KeyboardInterrupt
        return rename(path, target)

    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path, {"a.csv": "a", "b.csv": "b"})
    assert set(contents(tmp_path)) == (set() if renames < 3 else {"a.csv", "b.csv", "summary.json"})


@pytest.mark.parametrize(
    ("text", "message"),
    [("{", "damaged"), ("[]", "not a planner's summary"), ('{"format": 2}', "Upgrade")],
)
def test_a_summary_that_cannot_be_used_says_why(tmp_path, text, message):
    (tmp_path / "summary.json").write_text(text)
    with pytest.raises(InputError, match=message):
        read_summary(tmp_path)


OLD = {"a.csv": "old", "b.csv": "old", "stale.csv": "old"}
NEW = {"a.csv": "new", "added.csv": "new", "b.csv": "new"}


@pytest.mark.parametrize("name", [*OLD, "summary.json"])
def test_a_file_in_use_leaves_the_old_run_whole(tmp_path, monkeypatch, name):
    """As on Windows, where a file that Excel has open cannot be moved, replaced or deleted."""
    write(tmp_path, OLD)
    before = contents(tmp_path)

    def guarded(action):
        def act(*paths, **options):
            if tmp_path / name in paths:
                raise PermissionError(errno.EACCES, "Access is denied")
            return action(*paths, **options)

        return act

    with monkeypatch.context() as patch:
        for action in ("replace", "rename", "unlink"):
            patch.setattr(Path, action, guarded(getattr(Path, action)))
        with pytest.raises(InputError, match=f"Cannot replace .*{name}.* Close any program"):
            write(tmp_path, NEW, overwrite=True)
    assert contents(tmp_path) == before
    write(tmp_path, NEW, overwrite=True)
    assert set(contents(tmp_path)) == {*NEW, "summary.json"}


def test_a_folder_in_a_files_place_is_kept_and_so_is_the_old_run(tmp_path):
    write(tmp_path, OLD)
    before = contents(tmp_path)
    (tmp_path / "added.csv").mkdir()
    with pytest.raises(InputError, match=r"Cannot replace .*added\.csv"):
        write(tmp_path, NEW, overwrite=True)
    (tmp_path / "added.csv").rmdir()
    assert contents(tmp_path) == before


def test_a_kill_at_any_step_of_replacing_is_mended_by_the_next_run(tmp_path, monkeypatch):
    write(tmp_path / "run", OLD)
    rename, kills = Path.replace, []

    def replace(path, target):
        kills.append(shutil.copytree(tmp_path / "run", tmp_path / str(len(kills))))
        return rename(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", replace)
        write(tmp_path / "run", NEW, overwrite=True)
    found = []
    for folder in kills:
        with pytest.raises(InputError, match="finished run"):
            write(folder, NEW)
        files = {name: (folder / name).read_text() for name in read_summary(folder)["outputs"]}
        assert set(contents(folder)) == {*files, "summary.json"}
        found.append(files)
    assert found == [OLD] * 4 + [NEW] * 6

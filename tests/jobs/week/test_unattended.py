import json
import shutil
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

import planner
from planner.io.schedules.schedule_file import read_schedule
from planner.jobs.cli import run

# Runs the real command, which signals itself as it makes the nth rename of a file with that name.
SIGNALLER = """
import os, sys
number, name, nth = int(sys.argv[1]), sys.argv[2], int(sys.argv[3])
del sys.argv[1:4]

def watch(event, arguments):
    global nth
    if event == "os.rename" and os.path.basename(arguments[1]) == name:
        nth -= 1
        if nth == 0:
            os.kill(os.getpid(), number)

sys.addaudithook(watch)
from planner.jobs.cli import main
main()
"""


def plan_until(number, name, nth, town, out, *flags):
    command = [sys.executable, "-c", SIGNALLER, int(number), name, nth, "plan", town, "--out", out]
    command += flags
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=300)


def stop_early(town, out):
    def interrupt(stage, done):
        if (out / "checkpoint.json").exists():
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        planner.plan_schedule(town, out=out, progress=interrupt)


@pytest.mark.parametrize(
    ("name", "nth", "left"),
    [
        ("checkpoint.json", 1, set()),
        ("checkpoint.json", 2, {"checkpoint.json"}),
        ("checkpoint.json", 3, {"checkpoint.json"}),
        ("report.html", 1, {"checkpoint.json"}),
        (
            "summary.json",
            2,
            {"checkpoint.json", "config.yaml", "report.html", "schedule.csv", "roster.csv"},
        ),
    ],
)
def test_a_killed_run_resumes_to_the_same_plan(town, tmp_path, same_plan, name, nth, left):
    out = tmp_path / "run"
    assert plan_until(signal.SIGKILL, name, nth, town, out).returncode == -signal.SIGKILL
    assert {path.name for path in out.glob("[!.]*")} == left
    assert (out / ".lock").exists()
    assert run(["plan", town, "--out", out, "--resume"]) == 0
    same_plan(out)
    assert len(list(out.iterdir())) == 5


def test_a_plan_that_is_stopped_after_every_step_ends_the_same(town, tmp_path):
    """With enough work for a phase that follows a selection."""
    grid = {"grid": {"rows": 2, "columns": 4, "cell": 2}, "customers": 30, "service": 10}
    overrides = {"demand": grid, "search.effort": 0.5, "search.replications": None}
    whole = planner.plan_schedule(town, overrides=overrides, out=tmp_path / "whole")
    checkpoint, seen = tmp_path / "run" / "checkpoint.json", set()

    def interrupt(stage, done):
        if checkpoint.exists() and checkpoint.read_text() not in seen:
            seen.add(checkpoint.read_text())
            raise KeyboardInterrupt

    resumed = None
    while resumed is None:
        with suppress(KeyboardInterrupt):
            resumed = planner.plan_schedule(
                town, overrides=overrides, out=tmp_path / "run", resume=True, progress=interrupt
            )
    assert len(seen) >= 5
    assert read_schedule(resumed.folder) == read_schedule(whole.folder)
    assert resumed.summary["cost"] == whole.summary["cost"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_keeps_the_best_schedule_so_far(town, tmp_path, capsys, same_plan, number):
    out = tmp_path / "run"
    stopped = plan_until(number, "checkpoint.json", 2, town, out)
    assert stopped.returncode == 130
    assert "Traceback" not in stopped.stderr
    assert "Partial" in stopped.stdout
    assert json.loads((out / "summary.json").read_text())["partial"] is True
    assert len(read_schedule(out).windows) == 5

    assert run(["plan", town, "--out", out]) == 2
    assert "--resume" in capsys.readouterr().err
    assert run(["plan", town, "--out", out, "--resume"]) == 0
    assert "Going on from the checkpoint" in capsys.readouterr().err
    same_plan(out)


@pytest.fixture
def finished(unbroken, tmp_path):
    """Give the folder of a finished run that has another seed, and caps."""
    out = shutil.copytree(unbroken, tmp_path / "run")
    summary = json.loads((out / "summary.json").read_text())
    summary["identity"]["seed"] = 5
    summary["outputs"].append("caps.csv")
    (out / "summary.json").write_text(json.dumps(summary))
    (out / "caps.csv").write_text("day,zone,start,cap\nMon,,,9\n")
    return out


def outputs(folder):
    return {p.name: p.read_bytes() for p in folder.iterdir() if p.name != "checkpoint.json"}


def test_a_finished_run_stays_until_the_new_one_is_whole(town, finished, capsys, same_plan):
    before = outputs(finished)
    stopped = plan_until(signal.SIGTERM, "checkpoint.json", 2, town, finished, "--overwrite")
    assert stopped.returncode == 130 and "keeps its finished run" in stopped.stderr
    assert outputs(finished) == before

    def interrupt(stage, done):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as again:
        planner.plan_schedule(town, out=finished, resume=True, progress=interrupt)
    assert again.value.run.summary["partial"] and len(again.value.run.schedule) == 5
    assert outputs(finished) == before

    assert run(["plan", town, "--out", finished, "--resume"]) == 0
    assert "Going on from the checkpoint" in capsys.readouterr().err
    same_plan(finished)
    assert len(list(finished.iterdir())) == 5


def test_an_overwrite_that_is_stopped_before_its_first_step_resumes(town, finished, same_plan):
    def interrupt(stage, done):
        raise KeyboardInterrupt

    before = outputs(finished)
    with pytest.raises(KeyboardInterrupt):
        planner.plan_schedule(town, out=finished, overwrite=True, progress=interrupt)
    assert outputs(finished) == before
    assert run(["plan", town, "--out", finished, "--resume"]) == 0
    same_plan(finished)


def test_resume_refuses_whatever_would_change_the_plan(town, tmp_path, capsys, unbroken, same_plan):
    out, orders = tmp_path / "run", tmp_path / "orders.csv"
    stop_early(town, out)
    checkpoint, history = (out / "checkpoint.json").read_bytes(), orders.read_bytes()
    resume = ["plan", town, "--out", out, "--resume"]
    for flags, message in [
        (["--seed", 5], "--seed changed"),
        (["--set", "fleet.vehicles=2"], "the config changed"),
        (["--from", unbroken], "the --from schedule changed"),
    ]:
        assert run([*resume, *flags]) == 2
        assert message in capsys.readouterr().err
    orders.write_bytes(history + b"2025-01-07,Mid,1,1\n")
    assert run(resume) == 2
    assert "the data changed" in capsys.readouterr().err
    assert (out / "checkpoint.json").read_bytes() == checkpoint

    orders.write_bytes(history)
    town.write_text(town.read_text() + "# A comment changes nothing.\n")
    assert run(resume) == 0
    same_plan(out)


def test_resuming_a_finished_run_changes_nothing(town, tmp_path):
    resume = ["plan", town, "--out", tmp_path / "run", "--resume"]
    assert run(resume) == 0
    summary = tmp_path / "run" / "summary.json"
    written = summary.stat().st_mtime_ns
    assert run(resume) == 0
    assert run([*resume, "--seed", 5]) == 2
    assert summary.stat().st_mtime_ns == written
    assert run([*resume, "--seed", 5, "--overwrite"]) == 0
    assert json.loads(summary.read_text())["seed"] == 5


@pytest.mark.parametrize(
    ("text", "message"),
    [('{"format": 1, "st', "damaged"), ('{"format": 1}', "damaged"), ('{"format": 9}', "Upgrade")],
)
def test_a_checkpoint_that_cannot_be_used_says_why(town, tmp_path, text, message):
    (tmp_path / "checkpoint.json").write_text(text)
    with pytest.raises(planner.InputError, match=message):
        planner.plan_schedule(town, out=tmp_path, resume=True)

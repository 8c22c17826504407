import csv
import json
import random

import pytest

import planner
from planner.jobs.cli import run


def rows(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def write_schedule(path, zones, window="Mon,08:00,10:00"):
    path.write_text("zone,day,start,end\n" + "".join(f"{zone},{window}\n" for zone in zones))
    return path


def test_a_plan_shows_and_writes_its_timetable_and_figures(town, tmp_path, capsys, same_plan):
    capsys.readouterr()
    assert run(["plan", town, "--jobs", 2, "--out", tmp_path / "run"]) == 0
    same_plan(tmp_path / "run")  # That was made with --jobs 1.
    written = {path.name for path in (tmp_path / "run").iterdir()}
    assert written == {"schedule.csv", "roster.csv", "summary.json", "config.yaml", "report.html"}
    shown = capsys.readouterr().out
    for row in rows(tmp_path / "run" / "schedule.csv"):
        [line] = [line for line in shown.splitlines() if line.startswith(row["zone"])]
        cell = line.split()[1 + ["Mon", "Tue", "Wed"].index(row["day"])]
        assert cell == f"{row['start']}-{row['end']}"
    summary = json.loads((tmp_path / "run" / "summary.json").read_text())
    unserved, distance, cost = (summary[key] for key in ("unserved", "distance", "cost"))
    assert 0 < distance["low"] < distance["mean"] < distance["high"]
    assert cost["mean"] == pytest.approx(distance["mean"] + 50 * unserved["mean"])
    assert summary["first_choice_share"] == pytest.approx(1 / 3, abs=0.06)
    assert (summary["evaluation"]["weeks"], summary["evaluation"]["routing_rounds"]) == (40, 30)
    assert summary["gap"] is None and summary["search_gain"]["cost"]["mean"] >= 0
    assert "its constructed start" in shown and "Gap" not in shown
    weeks = summary["week_range"]["distance"]
    assert weeks["low"] < distance["low"] and distance["high"] < weeks["high"]


def test_the_written_config_gives_the_same_plan_from_elsewhere(unbroken, tmp_path, same_plan):
    moved = tmp_path / "moved.yaml"
    moved.write_text((unbroken / "config.yaml").read_text())
    same_plan(planner.plan_schedule(moved, out=tmp_path / "run").folder)


def test_shuffled_rows_give_the_same_schedule(town, tmp_path, same_plan):
    header, *lines = (tmp_path / "orders.csv").read_text().splitlines()
    random.Random(2).shuffle(lines)
    (tmp_path / "orders.csv").write_text("\n".join([header, *lines]))
    same_plan(planner.plan_schedule(town, out=tmp_path / "run").folder)


def test_zones_spread_over_the_week_though_everyone_prefers_monday(town, tmp_path):
    # Each zone is two hours out, in its own direction, so a van can serve only one a day.
    places = {"A": "60,0", "B": "-30,52", "C": "-30,-52"}
    orders = [
        f"2025-01-{day:02},{zone},{at}" for day in range(6, 27) for zone, at in places.items()
    ]
    (tmp_path / "orders.csv").write_text("\n".join(["date,zone,x,y", *orders]))
    result = planner.plan_schedule(
        town,
        out=tmp_path / "run",
        overrides={
            "demand.preferences": {"Mon": 1e6},
            "demand.service": 2,
            "costs": {"unserved": 1000, "first_choice": 5},
        },
    )
    days = [row["day"] for row in rows(result.folder / "schedule.csv")]
    assert sorted(days) == ["Mon", "Tue", "Wed"]
    assert result.summary["unserved"]["mean"] == 0
    assert result.summary["first_choice_share"] == pytest.approx(1 / 3, abs=0.06)


def test_with_no_time_at_all_every_zone_still_gets_a_window(town, tmp_path, capsys):
    assert run(["plan", town, "--time-limit", 0, "--quiet", "--out", tmp_path / "run"]) == 0
    assert len(rows(tmp_path / "run" / "schedule.csv")) == 5
    assert all(line.startswith("Warning") for line in capsys.readouterr().err.splitlines())


def test_replanning_lists_its_changes_and_their_gain(town, tmp_path, capsys):
    old = write_schedule(tmp_path / "old.csv", ["North", "East", "South", "West", "Gone"])
    assert run(["plan", town, "--from", old, "--max-changes", 2, "--out", tmp_path / "run"]) == 0
    new = {row["zone"]: row for row in rows(tmp_path / "run" / "schedule.csv")}
    moved = {row["zone"] for row in rows(old) if new.get(row["zone"], row) != row}
    summary = json.loads((tmp_path / "run" / "summary.json").read_text())
    replan, shown = summary["replan"], capsys.readouterr().out
    assert 1 <= len(moved) <= 2
    assert {change["zone"] for change in replan["changes"]} == moved
    assert (replan["new_zones"], replan["gone_zones"]) == (["Mid"], ["Gone"])
    assert replan["gain"]["cost"]["low"] > 0
    saved = replan["previous"]["cost"]["mean"] - summary["cost"]["mean"]
    assert replan["gain"]["cost"]["mean"] == pytest.approx(saved)
    assert all(zone in shown.split("Changed zone")[1] for zone in (*moved, "Mid", "Gone"))


def test_with_no_changes_allowed_the_old_schedule_is_kept(town, tmp_path, unbroken):
    result = planner.plan_schedule(town, previous=unbroken, max_changes=0, out=tmp_path / "run")
    assert rows(result.folder / "schedule.csv") == rows(unbroken / "schedule.csv")
    assert result.summary["replan"]["changes"] == []


def test_a_schedule_for_other_zones_is_refused(town, tmp_path):
    old = write_schedule(tmp_path / "old.csv", ["Elsewhere"])
    with pytest.raises(planner.InputError, match=r"old\.csv.*Elsewhere"):
        planner.plan_schedule(town, previous=old, out=tmp_path / "run")


def test_an_exact_plan_reports_its_bounds(town, tmp_path, capsys):
    pytest.importorskip("pyscipopt")
    small = ["--set", "demand.weekly=5", "--set", "search.scenarios=1", "--set", "windows.step=120"]
    assert run(["plan", town, "--exact", *small, "--out", tmp_path / "run"]) == 0
    summary = json.loads((tmp_path / "run" / "summary.json").read_text())
    assert summary["gap"]["kind"] == "bound"
    assert len(summary["replications"]) == 2
    for replication in summary["replications"]:
        assert replication["bound"] == pytest.approx(replication["own_cost"], rel=1e-3)
    assert "proven bound" in capsys.readouterr().out


def test_the_demo_runs_from_any_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run(["demo", "--set", "search.effort=0.01", "--set", "search.final_scenarios=4"]) == 0
    [schedule] = tmp_path.glob("runs/demo-*/schedule.csv")
    assert len({row["zone"] for row in rows(schedule)}) == 14


def test_planning_into_the_configs_own_folder_leaves_the_config_alone(town, tmp_path):
    config, text = tmp_path / "config.yaml", "# My notes\n" + town.read_text()
    config.write_text(text)
    assert run(["plan", config, "--out", tmp_path, "--overwrite"]) == 0
    assert config.read_text() == text and (tmp_path / "schedule.csv").exists()


def test_four_changes_mend_much_of_a_random_schedule_for_boston(shared, tmp_path):
    config = shared / "cases" / "boston.yaml"
    rng, lines = random.Random(0), ["zone,day,start,end"]
    for zone in planner.check_config(config)["zones"]:
        day, hour = rng.choice(["Mon", "Tue", "Wed", "Thu", "Fri"]), rng.randrange(8, 14)
        lines.append(f"{zone},{day},{hour:02d}:00,{hour + 3}:00")
    (tmp_path / "random.csv").write_text("\n".join(lines))
    summary = planner.plan_schedule(
        config,
        previous=tmp_path / "random.csv",
        max_changes=4,
        overrides={"search.effort": 0.2, "search.final_rounds": 500},
        out=tmp_path / "run",
    ).summary
    assert 0 < len(summary["replan"]["changes"]) <= 4
    assert summary["unserved"]["mean"] <= 0.7 * summary["replan"]["previous"]["unserved"]["mean"]

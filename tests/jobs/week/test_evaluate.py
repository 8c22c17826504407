import json

import pytest

import planner
from planner.jobs.cli import run


def test_a_plans_schedule_scores_as_the_plan_said(town, tmp_path, unbroken):
    scored = planner.evaluate_schedule(town, unbroken / "schedule.csv", out=tmp_path / "run")
    planned = json.loads((unbroken / "summary.json").read_text())
    assert scored.summary["cost"] == planned["cost"]
    assert scored.summary["warnings"] == planned["warnings"]
    assert (scored.folder / "report.html").stat().st_size


def test_broken_rules_are_scored_with_a_warning(town, tmp_path, capsys):
    schedule = tmp_path / "one.csv"
    schedule.write_text("zone,day,start,end\nNorth,Mon,08:00,14:00\n")
    assert run(["evaluate", town, schedule, "--out", tmp_path / "run"]) == 0
    warned = capsys.readouterr().err
    assert "North may not be offered Mon 08:00-14:00" in warned
    assert "no window for 4 zone(s)" in warned
    summary = json.loads((tmp_path / "run" / "summary.json").read_text())
    assert set(summary["unscheduled"]["zones"]) == {"East", "South", "West", "Mid"}
    assert summary["unserved"]["mean"] == pytest.approx(summary["unscheduled"]["orders"], abs=0.2)


def test_a_replay_can_be_checked_on_paper(town, tmp_path, capsys):
    """Every day has an order in A and one in B. Later, New and Odd have one a day as well."""
    days = [f"2025-01-{day:02}" for day in range(6, 27)]
    orders = [f"{day},{place}" for day in days for place in ("A,3,4", "B,-3,4")]
    orders += [f"{day},{place}" for day in days[7:] for place in ("New,0,-2", "Odd,1,1")]
    (tmp_path / "orders.csv").write_text("\n".join(["date,zone,x,y", *orders]))
    schedule = tmp_path / "schedule.csv"
    schedule.write_text("zone,day,start,end\nA,Mon,08:00,10:00\nNew,Tue,08:00,10:00\n")
    flags = ["--set", "demand.until=2025-01-12", "--set", "fleet.capacity=5"]
    flags += ["--set", "travel.detour=1", "--out", tmp_path / "run"]
    assert run(["evaluate", town, schedule, "--replay", *flags]) == 0
    summary = json.loads((tmp_path / "run" / "summary.json").read_text())
    assert summary["evaluation"]["weeks"] == 2
    assert summary["distance"]["mean"] == pytest.approx(2 * 5 + 2 * 2)
    assert summary["unserved"]["mean"] == 2 + 2  # The van holds five of each zone's seven.
    assert summary["unscheduled"] == {"orders": 14, "zones": {"B": 7, "Odd": 7}}
    assert "14.00 orders in zones that the schedule lacks" in capsys.readouterr().out


@pytest.mark.parametrize(("until", "message"), [("null", "not set"), ("2025-03-29", "no whole")])
def test_a_replay_needs_later_weeks(town, tmp_path, unbroken, until, message):
    with pytest.raises(planner.InputError, match=message):
        planner.evaluate_schedule(
            town, unbroken, replay=True, overrides={"demand.until": until}, out=tmp_path / "run"
        )

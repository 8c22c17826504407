"""`plan --exact`, and the search against the optimum that it proves."""

import json

import pytest

from planner.io.schedules.schedule_file import read_schedule
from planner.jobs.cli import run
from planner.jobs.week.problem.case import load_case
from planner.solvers.schedule.exact.solve import own_sample
from planner.solvers.schedule.rules.zones import violations
from tests.solvers.schedule.exact.brute_force import brute_schedules

pytest.importorskip("pyscipopt")

TINY = {"demand.customers": 3, "windows.step": 180}

CONFIG = """
days: [Mon, Tue]
depot: {x: 900, y: 300, opens: "08:00", closes: "13:00"}
fleet: {vehicles: 1, capacity: 600}
windows: {width: 120, step: 60, visits: 1}
demand:
  grid: {rows: 2, columns: 2, cell: 500}
  customers: 12
  service: {mean: 26, sd: 5}
  size: {mean: 52, sd: 5}
travel: {speed: 5000}
costs: {unserved: 2000, distance: 2, first_choice: 30}
search: {scenarios: 2, replications: 3, final_scenarios: 40, final_rounds: 50}
"""


def plan(folder, name, *flags):
    (folder / "config.yaml").write_text(CONFIG)
    assert run(["plan", folder / "config.yaml", "--out", folder / name, *flags]) == 0
    problem = load_case(folder / "config.yaml").problem
    assert violations(problem, read_schedule(folder / name)) == []
    return json.loads((folder / name / "summary.json").read_text())


def test_each_sample_is_proved_and_the_search_comes_to_the_same_cost(tmp_path):
    exact, search = plan(tmp_path, "exact", "--exact"), plan(tmp_path, "search")
    bounds = [row["bound"] for row in exact["replications"]]
    assert bounds == [row["own_cost"] for row in exact["replications"]]
    assert bounds == pytest.approx([row["own_cost"] for row in search["replications"]], rel=1e-3)
    assert exact["gap"]["kind"] == "bound"


def test_the_bounds_are_the_least_costs_that_brute_force_finds(tmp_path):
    summary = plan(tmp_path, "exact", "--exact", *(f"--set={k}={v}" for k, v in TINY.items()))
    problem = load_case(tmp_path / "config.yaml", TINY).problem
    least = [
        min(brute_schedules(problem, own_sample(problem, 2, 0, number)).values())
        for number in range(3)
    ]
    assert [row["bound"] for row in summary["replications"]] == pytest.approx(least)
    assert summary["gap"]["high"] > summary["cost"]["mean"] - sum(least) / 3


def test_without_time_for_a_proof_it_still_plans_and_says_so(tmp_path, capsys):
    summary = plan(tmp_path, "exact", "--exact", "--time-limit", "0")
    assert "not proved" in capsys.readouterr().err
    assert all(row["bound"] < row["own_cost"] for row in summary["replications"])

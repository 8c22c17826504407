"""The samples come from the generated town of the planning tests."""

import gzip
import json

import pytest

from planner.io.runs.checkpoint import read_checkpoint, write_checkpoint
from planner.jobs.cli import run
from planner.jobs.week.display import show_plan
from planner.jobs.week.problem.case import load_case
from planner.jobs.week.resume import earlier_work
from planner.model.control import Deadline
from planner.model.schedule import Window
from planner.model.search import SearchSettings
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule import saa

ADDED_IN_3 = {
    "format": 3,
    "perturbations": 0,
    "acceptances": 0,
    "cache_hits": 0,
    "common_days": None,
}


def test_a_checkpoint_opens_whole(root, tmp_path):
    sample = root / "tests/formats/v1/plan/checkpoint.json"
    identity, state = read_checkpoint(sample)
    assert (state.step, state.done, len(state.schedules)) == (1, 1 / 3, 2)
    assert state.best.windows["East"] == (Window("Mon", 720, 840),)
    write_checkpoint(tmp_path / "again.json", identity, state)
    newer = ADDED_IN_3 | {"surrogate": None, "scoring": None}
    assert (
        json.loads((tmp_path / "again.json").read_text()) == json.loads(sample.read_text()) | newer
    )


def test_a_finished_plan_can_be_shown_and_exported(root, tmp_path, capsys):
    for name in ("summary.json", "schedule.csv"):
        (tmp_path / name).write_bytes((root / "tests/formats/v1/plan" / name).read_bytes())
    identity = json.loads((tmp_path / "summary.json").read_text())["identity"]
    show_plan(lambda: earlier_work(tmp_path, identity, overwrite=False))
    assert "5.80 (4.68 to 6.92)" in capsys.readouterr().out
    assert run(["export", tmp_path, "--to", "json"]) == 0


@pytest.mark.parametrize("stage", ["learning", "scoring"])
def test_a_checkpoint_of_format_2_opens_whole_and_goes_on(root, tmp_path, stage):
    """These two are of configs/town.yaml."""
    text = gzip.decompress((root / f"tests/formats/added/checkpoint-{stage}.json.gz").read_bytes())
    (tmp_path / "checkpoint.json").write_bytes(text)
    identity, state = read_checkpoint(tmp_path / "checkpoint.json")
    write_checkpoint(tmp_path / "again.json", identity, state)
    assert json.loads((tmp_path / "again.json").read_text()) == json.loads(text) | ADDED_IN_3
    problem = load_case(root / "configs/town.yaml").problem
    settings = SearchSettings(effort=0.01, final_scenarios=8, final_rounds=30)
    shared = {"seed": 0, "workers": Workers(2), "deadline": Deadline()}
    assert len(saa.solve(problem, settings, state=state, **shared).evaluation.cost) == 8

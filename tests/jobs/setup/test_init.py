import random

import numpy as np
import pytest
import yaml

from planner import InputError, draft_config
from planner.jobs.cli import run
from planner.jobs.week.problem.case import load_case


@pytest.fixture
def town(root):
    return root / "scenarios" / "orders.csv"


def test_the_draft_runs_as_it_is_and_marks_its_guesses(town, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert run(["init", town]) == 0
    assert "planner plan config.yaml" in capsys.readouterr().out
    problem = load_case("config.yaml").problem
    assert len(problem.zones) == 14
    assert problem.depot == pytest.approx((42.27, -71.8), abs=0.02)
    # A busy week is about 150 orders of 18 minutes: 45 hours before any driving, of 50 a van.
    assert len(problem.days[0].vehicles) == 2
    lines = [line.split("#") for line in (tmp_path / "config.yaml").read_text().splitlines()]
    valued = [line for line in lines if line[0].strip() and not line[0].endswith(":")]
    unmarked = [line[0].split(":")[0].strip() for line in valued if "GUESS" not in line[-1]]
    assert unmarked == ["version", "orders", "forecast", "caps"]


def test_it_does_not_overwrite_a_config(town, tmp_path):
    (tmp_path / "config.yaml").write_text("mine")
    with pytest.raises(InputError, match="already exists"):
        draft_config(town, out=tmp_path)
    assert (tmp_path / "config.yaml").read_text() == "mine"
    assert draft_config(town, out=tmp_path, overwrite=True).path.read_text() != "mine"


def test_what_the_user_knows_is_kept_and_shapes_the_guesses(town, tmp_path):
    known = {"depot": "{lat: 42.2, lon: -71.7}", "days": "[Mon, Tue]", "zones.09901.visits": "2"}
    draft = draft_config(town, out=tmp_path / "mine.yaml", overrides=known)
    case = load_case(tmp_path / "mine.yaml")
    assert (case.problem.depot, case.config.days) == ((42.2, -71.7), ("Mon", "Tue"))
    assert case.config.zones["09901"].visits.least == 2
    assert "days" not in draft.summary["guesses"]
    assert draft.summary["guesses"]["fleet.vehicles"] >= 4


def test_a_doubt_is_settled_with_set_and_written_down(tmp_path, capsys):
    rows = [f"0{day}/04/2024;NO;{day}000;{day % 3}500" for day in range(1, 8)]
    (orders := tmp_path / "my orders.csv").write_text("\n".join(["Created;Area: x;X;Y", *rows]))
    command = ["init", orders, "--out", tmp_path, "--set", "demand.columns.zone=Area: x"]
    assert run(command) == 2
    error = capsys.readouterr().err
    assert "demand.date_order" in error and "--set" in error
    assert run([*command, "--set", "demand.date_order=dmy"]) == 0
    demand = yaml.safe_load((tmp_path / "config.yaml").read_text())["demand"]
    assert demand["columns"] == {"date": "Created", "zone": "Area: x"}
    assert demand["orders"] == "my orders.csv"
    assert load_case(tmp_path / "config.yaml").history.zones == ("NO",)


def test_zones_far_out_get_a_speed_that_reaches_them_or_are_left_out(tmp_path):
    rows = [f"2024-01-0{1 + k % 7},z{k % 9},{50 + (k % 9) ** 2 / 10},10" for k in range(90)]
    (orders := tmp_path / "orders.csv").write_text("\n".join(["date,zone,lat,lon", *rows]))
    guesses = draft_config(orders, out=tmp_path).summary["guesses"]
    assert guesses["travel.speed"] > 30
    assert 200 < guesses["demand.radius"] < 300
    assert len(load_case(tmp_path / "config.yaml").problem.zones) == 7


@pytest.mark.parametrize(("city", "vehicles"), [("chicago", (4, 8)), ("boston", (1, 2))])
def test_real_files_with_points_scattered_over_the_globe(shared, tmp_path, city, vehicles):
    source = shared / "data" / city / "orders.csv"
    header, *rows = source.read_text().splitlines()
    draw = random.Random(1)
    for k in draw.sample(range(len(rows)), scattered := round(0.03 * len(rows))):
        rows[k] = f"{rows[k].rsplit(',', 2)[0]},{draw.uniform(-90, 90)},{draw.uniform(-180, 180)}"
    (copy := tmp_path / "orders.csv").write_text("\n".join([header, *rows]))
    clean = draft_config(source, out=tmp_path / "clean").summary
    draft = draft_config(copy, out=tmp_path)
    assert clean["orders"] - draft.summary["orders"] == pytest.approx(scattered, rel=0.03)
    assert vehicles[0] <= draft.summary["guesses"]["fleet.vehicles"] <= vehicles[1]
    problem = load_case(draft.path).problem
    assert np.abs(problem.demand.source.point - problem.depot).max() < 0.5

import json

import pytest

from planner.jobs.cli import run

CONFIG = """
depot: {x: 0, y: 0, opens: "08:00", closes: "16:00"}
fleet: {vehicles: 1}
travel: {speed: 30}
"""


@pytest.fixture
def config(tmp_path):
    rows = [f"2025-01-{day:02d},{'AB'[day % 2]},{day % 5 + 1},{day % 3}" for day in range(6, 20)]
    (tmp_path / "orders.csv").write_text("\n".join(["date,zone,x,y", *rows, "2025-01-08,,,"]))
    (tmp_path / "config.yaml").write_text(CONFIG)
    return tmp_path / "config.yaml"


def test_json_stands_alone_on_standard_output(config, capsys):
    assert run(["check", config, "--json", "--set", "demand.orders=orders.csv"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["orders"], found["skipped"], found["weekly_mean"]) == (14, 1, 7)
    assert found["zones"] == ["A", "B"]
    assert any("demand.service" in note for note in found["notes"])


def test_a_config_with_no_history_can_route_but_not_plan(config, capsys, tmp_path):
    assert run(["check", config]) == 0
    assert "ready for `planner route`" in capsys.readouterr().out
    assert run(["plan", config, "--out", tmp_path / "out"]) == 2
    assert "demand.orders: this key is missing" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("demand.orders=gone.csv", "demand.orders: there is no file"),
        ("windows.width=9h", "windows.width, for zone A: a window of 540 minutes is wider"),
        ("windows.visits=6", "windows.visits, for zone A: 6 visits a week are more than the 5"),
        ("fleet.vehicles=0", "fleet: no day is open with a vehicle"),
        ("report.outlines=orders.csv", "it is not JSON"),
    ],
)
def test_bad_input_exits_2(config, capsys, setting, message):
    assert run(["check", config, "--set", "demand.orders=orders.csv", "--set", setting]) == 2
    assert message in capsys.readouterr().err


def test_the_example_configs_check_without_a_warning(root, capsys):
    for path in sorted((root / "configs").glob("*.yaml")):
        assert run(["check", path, "--quiet"]) == 0
        said = capsys.readouterr()
        assert f"{path} is ready" in said.out
        assert said.err == ""


def test_several_windows_a_day_are_announced(config, capsys):
    keys = ["demand.orders=orders.csv", "windows.per_day=2", "zones.A.visits=7"]
    assert run(["check", config, *(f"--set={key}" for key in keys)]) == 0
    assert "5, up to 2 windows each, 7 or more in all" in capsys.readouterr().out

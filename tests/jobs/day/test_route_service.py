"""How a service time's deviation gets from the orders and the config to routes.csv."""

import pandas as pd
import pytest
import yaml

from planner.jobs.cli import run


@pytest.fixture
def deviations(tmp_path):
    def call(orders, code=0, **demand):
        config = {
            "depot": {"x": 0, "y": 0, "opens": "08:00", "closes": "18:00"},
            "fleet": {"vehicles": 1},
            "demand": demand,
            "travel": {"speed": 60},
        }
        (tmp_path / "orders.csv").write_text(orders)
        (tmp_path / "config.yaml").write_text(yaml.safe_dump(config))
        files = [tmp_path / "orders.csv", "--config", tmp_path / "config.yaml"]
        assert run(["route", *files, "--jobs", 1, "--out", tmp_path / "out"]) == code
        if code:
            return None
        stops = pd.read_csv(tmp_path / "out" / "routes.csv").dropna(subset="order_id")
        return stops.set_index("order_id")["service_sd"].to_dict()

    return call


@pytest.mark.parametrize(("mean", "a", "b"), [(20, 10, 5), (0, 5, 0)])
def test_the_configs_deviation_holds_for_orders_with_their_own_service(deviations, mean, a, b):
    orders = "order_id,x,y,service\na,1,0,40\nb,2,0,\nc,3,0,0\n"
    assert deviations(orders, service={"mean": mean, "sd": 5}) == {"a": a, "b": b, "c": 0}


@pytest.mark.parametrize(
    ("header", "cell", "columns"),
    [
        ("service_sd", 3, {}),
        ("Service Time Std Dev (s)", 180, {}),
        ("Wobble", 3, {"service_sd": "Wobble"}),
    ],
)
def test_an_orders_own_deviation_comes_first(deviations, header, cell, columns):
    orders = f"order_id,x,y,service,{header}\na,1,0,40,{cell}\nb,2,0,8,\nc,3,0,8,0\n"
    found = deviations(orders, service={"mean": 20, "sd": 5}, columns=columns)
    assert found == {"a": 3, "b": 2, "c": 0}


@pytest.mark.parametrize(
    ("row", "code", "words"),
    [
        ("10,-1", 2, "row 3: service_sd is -1"),
        (",4", 2, "row 3: service_sd is 4, but the stop takes no time"),
        ("10,", 0, "never to vary where service_sd is empty: row 3"),
    ],
)
def test_an_odd_deviation_is_named(deviations, capsys, row, code, words):
    deviations(f"order_id,x,y,service,service_sd\na,1,0,10,2\nb,2,0,{row}\n", code)
    assert words in " ".join(capsys.readouterr().err.split())

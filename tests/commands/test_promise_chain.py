"""One command's output is the next one's input, with no editing between."""

import pandas as pd
import pytest

from planner.cli.main import run


def minutes(times):
    return pd.to_timedelta(times.where(times.str.len() > 5, times + ":00")).dt.total_seconds() / 60


@pytest.fixture(scope="module")
def routes(root, tmp_path_factory):
    folder, config = tmp_path_factory.mktemp("chain"), root / "configs" / "town.yaml"
    assert run(["plan", config, "--time-limit", 2, "--jobs", 1, "--out", folder / "week"]) == 0
    orders, schedule = root / "scenarios" / "tuesday.csv", folder / "week" / "schedule.csv"
    flags = ["--config", config, "--schedule", schedule, "--day", "Tue", "--jobs", 1]
    assert run(["route", orders, *flags, "--out", folder / "day"]) == 0
    return folder / "day" / "routes.csv"


@pytest.mark.parametrize("flags", ["", "--method robust --width 20", "--method uniform"])
def test_plan_route_and_promise_chain_on_the_example_town(routes, tmp_path, flags):
    assert run(["promise", routes, "--out", tmp_path, *flags.split()]) == 0
    stops = pd.read_csv(routes, dtype=str).dropna(subset="order_id").reset_index()
    promises = pd.read_csv(tmp_path / "promises.csv", dtype={"order_id": str})
    assert len(stops) > 0
    assert promises["order_id"].tolist() == stops["order_id"].tolist()
    assert (promises["start_min"] >= minutes(stops["earliest"])).all()
    assert (promises["end_min"] <= minutes(stops["latest"])).all()
    assert (promises["end_min"] - promises["start_min"]).mean() < 45
    assert (promises["expected_min"] - minutes(stops["start"])).between(-0.1, 10).all()

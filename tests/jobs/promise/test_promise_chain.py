"""One command's output is the next one's input, with no editing between."""

import numpy as np
import pandas as pd
import pytest

from planner.jobs.cli import run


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


@pytest.fixture(scope="module")
def starts(root, routes):
    """Each order's start of service on 20,000 generated days, by the town's config and orders."""
    rng, days, starts = np.random.default_rng(0), 20_000, {}
    service = pd.read_csv(root / "scenarios" / "tuesday.csv", dtype=str, index_col="order_id")
    table = pd.read_csv(routes, dtype={"order_id": str})
    lat, lon = np.radians(table["lat"]), np.radians(table["lon"])
    table["driving"] = 6371 * np.hypot(lat.diff(), np.cos(lat) * lon.diff()) * 1.3 / 30 * 60
    traffic = rng.lognormal(-0.005, 0.1, days)
    for _, tour in table.groupby("vehicle"):
        clock, stops = minutes(tour["start"]).iloc[0], tour[1:]
        for name, driving, earliest in zip(
            stops["order_id"], stops["driving"], minutes(stops["earliest"]), strict=True
        ):
            arrival = clock + driving * traffic * rng.normal(1, 0.25, days)
            starts[name] = np.maximum(arrival, earliest)
            clock = starts[name] + float(service["service"][name]) * rng.gamma(25, 1 / 25, days)
    return pd.DataFrame(starts)


@pytest.mark.parametrize("flags", ["", "--method robust --width 20", "--method uniform"])
def test_plan_route_and_promise_chain_on_the_example_town(routes, starts, tmp_path, flags):
    assert run(["promise", routes, "--service-spread", 0.2, "--out", tmp_path, *flags.split()]) == 0
    stops = pd.read_csv(routes, dtype=str).dropna(subset="order_id").reset_index()
    promises = pd.read_csv(tmp_path / "promises.csv", dtype={"order_id": str})
    assert len(stops) > 0
    assert promises["order_id"].tolist() == stops["order_id"].tolist()
    assert (promises["start_min"] >= minutes(stops["earliest"])).all()
    assert (promises["end_min"] <= minutes(stops["latest"])).all()
    assert (promises["end_min"] - promises["start_min"]).mean() < 45

    driven = starts[promises["order_id"]].to_numpy()
    start, end = promises["start_min"].to_numpy(), promises["end_min"].to_numpy()
    held = ((start - 1e-6 <= driven) & (driven <= end + 1e-6)).mean(axis=0)
    assert promises["on_time"].tolist() == pytest.approx(held, abs=0.02)
    assert promises["expected_min"].tolist() == pytest.approx(driven.mean(axis=0), abs=0.5)

"""Generated days, driven by a plain simulator that shares no code with the planner.

It knows the orders, the town's figures, and from routes.csv only each van's departure and stops.
"""

import math

import numpy as np
import pandas as pd
import pytest
import yaml

from planner import LiveWindows, promise_windows
from planner.jobs.cli import run

LEG_SPREAD, TRAFFIC_SPREAD, SERVICE_SPREAD = 0.25, 0.15, 0.25
CONFIG = {
    "depot": {"x": 0, "y": 0, "opens": "08:00", "closes": "14:00"},
    "fleet": {"vehicles": 2, "capacity": 7},
    "demand": {"service": {"mean": 20, "sd": 20 * SERVICE_SPREAD}},
    "travel": {"speed": 60, "detour": 1, "spread": LEG_SPREAD, "shared_spread": TRAFFIC_SPREAD},
}
STEP = 10
"""The minutes between calls of `update`."""


def minutes(text):
    return sum(int(part) * 60 ** (1 - place) for place, part in enumerate(text.split(":")))


@pytest.fixture(scope="module")
def orders():
    """Some have a deviation of their own, and some a booking that a van may have to wait for."""
    rng, number = np.random.default_rng(5), np.arange(14)
    service = rng.integers(8, 22, 14)
    columns = {
        "x": rng.uniform(-14, 14, 14).round(2),
        "y": rng.uniform(-14, 14, 14).round(2),
        "service": service,
        "service_sd": np.where(number % 4 == 0, 0.5 * service, np.nan),
        "earliest": np.where(number % 5 == 0, np.where(number == 10, 650, 530), np.nan),
    }
    return pd.DataFrame(columns, index=pd.Index([f"o{n}" for n in number], name="order_id"))


@pytest.fixture(scope="module")
def routes(orders, tmp_path_factory):
    folder = tmp_path_factory.mktemp("hold")
    orders.to_csv(folder / "orders.csv")
    (folder / "config.yaml").write_text(yaml.safe_dump(CONFIG))
    files = [folder / "orders.csv", "--config", folder / "config.yaml"]
    assert run(["route", *files, "--jobs", 1, "--out", folder / "day"]) == 0
    return folder / "day" / "routes.csv"


def drive(routes, orders, days):
    """When service starts and ends, with a row for each day and a column for each order."""
    rng = np.random.default_rng(11)

    def around_one(spread):
        variance = math.log(1 + spread**2)
        return rng.lognormal(-variance / 2, math.sqrt(variance), days)

    traffic, start, done = around_one(TRAFFIC_SPREAD), {}, {}
    for _, tour in pd.read_csv(routes, dtype=str).groupby("vehicle"):
        clock, here = minutes(tour["start"].iloc[0]), (0, 0)
        for name, order in orders.loc[tour["order_id"][1:]].iterrows():
            clock = clock + math.dist(here, (order.x, order.y)) * traffic * around_one(LEG_SPREAD)
            start[name] = np.fmax(clock, order.earliest)
            spread = np.nan_to_num(order.service_sd / order.service, nan=SERVICE_SPREAD)
            done[name] = clock = start[name] + order.service * around_one(spread)
            here = order.x, order.y
    assert len(start) == len(orders)
    return pd.DataFrame(start), pd.DataFrame(done)


def stated_and_held(routes, orders, out, **options):
    promise_windows(routes, out=out, **options)
    promises = pd.read_csv(out / "promises.csv", index_col="order_id")
    start = drive(routes, orders, 20_000)[0][promises.index]
    held = (start >= promises["start_min"] - 1e-6) & (start <= promises["end_min"] + 1e-6)
    return promises["on_time"], held.mean()


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"round": 0},
        {"arrivals": "normal"},
        {"method": "optimal"},
        {"method": "uniform"},
        {"method": "fixed", "width": 30},
        {"method": "robust", "width": 30},
    ],
    ids=str,
)
def test_promises_hold_as_often_as_stated(routes, orders, tmp_path, options):
    stated, held = stated_and_held(routes, orders, tmp_path, **options)
    assert held.mean() == pytest.approx(stated.mean(), abs=0.02)
    assert (held - stated).abs().max() < 0.05


def test_the_simulator_catches_promises_that_take_service_as_certain(routes, orders, tmp_path):
    pd.read_csv(routes).drop(columns="service_sd").to_csv(tmp_path / "routes.csv", index=False)
    stated, held = stated_and_held(tmp_path / "routes.csv", orders, tmp_path / "run")
    assert stated.mean() - held.mean() > 0.1


def test_updates_hold_as_often_as_stated(routes, orders, tmp_path):
    """Each call of `update` costs time, so only the van that has a booking to wait for is run."""
    table = pd.read_csv(routes, dtype=str)
    van = table["vehicle"][table["wait"].astype(float).idxmax()]
    tour = table[table["vehicle"] == van]
    assert tour["wait"].astype(float).max() > 5
    tour.to_csv(tmp_path / "van.csv", index=False)
    promise_windows(tmp_path / "van.csv", round=0, out=tmp_path / "run")
    start, done = (times[tour["order_id"][1:]] for times in drive(routes, orders, 400))
    sent = []
    for starts, left in zip(start.to_dict("records"), done.to_dict("records"), strict=True):
        live, before = LiveWindows(tmp_path / "run"), len(sent)
        for now in range(480 + STEP // 2, math.ceil(max(starts.values())), STEP):
            news = [(van, name, t) for name, t in left.items() if now - STEP < t <= now]
            sent += [
                (new.order_id, new.on_time, new.start <= starts[new.order_id] <= new.end)
                for new in live.update(news, now=now)
            ]
            if len(sent) - before == len(starts):
                break
    updates = pd.DataFrame(sent, columns=["order_id", "stated", "held"])
    stops = updates.groupby("order_id").mean()
    assert len(updates) > 0.8 * start.size
    assert updates["held"].mean() == pytest.approx(updates["stated"].mean(), abs=0.02)
    assert (stops["held"] - stops["stated"]).abs().max() < 0.05


@pytest.mark.parametrize(("now", "step"), [(8, 0), (9.5, 0), (9.5, 4)])
def test_an_update_allows_for_a_van_that_is_already_at_the_door(tmp_path, now, step):
    table = "vehicle,order_id,leg_mean,leg_sd,service,service_sd\n1,a,10,2.5,20,5\n"
    (tmp_path / "routes.csv").write_text(table)
    promise_windows(tmp_path / "routes.csv", depart=0, round=step, out=tmp_path / "run")
    (new,) = LiveWindows(tmp_path / "run").update(now=now)
    arrival = np.random.default_rng(0).normal(10, 2.5, 100_000)
    held = ((new.start <= arrival) & (arrival <= new.end)).mean()
    assert new.on_time == pytest.approx(held, abs=0.03)

"""What `route --risk` states and promises, against days that are driven here, plainly."""

import json

import numpy as np
import pandas as pd
import pytest
import yaml

import planner
from planner.jobs.cli import run
from planner.solvers.risk.parameters import SearchParameters
from planner.solvers.risk.search import loop

SPREAD, SHARED = 0.15, 0.1
CONFIG = {
    "days": ["Mon"],
    "depot": {"x": 0, "y": 0, "opens": "08:00", "closes": "18:00"},
    "fleet": {"vehicles": 2, "capacity": 4},
    "demand": {"size": 1},
    "travel": {"speed": 60, "detour": 1, "spread": SPREAD, "shared_spread": SHARED},
}
ORDERS = pd.DataFrame(
    {
        "order_id": list("abcdefgh"),
        "x": [10, 20, 20, 10, -10, -20, -20, -10],
        "y": [0, 0, 10, 10, 0, 0, -10, -10],
        "service": [20, 30, 20, 25, 20, 20, 30, 20],
        "service_sd": [8, 12, 0, 10, 8, 8, 12, 8],
        "earliest": [480, 480, 480, 480, 480, 530, 480, 480],
        "latest": [510, 540, 575, 610, 510, 560, 580, 625],
    }
).set_index("order_id")
CRITERIA = ["sri", "lateness", "probability", "robust-window", "stochastic-window"]


@pytest.fixture
def route(tmp_path, monkeypatch):
    monkeypatch.setattr(loop, "SEARCH", SearchParameters(rounds=10))

    def call(orders, *flags):
        orders.to_csv(tmp_path / "day.csv")
        (tmp_path / "config.yaml").write_text(yaml.safe_dump(CONFIG))
        out, files = tmp_path / "out", [tmp_path / "day.csv", "--config", tmp_path / "config.yaml"]
        assert run(["route", *files, *flags, "--out", out, "--overwrite", "--jobs", 1]) == 0
        return out

    return call


def table(path):
    return pd.read_csv(path).dropna(subset="order_id").set_index("order_id")


def lognormal(rng, spread, shape):
    variance = np.log1p(spread**2)
    return rng.lognormal(-variance / 2, np.sqrt(variance), shape)


def drive(out, days, spread=SPREAD, shared=SHARED):
    """When each order's service starts and ends, with a row for each day."""
    rng, starts, ends = np.random.default_rng(7), {}, {}
    traffic = lognormal(rng, shared, days)
    for _, tour in table(out / "routes.csv").groupby("vehicle"):
        clock, x, y = 480.0, 0, 0
        for name, stop in ORDERS.loc[tour.index].iterrows():
            minutes = np.hypot(stop.x - x, stop.y - y) * traffic * lognormal(rng, spread, days)
            starts[name] = np.maximum(clock + minutes, stop.earliest)
            service, variance = stop.service, stop.service_sd**2
            if variance:
                service = rng.gamma(service**2 / variance, variance / service, days)
            clock = ends[name] = starts[name] + service
            x, y = stop.x, stop.y
    return pd.DataFrame(starts)[ORDERS.index], pd.DataFrame(ends)[ORDERS.index]


def mean_minutes():
    points = np.vstack([[0, 0], ORDERS[["x", "y"]]])
    return np.linalg.norm(points[:, None] - points, axis=2)


def stated(out, name, column):
    return table(out / name)[column][ORDERS.index].to_numpy()


@pytest.mark.parametrize("criterion", CRITERIA)
def test_the_figures_hold_when_service_varies(route, criterion, capsys):
    out = route(ORDERS, "--risk", criterion, "--width", 20)
    starts, _ = drive(out, 50_000)
    late = starts - ORDERS["latest"]
    assert (late > 0).mean().max() > 0.1
    assert stated(out, "routes.csv", "on_time") == pytest.approx((late <= 0).mean(), abs=0.015)
    minutes = late.clip(lower=0).mean()
    assert stated(out, "risk.csv", "late_minutes") == pytest.approx(minutes, abs=0.15)
    if "window" in criterion:
        opens, closes = (stated(out, "promises.csv", name) for name in ("start_min", "end_min"))
        kept = ((starts >= opens) & (starts <= closes)).mean()
        assert stated(out, "promises.csv", "on_time") == pytest.approx(kept, abs=0.015)
    assert json.loads((out / "summary.json").read_text())["risk"]["service_varies"] is True
    assert "never varies" not in "".join(capsys.readouterr()) + (out / "report.html").read_text()


def test_a_few_recorded_days_are_scored_with_many_service_times(route, tmp_path):
    np.save(tmp_path / "days.npy", np.tile(mean_minutes(), (4, 1, 1)))
    out = route(ORDERS, "--risk", "lateness", "--samples", tmp_path / "days.npy")
    on_time = (drive(out, 50_000, spread=0, shared=0)[0] <= ORDERS["latest"]).mean()
    assert on_time.min() < 0.95
    assert stated(out, "routes.csv", "on_time") == pytest.approx(on_time, abs=0.015)
    assert stated(out, "routes.csv", "leg_sd") == pytest.approx(0)


@pytest.mark.parametrize("flags", [(), ("--exact",)])
def test_a_stop_whose_service_varies_is_put_after_a_deadline(route, flags):
    """Serving `slow` first is the shortest way, and is safe only if it takes its mean."""
    orders = pd.DataFrame(
        {
            "order_id": ["first", "slow", "urgent"],
            "x": [10, 10, 0],
            "y": [0, 10, 10],
            "service": [0, 30, 0],
            "latest": [500, 900, 560],
        }
    ).set_index("order_id")
    flags = "--risk", "lateness", "--budget", 1.21, *flags
    assert list(table(route(orders, *flags) / "routes.csv").index) == ["first", "slow", "urgent"]
    orders["service_sd"] = [0, 20, 0]
    assert list(table(route(orders, *flags) / "routes.csv").index) == ["first", "urgent", "slow"]


def test_it_says_so_where_service_is_taken_as_certain(route, capsys):
    out = route(ORDERS.drop(columns="service_sd"), "--risk", "sri")
    summary, words = json.loads((out / "summary.json").read_text()), "service never varies"
    assert summary["risk"]["service_varies"] is False
    assert any(words in warning and "service_sd" in warning for warning in summary["warnings"])
    assert words in capsys.readouterr().out
    assert words in (out / "report.html").read_text().split('class="cards"')[0]


def update(out, done, now):
    (out.parent / "progress.csv").write_text(f"vehicle,order_id,done\n{done}\n")
    flags = "--now", now, "--notice", 30, "--out", out.parent / "sent"
    assert run(["update", out, out.parent / "progress.csv", *flags]) == 0
    return json.loads((out.parent / "sent/summary.json").read_text())["updates"]


@pytest.mark.parametrize("criterion", ["robust-window", "stochastic-window"])
def test_update_goes_on_from_the_promises(route, criterion):
    """The van leaves `a` ten minutes late, at 08:40, and has ten minutes to drive to `b`."""
    orders, flags = ORDERS.loc[["a", "b"]].assign(latest=[510, 700]), ("--risk", criterion)
    out = route(orders.assign(window_width=[20, 12]), *flags)
    first = table(out / "promises.csv").loc["b"]
    assert first["start_min"] < 520 < first["end_min"] < 530
    done = f"{first['vehicle']},a,08:40"
    (sent,) = update(out, done, "08:40")
    assert (sent["order_id"], sent["changed"]) == ("b", True)
    assert (sent["start"], sent["end"]) == pytest.approx((524, 536), abs=0.5)
    assert sent["end"] - sent["start"] == pytest.approx(12)
    assert update(out, done, "08:41") == []

    route(orders, *flags)
    assert [each["order_id"] for each in update(out, done, "08:41")] == ["b"]
    assert not (route(orders, "--risk", "sri") / "live.json").exists()


@pytest.mark.parametrize("recorded", [False, True])
def test_updated_windows_hold_as_often_as_they_state(route, tmp_path, recorded):
    flags = ["--risk", "stochastic-window", "--width", 15]
    if recorded:
        rng = np.random.default_rng(1)
        days = lognormal(rng, SHARED, (1200, 1, 1)) * lognormal(rng, SPREAD, (1200, 9, 9))
        np.save(tmp_path / "days.npy", days * mean_minutes())
        flags += ["--samples", tmp_path / "days.npy"]
    out = route(ORDERS.assign(latest=ORDERS["latest"] + 60), *flags)
    stops = table(out / "routes.csv")
    assert stops["trip_spread"].to_numpy() == pytest.approx(SHARED, abs=0.01)
    assert (stops["leg_sd"] / stops["leg_mean"]).to_numpy() == pytest.approx(SPREAD, abs=0.02)
    starts, ends = drive(out, 120)
    chances, kept = [], []
    for day in starts.index:
        live = planner.LiveWindows(out, notice=45)
        for name, time in ends.loc[day].sort_values().items():
            for sent in live.update([(stops["vehicle"][name], name, time)], now=time):
                chances.append(sent.on_time)
                kept.append(sent.start <= starts.loc[day, sent.order_id] <= sent.end)
    assert len(kept) > 500 and np.mean(kept) < 0.9
    assert np.mean(chances) == pytest.approx(np.mean(kept), abs=0.04)


def test_a_travel_model_gives_the_deviation_that_the_orders_lack(route, tmp_path):
    rng = np.random.default_rng(2)
    ends = rng.uniform(-20, 20, (400, 4))
    legs = pd.DataFrame(ends, columns=["from_x", "from_y", "to_x", "to_y"])
    legs["minutes"] = np.hypot(*(ends[:, :2] - ends[:, 2:]).T) * lognormal(rng, SPREAD, 400)
    legs["planned_service"], legs["service"] = 20, 20 * lognormal(rng, 0.3, 400)
    legs.assign(trip=legs.index // 8).to_csv(tmp_path / "legs.csv", index=False)
    assert run(["fit", tmp_path / "legs.csv", "--out", tmp_path / "fit"]) == 0
    flags = "--risk", "lateness", "--travel-model", tmp_path / "fit"
    learnt = route(ORDERS.drop(columns="service_sd"), *flags)
    deviations = stated(learnt, "routes.csv", "service_sd")
    assert deviations == pytest.approx(0.3 * ORDERS["service"], rel=0.15)
    on_time = stated(learnt, "routes.csv", "on_time")
    given = route(ORDERS.assign(service_sd=deviations), *flags)
    assert stated(given, "routes.csv", "on_time") == pytest.approx(on_time, abs=1e-3)
    own = stated(route(ORDERS, *flags), "routes.csv", "service_sd")
    assert own.tolist() == ORDERS["service_sd"].tolist()

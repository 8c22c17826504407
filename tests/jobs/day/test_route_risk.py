"""`planner route --risk`, as users call it."""

import json

import numpy as np
import pandas as pd
import pytest

from planner.io.trips.travel_model import read_travel_model
from planner.jobs.cli import run
from planner.solvers.risk import solve
from planner.solvers.risk.day import prepare
from planner.solvers.risk.parameters import SearchParameters
from planner.solvers.risk.search import loop

# The cheapest route, 1 2 3, drives 40 and reaches stop 2 only just in time. 2 first drives 48.28.
SQUARE = """NAME : square
TYPE : CVRPTW
DIMENSION : 4
VEHICLES : 1
CAPACITY : 10
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 10 0
3 10 10
4 0 10
DEMAND_SECTION
1 0
2 1
3 1
4 1
TIME_WINDOW_SECTION
1 0 200
2 0 100
3 0 20.2
4 30 100
DEPOT_SECTION
1
-1
EOF
"""
POINTS = np.array([[0, 0], [10, 0], [10, 10], [0, 10]])
MEAN = np.linalg.norm(POINTS[:, None] - POINTS, axis=2)


@pytest.fixture(autouse=True)
def short_search(monkeypatch):
    monkeypatch.setattr(loop, "SEARCH", SearchParameters(rounds=10))


@pytest.fixture
def square(tmp_path):
    (tmp_path / "square.vrp").write_text(SQUARE)
    return tmp_path / "square.vrp"


@pytest.fixture
def route(tmp_path):
    def call(*args):
        out = tmp_path / "out"
        assert run(["route", *args, "--out", out, "--overwrite", "--jobs", "1"]) == 0
        summary = json.loads((out / "summary.json").read_text())
        tables = {
            path.stem: pd.read_csv(path, dtype={"order_id": str}) for path in out.glob("*.csv")
        }
        return summary, tables

    return call


def visited(tables):
    return " ".join(tables["routes"]["order_id"].dropna())


def save(folder, samples, name="samples.npy"):
    np.save(folder / name, samples)
    return folder / name


@pytest.mark.parametrize("criterion", ["sri", "lateness", "probability"])
def test_the_budget_buys_punctuality(route, square, criterion):
    summary, tables = route(
        square, "--risk", criterion, "--spread", "0.2", "--budget", "1.25", "--exact"
    )
    risk = summary["risk"]
    assert visited(tables) in ("2 1 3", "2 3 1")
    assert risk["finite"] and risk["exact"]["optimal"] and risk["exact"]["gap"] == 0
    assert risk["cost_ratio"] == pytest.approx(48.2843 / 40, abs=1e-5)
    assert risk["routes"]["late_probability"] < 0.05 < 0.4 < risk["cheapest"]["late_probability"]
    assert risk["routes"]["worst_stop"] == "2"
    for prefix, plan in ("", "routes"), ("cheapest_", "cheapest"):
        total = tables["risk"][prefix + "late_minutes"].sum()
        assert total == pytest.approx(risk[plan]["late_minutes"], abs=1e-4)


def test_with_no_finite_plan_it_names_the_stop_and_a_budget_that_does(route, square, capsys):
    summary, tables = route(square, "--risk", "sri", "--spread", "0.2", "--exact")
    risk = summary["risk"]
    assert visited(tables) == "1 2 3"
    assert not risk["finite"] and risk["routes"]["risk"] is None
    assert risk["exact"]["status"] == "no finite plan" and not risk["exact"]["optimal"]
    assert (risk["obstacle"]["stops"], risk["obstacle"]["budget_needed"]) == (["2"], 1.208)
    assert "NO FINITE RISK" in capsys.readouterr().out
    for flag, key in ("--budget", "budget_needed"), ("--max-cost", "cost_needed"):
        again, _ = route(square, "--risk", "sri", "--spread", "0.2", flag, risk["obstacle"][key])
        assert again["risk"]["finite"]


def test_one_customers_service_level_can_be_beyond_any_budget(route, square, tmp_path):
    (tmp_path / "own.csv").write_text("order_id,service_level\n2,0.95\n")
    summary, _ = route(
        square, "--risk", "sri", "--budget", "2", "--per-customer", tmp_path / "own.csv"
    )
    assert summary["risk"]["obstacle"]["stops_at_any_budget"] == ["2"]
    assert summary["risk"]["obstacle"]["budget_needed"] is None
    assert any("default deviation of 25%" in warning for warning in summary["warnings"])


def test_the_last_quarter_of_the_samples_is_only_scored_on(route, square, tmp_path):
    samples = np.tile(MEAN, (8, 1, 1))
    samples[6:, 0, 1] += 3
    flags = "--risk", "lateness", "--budget", "2", "--samples", save(tmp_path, samples)
    summary, tables = route(square, *flags)
    assert visited(tables) == "1 2 3"
    assert summary["risk"]["routes"]["risk"] == 0
    assert summary["risk"]["routes"]["late_minutes"] == pytest.approx(2.8)
    assert summary["risk"]["routes"]["late_on_average"] == ["2"]
    _, tables = route(square, *flags, "--test-samples", save(tmp_path, samples[:2], "test.npy"))
    assert visited(tables) in ("2 1 3", "2 3 1")


def test_samples_and_settings_follow_the_rows_of_an_orders_file(route, root, tmp_path):
    orders = pd.read_csv(root / "scenarios/tuesday.csv", dtype=str)[:5]
    orders["window_width"] = ["", "", "", "1h", ""]
    orders.to_csv(tmp_path / "day.csv", index=False)
    samples = np.full((8, 6, 6), 10.0)
    samples[::2, :, 2] = 14
    summary, tables = route(
        *(tmp_path / "day.csv", "--config", root / "configs/town.yaml"),
        *("--risk", "stochastic-window", "--samples", save(tmp_path, samples)),
    )
    spread = tables["routes"].dropna(subset="order_id").set_index("order_id")["leg_sd"]
    assert spread[orders["order_id"]].tolist() == [0, 2, 0, 0, 0]
    promises = tables["promises"].set_index("order_id").loc[orders["order_id"]]
    assert (promises["end_min"] - promises["start_min"]).tolist() == pytest.approx(
        [30, 30, 30, 60, 30]
    )
    assert summary["risk"]["routes"]["windows_kept"] == 1


@pytest.mark.parametrize("criterion", ["robust-window", "stochastic-window"])
def test_a_sweep_of_windows_gives_the_trade_off(route, square, criterion):
    summary, tables = route(
        *(square, "--risk", criterion, "--spread", "0.2", "--width", "6", "--budget", "1.3"),
        *("--sweep-budget", "1", "--sweep-width", "3,6"),
    )
    risks = tables["tradeoff"].set_index(["width", "budget"])["risk"].fillna(np.inf)
    assert risks.index.tolist() == [(3, 1), (3, 1.3), (6, 1), (6, 1.3)]
    assert risks[6, 1.3] == summary["risk"]["routes"]["risk"]
    assert risks[6, 1.3] < risks[3, 1.3] <= risks[3, 1]
    rows = tables["promises"].merge(tables["routes"], on="order_id", suffixes=("", "_booked"))
    assert (rows["end_min"] - rows["start_min"]).tolist() == pytest.approx([6] * 3)
    assert (rows["start_min"] >= rows["earliest"]).all() and (
        rows["end_min"] <= rows["latest"]
    ).all()


def test_the_radius_is_the_one_that_validates_best(route, square):
    summary, _ = route(square, "--risk", "sri", "--radius", "auto", "--budget", "1.3")
    late = {row["radius"]: row["late_minutes"] for row in summary["risk"]["cross_validation"]}
    assert len(late) == 6 and late[summary["risk"]["radius"]] == min(late.values())


@pytest.mark.parametrize("criterion", ["sri", "robust-window"])
def test_a_day_with_no_orders(route, root, tmp_path, criterion):
    (tmp_path / "none.csv").write_text("order_id,lat,lon\n")
    config = root / "configs/town.yaml"
    summary, tables = route(
        tmp_path / "none.csv", "--config", config, "--risk", criterion, "--exact"
    )
    assert summary["risk"]["routes"]["risk"] == 0 and tables["risk"].empty


def test_nothing_is_called_optimal_once_arcs_are_dropped(route, square, monkeypatch):
    monkeypatch.setattr(solve, "prepare", lambda *args: prepare(*args)._replace(thinned=True))
    summary, _ = route(square, "--risk", "lateness", "--exact")
    exact = summary["risk"]["exact"]
    assert (exact["status"], exact["optimal"], exact["bound"]) == ("arcs dropped", False, 0)


def test_a_fitted_model_times_the_routes_that_promise_then_reads(route, root, tmp_path):
    assert run(["fit", root / "scenarios/legs.csv", "--out", tmp_path / "fit"]) == 0
    pd.read_csv(root / "scenarios/tuesday.csv")[:6].to_csv(tmp_path / "day.csv", index=False)
    _, tables = route(
        *(tmp_path / "day.csv", "--config", root / "configs/town.yaml"),
        *("--risk", "robust-window", "--travel-model", tmp_path / "fit"),
    )
    first = tables["routes"][:2]
    means = read_travel_model(tmp_path / "fit").mean_matrix(first[["lat", "lon"]].to_numpy())
    assert first["leg_mean"][1] == pytest.approx(means[0, 1], abs=1e-5)
    assert len(tables["promises"]) == 6
    stops, learnt = tables["routes"].dropna(subset="order_id"), read_travel_model(tmp_path / "fit")
    assert stops["trip_spread"].tolist() == pytest.approx([learnt.factor.std()] * 6, abs=1e-5)
    assert run(["promise", tmp_path / "out/routes.csv", "--out", tmp_path / "promised"]) == 0


def spoilt(value):
    samples = np.ones((5, 4, 4))
    samples[3, 1, 2] = value
    return samples


@pytest.mark.parametrize(
    ("samples", "words"),
    [
        (np.ones((5, 3, 3)), "needs (samples, 4, 4)"),
        (np.ones((4, 4)), "has shape (4, 4)"),
        (np.ones((0, 4, 4)), "has shape (0, 4, 4)"),
        (np.ones((1, 4, 4)), "too few"),
        (spoilt(np.nan), "[3, 1, 2] is NaN"),
        (spoilt(-1), "[3, 1, 2] is negative"),
        (spoilt(np.inf), "[3, 1, 2] is infinite"),
        (np.full((5, 4, 4), "a"), "as numbers"),
        (np.full((5, 4, 4), None), "not a whole .npy file"),
    ],
)
def test_bad_samples_are_refused(square, tmp_path, capsys, samples, words):
    flags = ["--risk", "sri", "--samples", save(tmp_path, samples), "--out", tmp_path / "out"]
    assert run(["route", square, *flags]) == 2
    assert words in " ".join(capsys.readouterr().err.split())
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--budget 1.1", "--budget needs --risk"),
        ("--risk worry", "Use one of: sri"),
        ("--risk sri --budget 0.9", "--budget is 0.9"),
        ("--risk sri --budget nan", "--budget is nan"),
        ("--risk sri --budget 1.1 --max-cost 50", "do not go together"),
        ("--risk sri --max-cost 39", "below the 40"),
        ("--risk sri --service-level 1", "--service-level is 1"),
        ("--risk sri --radius wide", "--radius is wide"),
        ("--risk sri --norm 0.5", "--norm is 0.5"),
        ("--risk sri --sweep-budget 1.1,0.5", "--sweep-budget is 0.5"),
        ("--risk sri --samples absent.npy", "absent.npy"),
    ],
)
def test_bad_options_are_refused(square, tmp_path, capsys, flags, words):
    assert run(["route", square, *flags.split(), "--out", tmp_path / "out"]) == 2
    assert words in " ".join(capsys.readouterr().err.split())

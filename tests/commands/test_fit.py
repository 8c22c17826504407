import json
import subprocess
import sys

import pandas as pd
import pytest

from benchmarks import kandy
from planner import fit_travel
from planner.cli.main import run

approx = pytest.approx
ROUTE = "vehicle,order_id,lat,lon\n1,,42.258,-71.785\n1,a,42.28,-71.785\n1,b,42.28,-71.785\n"


@pytest.fixture(scope="module")
def legs(root):
    return pd.read_csv(root / "scenarios" / "legs.csv")


@pytest.fixture(scope="module")
def fitted(root, tmp_path_factory):
    return fit_travel(root / "scenarios" / "legs.csv", out=tmp_path_factory.mktemp("fit"))


@pytest.fixture
def fit(tmp_path):
    def call(table, code=0):
        table.to_csv(tmp_path / "legs.csv", index=False)
        assert run(["fit", tmp_path / "legs.csv", "--out", tmp_path / "fit"]) == code
        return None if code else json.loads((tmp_path / "fit" / "summary.json").read_text())

    return call


@pytest.fixture
def promise(tmp_path):
    def call(text, model):
        (tmp_path / "routes.csv").write_text(text)
        flags = ["--travel-model", model, "--depart", "0", "--out", tmp_path / "run"]
        return run(["promise", tmp_path / "routes.csv", *flags])

    return call


def test_the_example_legs_are_what_their_generator_writes(root, tmp_path):
    subprocess.run([sys.executable, root / "scenarios" / "generate_legs.py", tmp_path], check=True)
    assert (tmp_path / "legs.csv").read_text() == (root / "scenarios" / "legs.csv").read_text()


def test_the_latest_dates_are_held_out(fitted, legs):
    held_out = fitted.summary["held_out"]
    assert held_out["from"] == sorted(set(legs["date"]))[48]
    assert (held_out["trips"], held_out["arrivals"]) == (24, 264)
    assert held_out["coverage"] > 0.85
    assert fitted.summary["trip_spread"] == approx(0.12, abs=0.04)


def test_held_out_legs_are_not_learnt_from(fit, legs):
    slower = legs.assign(minutes=legs["minutes"] * (1 + (legs["trip"] > 96)))
    summary = fit(slower)
    assert summary["held_out"]["coverage"] < 0.3
    assert "Travel may have changed" in summary["warnings"][0]


def test_a_model_times_a_route_from_its_places(fitted, promise, tmp_path):
    assert promise(ROUTE, fitted.folder / "travel.json") == 0
    expected = pd.read_csv(tmp_path / "run" / "promises.csv")["expected_min"]
    assert expected.tolist() == approx([0.5 + 2.6 * 2.446] * 2, rel=0.08)


def test_faulty_rows_are_counted_and_named(fit, legs):
    some = legs[:200].drop(columns=["trip", "date"])
    some.loc[3, ["from_lat", "from_lon"]] = 0
    some.loc[7, "minutes"] = None
    summary = fit(some)
    assert (summary["legs"], sum(summary["skipped"].values())) == (198, 2)
    for words in ("row 5", "row 9", "independent"):
        assert words in " ".join(summary["warnings"])


def test_the_order_of_rows_plays_no_part_where_legs_have_times(fit, fitted, legs):
    held_out = fit(legs.sample(frac=1, random_state=0))["held_out"]
    assert held_out["mean_width"] == approx(fitted.summary["held_out"]["mean_width"], rel=0.02)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda legs: legs[:4], "at least 10"),
        (lambda legs: legs.drop(columns="to_lon"), "no to_lon column"),
        (lambda legs: legs.assign(minutes=-legs["minutes"]), "row 2: minutes"),
    ],
)
def test_bad_legs_exit_2(fit, legs, capsys, change, words):
    fit(change(legs), code=2)
    assert words in capsys.readouterr().err


@pytest.mark.parametrize(
    ("route", "edit", "words"),
    [
        (ROUTE.replace("1,,", "1,z,"), {}, "row 2: a travel model needs to know where"),
        (ROUTE.replace("a,42.28,-71.785", "a,,"), {}, "row 3: it has no coordinates"),
        (ROUTE.replace("lat,lon", "x,y"), {}, "needs the columns lat and lon"),
        (ROUTE, {"format": 2}, "Upgrade"),
        (ROUTE, {"kind": None}, "is not a travel model"),
        (ROUTE, {"factor": [1, None]}, "damaged"),
        (ROUTE, {"mixture": 3}, "damaged"),
    ],
)
def test_a_bad_route_or_model_exits_2(fitted, promise, tmp_path, capsys, route, edit, words):
    model = json.loads((fitted.folder / "travel.json").read_text()) | edit
    (tmp_path / "travel.json").write_text(json.dumps(model))
    assert promise(route, tmp_path / "travel.json") == 2
    assert words in capsys.readouterr().err


def test_windows_fitted_on_early_kandy_trips_hold_on_later_ones(shared, tmp_path):
    legs = pd.read_csv(shared / "data" / "kandy" / "legs.csv")
    _, _, held, last, width = next(kandy.measure(legs, tmp_path, seed=1))
    assert 0.86 <= held <= 0.94
    assert last >= 0.85
    assert width < 13

import json
import subprocess
import sys

import pandas as pd
import pytest

from benchmarks import kandy
from planner import fit_travel, promise_windows
from planner.jobs.cli import run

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


def test_a_model_times_a_route_from_its_places(fitted, legs, promise, tmp_path):
    assert promise(ROUTE, fitted.folder / "travel.json") == 0
    expected = pd.read_csv(tmp_path / "run" / "promises.csv")["expected_min"]
    assert expected[0] == approx(0.5 + 2.6 * 2.446, rel=0.08)
    assert expected[1] - expected[0] == approx(legs["service"].mean(), abs=0.05)


def test_the_deviation_from_planned_service_is_learnt(fitted):
    service = fitted.summary["service"]
    assert (service["stops"], service["against_plan"]) == (1320, True)
    assert service["spread"] == approx(0.2, abs=0.015)
    assert not fitted.summary["warnings"]


def test_service_is_learnt_from_the_gaps_between_legs(fit, legs):
    service = fit(legs.drop(columns=["service", "planned_service"]).drop(index=4))["service"]
    shown = legs.drop(index=[3, 4, *range(10, len(legs), 11)])["service"]
    assert service["stops"] == len(shown)
    assert service["mean"] == approx(shown.mean(), abs=0.05)
    assert service["spread"] == approx(shown.std() / shown.mean(), abs=0.005)


def test_held_out_arrivals_are_by_the_clock(fit, legs):
    summary = fit(legs.assign(service=legs["service"] * (1 + (legs["trip"] > 96))))
    assert summary["held_out"]["coverage"] < 0.3
    assert "were planned" in " ".join(summary["warnings"])


def test_legs_that_do_not_show_service_say_so(fit, legs, capsys):
    assert fit(legs[:200].drop(columns=["service", "depart"]))["service"] is None
    assert "do not show the time at stops" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("stated", "flags", "sd"), [("", {}, 8), ("", {"service_spread": 0.1}, 4), ("2", {}, 2)]
)
def test_a_models_service_deviation_yields_to_a_stated_one(fitted, tmp_path, stated, flags, sd):
    depot = "42.258,-71.785"
    (tmp_path / "routes.csv").write_text(
        f"vehicle,order_id,lat,lon,service,service_sd\n1,,{depot},,\n"
        f"1,a,{depot},40,{stated}\n1,b,{depot},0,\n"
    )
    options = {"travel_model": fitted.folder, "depart": 0, "round": 0, "out": tmp_path / "run"}
    promise_windows(tmp_path / "routes.csv", **options, **flags)
    last = pd.read_csv(tmp_path / "run" / "promises.csv").iloc[-1]
    assert last.end_min - last.start_min == approx(2 * 1.645 * sd, rel=0.08)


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
        (ROUTE, {"service": {"mean": 9, "sd": -1, "spread": 0, "places": []}}, "'sd' must hold"),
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


def test_kandy_arrivals_are_by_the_clock(shared):
    first = pd.read_csv(shared / "data" / "kandy" / "legs.csv", nrows=15)
    # It set out at 06:39:49, and began its last leg, of 3.9 minutes, at 07:23:38.
    assert kandy.clock_times(first).start[-1, 0] - kandy.DEPART == approx(43 + 49 / 60 + 3.9)


def test_columns_are_named_by_flag(legs, tmp_path, capsys):
    theirs = legs.head(60).assign(minutes=legs["minutes"] * 60)
    theirs.rename(columns={"minutes": "Elapsed", "to_lat": "B"}).to_csv(tmp_path / "legs.csv")
    command = ["fit", tmp_path / "legs.csv", "--out", tmp_path / "fit", "--column", "to_lat=B"]
    assert run(command) == 2
    assert "--column KEY=HEADER" in " ".join(capsys.readouterr().err.split())
    assert run([*command, "--column", "seconds=Elapsed"]) == 0
    ours = fit_travel(legs.head(60), out=tmp_path / "ours").folder
    first, second = (json.loads((x / "travel.json").read_text()) for x in (ours, tmp_path / "fit"))
    assert first["mixture"]["slope"] == approx(second["mixture"]["slope"])

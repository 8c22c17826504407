import json

import pandas as pd
import pytest

import planner
from planner.jobs.cli import run


def test_variants_and_references_are_scored_on_the_same_weeks(town, tmp_path, capsys):
    vary = ["--vary", "windows.width=1h,all-day", "--vary", "fleet.vehicles=1,{default: 2, Mon: 3}"]
    assert run(["compare", town, *vary, "--out", tmp_path / "run"]) == 0
    table = pd.read_csv(tmp_path / "run" / "comparison.csv")
    assert list(table["windows.width"][:4]) == ["1h", "1h", "all-day", "all-day"]
    assert list(table["variant"][table["reference"]]) == [
        "every day, all day",
        "planned for an average week",
        "no windows",
    ]
    shown = capsys.readouterr().out
    assert all(label in shown for label in table["variant"])

    assert table["unserved_change_high"][1] < 0  # More vans, and wider windows, serve more.
    assert table["unserved_change_high"][2] < 0
    assert table["cost"][6] < table["cost"][4]  # Picking each order's day saves driving.
    assert list(table["cost_change"]) == pytest.approx(table["cost"] - table["cost"][0], abs=1e-3)
    assert pd.isna(table["first_choice"][6])
    assert table["first_choice"][4] == 1

    rows = json.loads((tmp_path / "run" / "summary.json").read_text())["variants"]
    assert all(row["orders"] == rows[0]["orders"] for row in rows)

    alone = planner.evaluate_schedule(
        town,
        tmp_path / "run" / table["schedule"][2],
        overrides={"windows.width": "all-day"},
        out=tmp_path / "alone",
    )
    assert alone.summary["cost"]["mean"] == pytest.approx(table["cost"][2], abs=1e-3)


def test_pairing_cancels_the_spread_of_the_weeks(town, tmp_path):
    # No van is ever full, so the two variants are the same problem.
    vary = {"fleet.capacity": [100, 200]}
    result = planner.compare_variants(town, vary=vary, references=False, out=tmp_path / "run")
    _, second = result.summary["variants"]
    assert second["cost"]["high"] > second["cost"]["low"]
    assert second["change"]["cost"] == {"mean": 0, "low": 0, "high": 0}


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        (["windows.width=120,900"], "windows.width=900"),
        (["fleet.vans=1,2"], "vans"),
        (["fleet.vehicles"], "a key and a value"),
        (["fleet.vehicles=1,,2"], "empty"),
        (["fleet.vehicles=1,1"], "twice"),
        (["fleet.vehicles=1", "fleet.vehicles=2"], "twice"),
        (["search.final_rounds=1,2"], "--set"),
        (["fleet.vehicles=" + ",".join(map(str, range(1, 200)))], "199 variants"),
    ],
)
def test_a_bad_variant_is_refused_before_any_is_planned(town, tmp_path, capsys, vary, message):
    flags = [f"--vary={text}" for text in vary]
    assert run(["compare", town, *flags, "--out", tmp_path / "run"]) == 2
    shown = capsys.readouterr().err
    assert message in shown
    assert "Planning" not in shown

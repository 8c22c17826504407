import io
import json

import pandas as pd
import pytest

from planner import promise_windows
from planner.jobs.cli import run

approx = pytest.approx
HEAD = "vehicle,order_id,leg_mean,leg_sd"
METHODS = ["coverage", "optimal", "uniform", "fixed --width 10", "robust --width 10"]


@pytest.fixture
def promise(tmp_path):
    """Run the command on a table given as text, and return promises.csv and the summary."""

    def call(text, flags="", code=0):
        (tmp_path / "routes.csv").write_text(text)
        out = tmp_path / "run"
        line = ["promise", tmp_path / "routes.csv", "--out", out, "--overwrite", *flags.split()]
        assert run(line) == code
        if code:
            assert not out.exists()
            return None
        table = pd.read_csv(out / "promises.csv", dtype={"vehicle": str, "order_id": str})
        return table, json.loads((out / "summary.json").read_text())

    return call


def test_the_default_is_ninety_percent_rounded_outwards(promise):
    table, summary = promise(f"{HEAD}\nA,1,10,2.5\nB,007,30,4\nA,2,10,2.5\n", "--depart 08:00")
    assert table[["vehicle", "order_id", "start", "end"]].to_numpy().tolist() == [
        ["A", "1", "08:05", "08:15"],
        ["A", "2", "08:10", "08:30"],
        ["B", "007", "08:20", "08:40"],
    ]
    assert table["on_time"].tolist() == approx([0.9545, 0.9953, 0.9876], abs=1e-4)
    assert summary["mean_width"] == approx(50 / 3)
    assert summary["expected_late"] == approx((0.02123 + 0.00245 + 0.00802) / 3, abs=1e-4)
    assert not summary["warnings"]


def test_the_flags_reach_the_reference_values(promise):
    text = HEAD + "".join(f"\n1,{stop},10,2.5" for stop in range(10))
    flags = "--method optimal --late-weight 0.25 --width-cost 0.1 --width-power 1.5 --round 0"
    last = promise(text, flags + " --depart 0")[0].iloc[-1]
    assert (last.start_min, last.end_min) == approx((93.9231, 93.9231 + 2.7484), abs=1e-4)
    assert (last.start, last.end) == ("01:33", "01:37")


def test_robust_windows_take_a_width_for_each_customer_and_add_service(promise):
    text = "vehicle,order_id,leg_mean,leg_min,leg_max,service,width\n"
    text += "1,a,10,7,15,6,3\n1,b,20,16,32,0,\n1,c,15,12,30,9,10\n"
    table, _ = promise(text, "--method robust --width 7 --round 0 --depart 0")
    assert (table["end_min"] - table["start_min"]).tolist() == approx([3, 7, 10])
    assert table["start_min"][[0, 2]].tolist() == approx([8.4816, 45.9526], abs=1e-4)
    assert table["cost"][[0, 2]].tolist() == approx([8.8936, 20.0037], abs=2e-4)


@pytest.mark.parametrize(("step", "end"), [(0, "08:31"), (1, "08:31"), (5, "08:35")])
def test_three_legs_of_10_04_round_outwards(promise, step, end):
    text = f"{HEAD}\n1,a,10.04,0\n1,b,10.04,0\n1,c,10.04,0\n"
    last = promise(text, f"--depart 08:00 --round {step}")[0].iloc[-1]
    assert (last.start, last.end, last.on_time) == ("08:30", end, 1)
    assert last.start_min <= 510.12 <= last.end_min


def test_an_arrival_exactly_at_its_deadline_is_on_time_and_one_after_it_is_not(promise):
    legs = f"{HEAD},latest\n1,a,10.04,0,\n1,b,10.04,0,\n1,c,10.04,0,"
    table, summary = promise(legs + "30.12\n", "--depart 0")
    assert (table["on_time"][2], summary["warnings"]) == (1, [])
    table, summary = promise(legs + "30.1\n", "--depart 0")
    assert (table["on_time"][2], table["end_min"][2]) == (0, 30.1)
    assert "c (0%)" in summary["warnings"][0]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("arrivals", ["auto", "normal", "sampling"])
def test_a_short_drive_to_a_late_booking_is_promised_inside_it(promise, method, arrivals):
    text = f"{HEAD},service,earliest,latest\n1,a,10,2,15,10:00,12:00\n1,b,10,1,0,10:00,12:00\n"
    table, _ = promise(text, f"--depart 08:00 --method {method} --arrivals {arrivals}")
    assert (table["start"][0], table["on_time"][0]) == ("10:00", 1)
    assert table["end_min"][0] <= 610
    assert 615 <= table["start_min"][1] < 625 < table["end_min"][1] <= 635


@pytest.mark.parametrize("method", METHODS)
def test_a_table_with_no_spread_gets_the_stated_default(promise, capsys, method):
    table, summary = promise("vehicle,order_id,leg_mean\n1,a,20\n", f"--depart 0 --method {method}")
    assert "25%" in summary["warnings"][0]
    assert "25%" in capsys.readouterr().err
    assert 0.5 < table["on_time"][0] < 0.99


def test_observed_samples_are_a_legs_law(promise):
    text = "vehicle,order_id,leg_samples\n1,a,10 11 12 13 40\n"
    row = promise(text, "--depart 0 --round 0 --coverage 0.8")[0].iloc[0]
    assert (row.start_min, row.end_min, row.on_time, row.late) == (10, 13, 0.8, 5.4)


@pytest.mark.parametrize(
    ("first", "second", "flags", "words"),
    [
        ("15,", "15,", "", "service never varies. "),
        ("15,3", "15,0", "", "service never varies at 1 stop(s)"),
        ("0,", "0,", "", "stops take no time"),
        ("15,3", "15,", "--service-spread 0.2", None),
    ],
)
def test_certain_service_is_said_plainly(promise, tmp_path, capsys, first, second, flags, words):
    text = f"{HEAD},service,service_sd\n1,a,10,2,{first}\n1,b,10,2,{second}\n1,c,10,2,0,\n"
    summary = promise(text, f"--depart 0 {flags}")[1]
    shown = [" ".join(capsys.readouterr().err.split()), (tmp_path / "run/report.html").read_text()]
    (tmp_path / "done.csv").write_text("vehicle,order_id,done\n")
    line = ["update", tmp_path / "run", tmp_path / "done.csv", "--now", "00:01"]
    assert run([*line, "--out", tmp_path / "update"]) == 0
    shown += [" ".join(capsys.readouterr().out.split()), summary["service_assumption"] or ""]
    for place in shown:
        assert words in place if words else "windows assume" not in place


def test_a_day_with_no_stops_is_no_error(promise):
    table, summary = promise(HEAD + "\n")
    assert (len(table), summary["customers"]) == (0, 0)


def test_an_option_that_the_method_ignores_is_named(promise):
    assert "--width" in promise(f"{HEAD}\n1,a,10,2\n", "--depart 0 --width 30")[1]["warnings"][0]


def test_a_simulation_compares_static_and_updated_windows(promise, tmp_path):
    text = HEAD + "".join(f"\n1,{stop},10,2.5" for stop in range(12))
    figures = promise(text, "--depart 0 --round 0 --simulate 300")[1]["simulation"]
    assert figures["updated"]["mean_width"] < 0.8 * figures["static"]["mean_width"]
    assert figures["updated"]["on_time"] == approx(0.9, abs=0.03)
    assert len(pd.read_csv(tmp_path / "run" / "simulation.csv")) == 12


def test_a_seed_repeats_exactly_and_a_time_limit_still_answers(tmp_path):
    routes = tmp_path / "routes.csv"
    routes.write_text("vehicle,order_id,leg_mean\n1,a,20\n1,b,10\n")

    def promises(name, **options):
        folder = promise_windows(routes, round=0, out=tmp_path / name, **options).folder
        return (folder / "promises.csv").read_text()

    assert promises("a", seed=1) == promises("b", seed=1) != promises("c", seed=2)
    assert len(pd.read_csv(io.StringIO(promises("d", time_limit=0)))) == 2


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        (f"{HEAD}\n1,a,10,2\n1,b,10,-1\n", "", "row 3: leg_sd"),
        (f"{HEAD},leg_min,leg_max\n1,a,10,2,11,15\n", "", "row 2: leg_mean is 10, which is below"),
        (f"{HEAD},leg_min,leg_max\n1,a,16,2,11,15\n", "", "row 2: leg_mean is 16, which is above"),
        (f"{HEAD},earliest,latest\n1,a,10,2,09:00,09:20\n", "--method fixed --width 30", "row 2"),
        (f"{HEAD},earliest,latest\n1,a,10,2,23:00,01:00\n", "", "row 2: latest (01:00)"),
        (f"{HEAD}\n1,a,10,2\n", "--method robust", "needs a width"),
        (f"{HEAD}\n1,a,,2\n1,b,4,1\n", "", "row 2: leg_mean is empty"),
        (f"{HEAD}\n1,a,10,2\n1,a,10,2\n", "", "row 3: vehicle 1 already has"),
        (f"{HEAD}\n1,a,10,2\n1,,10,2\n1,b,10,2\n", "", "row 3: order_id is empty"),
        (f"{HEAD}\n1,a,1e300,2\n", "", "row 2: leg_mean"),
        ("vehicle,order_id,leg_samples\n1,a,4 x\n", "", "row 2: leg_samples"),
        ("vehicle,order_id,lat,lon\n1,a,42,-71\n", "", "no leg_mean column"),
        (f"{HEAD}\n1,a,10,2\n", "--law samples", "leg_samples"),
        (f"{HEAD}\n1,a,10,2\n", "--coverage 90", "--coverage"),
        (f"{HEAD}\n1,a,10,2\n", "--method best", "--method"),
        (f"{HEAD}\n1,a,10,2\n", "--late-weight nan", "--late-weight"),
        (f"{HEAD}\n1,a,10,2\n", "--depart soon", "--depart"),
    ],
)
def test_bad_input_exits_2_and_names_the_place(promise, capsys, text, flags, words):
    promise(text, flags, code=2)
    assert words in capsys.readouterr().err

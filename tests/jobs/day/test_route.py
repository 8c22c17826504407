"""`planner route`, from files to files."""

import csv
import json
import math
import random

import pytest
import vrplib
import yaml

from planner.jobs.cli import run
from planner.model.routes import Routes
from planner.model.stopping import new_flag
from planner.solvers.travel.legs import MOST_FOR_MATRICES

CONFIG = {
    "days": ["Mon", "Tue"],
    "depot": {"x": 0, "y": 0, "opens": "08:00", "closes": "18:00"},
    "fleet": {"vehicles": 1, "capacity": 10},
    "demand": {"service": 0},
    "travel": {"speed": 60, "detour": 1, "spread": 0.2},
}
SCHEDULE = "zone,day,start,end\n02129,Tue,10:00,12:00\nB,Mon,09:00,12:00\n"


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


@pytest.fixture
def route(tmp_path):
    """Runs the command, and gives the stops and the reasons by order id."""

    def call(orders, *flags, code=0, **config):
        (tmp_path / "orders.csv").write_text(orders)
        (tmp_path / "config.yaml").write_text(yaml.safe_dump(CONFIG | config))
        files = [tmp_path / "orders.csv", "--config", tmp_path / "config.yaml"]
        assert run(["route", *files, "--out", tmp_path / "out", "--overwrite", *flags]) == code
        if code:
            return None
        stops = {row["order_id"]: row for row in rows(tmp_path / "out/routes.csv")}
        stops.pop("", None)
        return stops, {r["order_id"]: r["reason"] for r in rows(tmp_path / "out/unserved.csv")}

    return call


@pytest.fixture
def schedule(tmp_path):
    (tmp_path / "schedule.csv").write_text(SCHEDULE)
    return "--schedule", tmp_path / "schedule.csv"


def test_field_case_1_road_times_that_break_the_triangle_inequality(route, tmp_path):
    (tmp_path / "times.csv").write_text(
        ",depot,A,B,C\ndepot,0,5,40,40\nA,5,0,14,30\nB,5,14,0,11\nC,5,30,11,0\n"
    )
    orders = "order_id,x,y,size,latest\nA,1,0,1,08:05\nB,2,0,{},\nC,3,0,1,08:32\n"
    travel = {"matrix": "times.csv", "speed": 60}
    stops, unserved = route(orders.format(1), travel=travel)
    assert (list(stops), stops["C"]["start"], unserved) == (["A", "B", "C"], "08:30", {})
    stops, unserved = route(orders.format(11), travel=travel)
    assert (list(stops), list(unserved)) == (["A"], ["B", "C"])


def test_field_case_6_each_order_rides_on_the_van_whose_shift_holds_it(route):
    shifts = {"early": ("04:00", "13:00"), "late": ("11:00", "18:00")}
    types = {name: {"vehicles": 1, "opens": a, "closes": b} for name, (a, b) in shifts.items()}
    stops, _ = route(
        "order_id,x,y,earliest,latest\ndawn,5,0,05:30,06:00\ntea,5,1,15:00,18:00\n",
        depot=CONFIG["depot"] | {"opens": "04:00"},
        fleet={"types": types},
    )
    assert (stops["dawn"]["vehicle"], stops["tea"]["vehicle"]) == ("early-1", "late-1")


@pytest.mark.parametrize(("deadline", "served"), [(510.1, False), (510.12, True)])
def test_field_case_7_three_legs_against_a_deadline_that_rounding_would_meet(
    route, deadline, served
):
    orders = f"order_id,x,y,latest\na,10.04,0,\nb,20.08,0,\nc,30.12,0,{deadline}\n"
    stops, unserved = route(orders)
    assert ("c" in stops, "c" in unserved) == (served, not served)
    assert all(stop["start"][:8] <= stop["latest"] for stop in stops.values())


def test_field_case_8_orders_of_no_size_at_the_depot(route, tmp_path):
    stops, _ = route("x,y,size\n" + "0,0,0\n" * 4)
    assert sorted(stops) == ["row-2", "row-3", "row-4", "row-5"]
    assert json.loads((tmp_path / "out/summary.json").read_text())["distance"] == 0


def test_a_day_with_no_orders(route, schedule):
    assert route("order_id,zone,x,y\n") == ({}, {})
    assert route("order_id,zone,x,y\n", *schedule, "--day", "Tue") == ({}, {})


def test_a_day_with_no_vehicles_and_an_order_too_large(route):
    orders, fleet = "order_id,x,y,size\nsofa,1,1,11\n", {"vehicles": {"Mon": 1, "Tue": 0}}
    assert "no vehicle works" in route(orders, "--day", "Tue", fleet=fleet)[1]["sofa"]
    assert "too large" in route(orders)[1]["sofa"]


def test_a_wait_is_shown_apart_and_the_promise_lies_in_the_window(route, schedule, tmp_path):
    stops, _ = route("order_id,zone,x,y\na,2129,10,0\n", *schedule, "--day", "Tue")
    shown = [stops["a"][name] for name in ("arrival", "wait", "start", "leg_mean", "leg_sd")]
    assert shown == ["09:40", "20.0", "10:00", "10.0", "2.0"]
    assert run(["promise", tmp_path / "out/routes.csv", "--out", tmp_path / "promised"]) == 0
    (promise,) = rows(tmp_path / "promised/promises.csv")
    assert "10:00" <= promise["start"] <= promise["end"] <= "12:00"


def test_own_windows_meet_the_zones_and_no_order_goes_missing(route, schedule):
    stops, unserved = route(
        "order_id,date,zone,x,y,earliest,latest\n"
        "both,2024-03-05,02129,1,0,11:00,15:00\n"
        "apart,2024-03-05,02129,1,0,13:00,\n"
        "monday,2024-03-05,b,1,0,,\n"
        "new,2024-03-05,C,1,0,,\n"
        "lost,2024-03-05,02129,,,,\n",
        *schedule,
    )
    assert [(s["earliest"], s["latest"]) for s in stops.values()] == [("11:00", "12:00")]
    assert unserved == {
        "apart": "its own window, from 13:00, misses that of zone 02129, Tue 10:00-12:00",
        "lost": "row 6 has no coordinates",
        "monday": "zone B is not offered on Tue, only on Mon",
        "new": "zone C is not in the schedule",
    }


def test_several_dates_are_announced_and_one_can_be_picked(route, capsys):
    orders = "order_id,date,x,y\na,2024-03-04,1,0\nb,2024-03-05,2,0\n"
    assert sorted(route(orders)[0]) == ["a", "b"]
    assert "2 dates" in capsys.readouterr().err
    assert list(route(orders, "--date", "2024-03-05")[0]) == ["b"]


def test_a_date_that_reads_two_ways_does_not_stop_the_routing(route):
    assert list(route("order_id,date,x,y\na,03/04/2024,1,0\n")[0]) == ["a"]


def test_headers_named_for_the_history_do_not_bind_a_days_file(route):
    demand = {"service": 0, "columns": {"date": "Created", "x": "Easting"}}
    stops, _ = route("order_id,x,y\nA,1,0\n", demand=demand)
    assert list(stops) == ["A"]


def test_a_leading_zero_at_a_windows_start_settles_its_end(route):
    stops, _ = route("order_id,x,y,earliest,latest\nA,1,0,0900,1200\n")
    assert (stops["A"]["earliest"], stops["A"]["latest"]) == ("09:00", "12:00")


def test_the_days_shared_factor_reaches_the_promises(route, tmp_path):
    orders, widths = "order_id,x,y\n" + "".join(f"{n},{20 * n},0\n" for n in range(1, 10)), []
    for shared in ({}, {"shared_spread": 0.2}):
        route(orders, travel=CONFIG["travel"] | shared, fleet={"vehicles": 1})
        flags = ["--out", tmp_path / "promised", "--overwrite", "--round", 0]
        assert run(["promise", tmp_path / "out/routes.csv", *flags]) == 0
        last = rows(tmp_path / "promised/promises.csv")[-1]
        widths.append(float(last["end_min"]) - float(last["start_min"]))
    assert widths[1] > 1.3 * widths[0]


def test_repeated_ids_are_told_apart(route):
    assert sorted(route("order_id,x,y\na,1,0\na,2,0\na#2,3,0\n")[0]) == ["a", "a#2", "a#3"]


def test_shuffled_rows_and_more_cores_give_the_same_routes(route):
    draw = random.Random(1)
    lines = [f"o{n},{draw.randrange(9)},{draw.randrange(9)}\n" for n in range(24)]
    fleet = {"vehicles": 2, "capacity": 10}
    first = route("order_id,x,y\n" + "".join(lines), "--jobs", "1", fleet=fleet)
    draw.shuffle(lines)
    assert route("order_id,x,y\n" + "".join(lines), "--jobs", "2", fleet=fleet) == first
    assert (len(first[0]), len(first[1])) == (20, 4)


@pytest.mark.parametrize(
    ("orders", "flags", "message"),
    [
        ("x,y,earliest,latest\n1,1,11:00,09:00\n", (), "row 2: the window 11:00-09:00"),
        ("x,y,earliest,latest\n1,1,9,12\n", (), "Write times as 09:00"),
        ("x,y,size\n1,1,-2\n", (), "row 2"),
        ("lat,lon\n1,1\n", (), "same coordinates"),
        ("x,y\n1,1\n", ("--round", "dimacs"), "Leave out --round"),
        ("x,y\n1,1\n", ("--day", "Sun"), "Sun is not one of"),
        ("date,x,y\n2024-03-04,1,1\n", ("--date", "2025-03-04"), "no order has the date"),
    ],
)
def test_bad_input(route, capsys, tmp_path, orders, flags, message):
    route(orders, *flags, code=2)
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_a_schedule_needs_a_day(route, schedule, capsys):
    route("zone,x,y\nB,1,1\n", *schedule, code=2)
    assert "--day" in capsys.readouterr().err


def test_routes_that_fail_the_check_are_never_written(route, tmp_path, monkeypatch):
    overloaded = Routes(((1,),), (), 2.0)
    monkeypatch.setattr(
        "planner.jobs.day.route.solve_and_judge", lambda *_, **__: (overloaded, True)
    )
    route("x,y,size\n1,0,11\n", code=1)
    assert not (tmp_path / "out").exists()


def test_a_solomon_file_reaches_its_best_known_cost(shared, tmp_path):
    instance = shared / "data/solomon/C101.txt"
    assert run(["route", instance, "--round", "dimacs", "--out", tmp_path]) == 0
    solution = vrplib.read_solution(tmp_path / "solution.sol")
    assert solution["cost"] == 827.3
    assert sorted(stop for tour in solution["routes"] for stop in tour) == list(range(1, 101))


def test_field_case_15_na_among_numeric_postcodes_is_no_zone(route, tmp_path):
    orders = "order_id,zone,x,y\na,02129,1,0\nb,NA,2,0\n"
    assert route(orders)[0]["b"]["zone"] == ""
    numeric, flags = "zone,day,start,end\n02129,Mon,09:00,12:00\n", ["--day", "Mon", "--schedule"]
    (tmp_path / "zones.csv").write_text(numeric)
    assert "it has no zone" in route(orders, *flags, tmp_path / "zones.csv")[1]["b"]
    (tmp_path / "zones.csv").write_text(numeric + "NA,Mon,09:00,12:00\n")
    assert route(orders, *flags, tmp_path / "zones.csv")[0]["b"]["zone"] == "NA"


def test_a_run_that_is_cut_short_writes_sound_routes_and_says_so(route, tmp_path, monkeypatch):
    monkeypatch.setattr("planner.solvers.routing.solve.stop_flag", lambda: new_flag() + 1)
    monkeypatch.setattr("planner.jobs.day.page.routes_page._ALWAYS_DRAWN", 0)
    stops, reasons = route("order_id,x,y,size\na,1,1,1\nb,2,2,11\n", "--time-limit", 0)
    assert not stops and "before it was tried" in reasons["a"] and "too large" in reasons["b"]
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert summary["cut_short"] == ["routing", "report"] and not summary["settled"]
    assert "before every order had been tried" in (tmp_path / "out/report.html").read_text()


def test_a_large_day_of_straight_lines_has_the_legs_of_its_points(route):
    points = {f"o{n}": (n % 29, n // 29) for n in range(MOST_FOR_MATRICES + 20)}
    orders = "".join(f"{name},{x},{y},0\n" for name, (x, y) in points.items())
    stops, reasons = route("order_id,x,y,size\n" + orders, "--time-limit", 0, travel={"speed": 600})
    path = [(0, 0), *(points[name] for name in stops)]
    legs = [float(stop["leg_distance"]) for stop in stops.values()]
    assert not reasons and legs == pytest.approx(list(map(math.dist, path, path[1:])), abs=1e-5)

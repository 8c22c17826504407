import csv

import numpy as np
import pytest

from planner.io.config.load import load_config
from planner.io.roads.legs import day_matrices
from planner.io.roads.matrix import read_matrix
from planner.jobs.cli import run
from planner.jobs.week.problem.case import load_case
from planner.model.errors import InputError
from planner.model.travel import NO_ROAD
from planner.solvers.travel.legs import matrices

CONFIG = """
depot: {x: 0, y: 5, opens: "08:00", closes: "16:00"}
fleet: {vehicles: 1}
demand: {grid: {rows: 1, columns: 2, cell: 10}, customers: 10, service: 10}
travel: {matrix: roads.csv}
"""
POINTS = np.array([[5.0, 5], [15, 5]])
MINUTES = [[0, 10, 30], [12, 0, 20], [33, 25, 0]]
DISTANCE = [[0, 6, 18], [7, 0, 12], [19, 13, 0]]
SQUARE = ",depot,1,2\ndepot,0,10,30\n1,12,0,20\n2,33,25,0\n"
LIST = """from,to,minutes,distance
depot,1,10,6
depot,2,30,18
1,depot,12,7
1,2,20,12
2,depot,33,19
2,1,25,13
"""


@pytest.fixture
def config(tmp_path):
    def config(roads):
        (tmp_path / "roads.csv").write_text(roads)
        (tmp_path / "config.yaml").write_text(CONFIG)
        return tmp_path / "config.yaml"

    return config


@pytest.mark.parametrize(
    "roads",
    [
        SQUARE,
        LIST,
        "Driving times\n\n" + SQUARE.replace(",", ";").replace("depot", "Depot"),
        "from,2,9,DEPOT,01\n1,20,1,12,\n9,1,,1,1\ndepot,0:30,1,,10\n2,,1,33,25.0\n",
        LIST.replace("from,to,minutes", "Origin,Destination,Time (min)") + "2,9,1,1\n1,2,20,12\n",
    ],
)
def test_a_days_legs_are_the_files_own(config, roads):
    _, minutes = day_matrices(load_config(config(roads)).roads, POINTS, ["1", "2"])
    assert minutes.tolist() == MINUTES


def test_distances_come_from_a_column_a_second_square_or_the_straight_line(config, tmp_path):
    def distance(roads, overrides=None):
        return day_matrices(load_config(config(roads), overrides).roads, POINTS, ["1", "2"])[
            0
        ].tolist()

    (tmp_path / "km.csv").write_text(",depot,1,2\ndepot,0,6,18\n1,7,0,12\n2,19,13,0\n")
    assert distance(LIST) == distance(SQUARE, {"travel.distance_matrix": "km.csv"}) == DISTANCE
    assert distance(SQUARE, {"travel.detour": 2})[0] == [0, 10, 30]


def test_a_matrix_of_zones_serves_both_the_plan_and_a_days_orders(config):
    case = load_case(config(LIST))
    planned = matrices(case.problem.travel, np.vstack([[0, 5], POINTS]), np.arange(3))
    assert np.allclose(planned, [DISTANCE, MINUTES])
    assert np.allclose(day_matrices(case.config.roads, POINTS, ["a", "b"], ["1", "2"]), planned)
    assert case.inputs[-1].name == "roads.csv"


def test_a_zones_reach_is_by_road(config):
    far = load_case(config(LIST.replace("depot,2,30", "depot,2,200"))).problem.zones[1]
    assert min(window.end for window in far.candidates) == 12 * 60


@pytest.mark.parametrize(
    "roads", [SQUARE.replace("20", ""), LIST.replace(",20,", ",,"), LIST.replace("1,2,20,12\n", "")]
)
def test_field_case_3_an_empty_cell_is_named_and_never_driven(config, tmp_path, capsys, roads):
    distance, minutes = day_matrices(load_config(config(roads)).roads, POINTS, ["1", "2"])
    assert distance[1, 2] == minutes[1, 2] == NO_ROAD
    assert minutes[2, 1] == 25
    assert np.isfinite(load_case(config(roads)).problem.travel.sites.minutes).all()

    orders, out = tmp_path / "day.csv", tmp_path / "out"
    orders.write_text("order_id,x,y\n1,5,5\n2,15,5\n")
    assert run(["route", orders, "--config", config(roads), "--out", out]) == 0
    assert "no route from 1 to 2" in capsys.readouterr().err
    with (out / "routes.csv").open() as file:
        assert [row["order_id"] for row in csv.DictReader(file) if row["order_id"]] == ["2", "1"]


@pytest.mark.parametrize(
    ("roads", "message"),
    [
        (SQUARE.replace("30", ""), "zone 2: .*no road from the depot to it"),
        (SQUARE.replace("20", "far"), "row 3: 'far', from 1 to 2, is not a number"),
        (SQUARE.replace("20", "-5"), "row 3: '-5', from 1 to 2"),
        (SQUARE.replace("2", "7"), "no legs from, or none to, 2"),
        (SQUARE.replace("\n2,", "\ntwo,"), "no legs from, or none to, 2"),
        (",depot,1,2\ndepot,0,5,6\n1,,0,7\n2,,,0\n", "no pair of places has a figure in both"),
        (SQUARE.replace("depot", "home"), "One place is 'depot'"),
        (LIST + "1,2,21,12\n", "1 to 2 is given twice"),
        ("from,to,minutes\ndepot,1,5\ndepot,2,6\n1,2,7\n", "in both directions"),
    ],
)
def test_faults(config, roads, message):
    with pytest.raises(InputError, match=message):
        load_case(config(roads))


@pytest.mark.parametrize(
    ("headers", "minutes", "km"),
    [
        ("duration (s),distance (m)", 7, 3),
        ("duration_s,distance_meters", 7, 3),
        ("Seconds,Metres", 7, 3),
        ("time,distance\n,,s,m", 7, 3),
        ("minutes,DistanceMiles", 420, 4828.032),
        ("minutes,distance", 420, 3000),
    ],
)
def test_the_units_in_a_lists_headers_are_used(root, tmp_path, headers, minutes, km):
    text = (root / "tests/field/matrix-units.csv").read_text()
    (path := tmp_path / "roads.csv").write_text(text.replace("duration (s),distance (m)", headers))
    found = [pairs.between(["depot", "A1"])[0, 1] for pairs in read_matrix(path, None)]
    assert found == pytest.approx([minutes, km])
    assert read_matrix(path, None, geographic=False)[1].between(["depot", "A1"])[0, 1] == 3000


def test_a_square_gives_its_unit_in_its_corner(tmp_path):
    (times := tmp_path / "times.csv").write_text("seconds" + SQUARE)
    (lengths := tmp_path / "lengths.csv").write_text("distance (m)" + SQUARE)
    found = [pairs.between(["depot", "2"])[0, 1] for pairs in read_matrix(times, lengths)]
    assert found == pytest.approx([0.5, 0.03])

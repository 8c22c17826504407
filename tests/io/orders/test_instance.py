import numpy as np
import pytest
import vrplib

from planner.io.orders.instance import is_instance, read_instance
from planner.model.errors import InputError
from planner.model.routes import Routes
from planner.solvers.routing.checker import check

VRPLIB = """NAME : three
TYPE : CVRP
DIMENSION : 3
CAPACITY : 10
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 4
3 2 2
DEMAND_SECTION
1 0
2 6
3 6
DEPOT_SECTION
1
-1
EOF
"""
SOLOMON = """one

VEHICLE
NUMBER     CAPACITY
  2         10

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0     0      0     0    100      0
    1      1.5   2      6     10   30.1     2.5
"""


def saved(tmp_path, text):
    path = tmp_path / "instance.txt"
    path.write_text(text)
    return path


@pytest.mark.parametrize(("rounding", "arc"), [(None, 8**0.5), ("dimacs", 2.8), ("nearest", 3)])
def test_rounding(tmp_path, rounding, arc):
    problem, *_ = read_instance(saved(tmp_path, VRPLIB), rounding)
    assert list(problem.distance[0]) == pytest.approx([0, 5, arc])


def test_without_windows_or_a_fleet_size_any_split_is_feasible(tmp_path):
    problem, *_ = read_instance(saved(tmp_path, VRPLIB), "dimacs")
    assert check(problem, Routes(((1,), (2,)), (), 15.6)) == []


def test_decimals_in_a_solomon_file_are_kept(tmp_path):
    problem, *_ = read_instance(saved(tmp_path, SOLOMON))
    assert (problem.distance[0, 1], problem.latest[1], problem.service[1]) == (2.5, 30.1, 2.5)


def test_an_instance_is_told_from_a_table_by_its_content(tmp_path):
    texts = (VRPLIB, SOLOMON, "vehicle\tx\ty\n1\t2\t3\n")
    assert [is_instance(saved(tmp_path, text)) for text in texts] == [True, True, False]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3 6\n", "", "DEMAND has 2 numbers where 3"),
        ("2 3 4", "2 three 4", "NODE_COORD has text"),
        ("2 6", "2 -6", "DEMAND has a negative"),
        ("CAPACITY : 10", "CAPACITY : 10\nDISTANCE : 9", "DISTANCE is not supported"),
        ("EUC_2D", "GEO", "GEO is not supported"),
        ("1\n-1", "1\n3\n-1", "DEPOT_SECTION"),
        ("TYPE : CVRP", "what", "VRPLIB"),
    ],
)
def test_bad_files_are_refused_by_name(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"instance.txt.*{message}"):
        read_instance(saved(tmp_path, VRPLIB.replace(old, new)))


@pytest.mark.parametrize(
    "name", ["solomon/C101.txt", "solomon/R201.vrp", "ortec/*-n200-k15.txt", "homberger/R1_2_1.vrp"]
)
def test_published_solutions_pass_the_checker_at_their_published_cost(shared, name):
    path = next((shared / "data").glob(name))
    problem, *_ = read_instance(path, "dimacs")
    best = vrplib.read_solution(path.with_suffix(".sol"))
    tours = [*map(tuple, best["routes"]), *[()] * (len(problem.vehicles) - len(best["routes"]))]
    assert check(problem, Routes(tuple(tours), (), best["cost"])) == []


def test_nodes_are_taken_by_their_numbers(root, tmp_path):
    assert read_instance(root / "tests/field/node-order.vrp").problem.size.tolist() == [0, 1, 2, 9]
    (path := tmp_path / "a.vrp").write_text(VRPLIB.replace("1 0 0\n2 3 4", "2 3 4\n1 0 0"))
    assert read_instance(path).points.tolist() == [[0, 0], [3, 4], [2, 2]]
    for wrong, message in (("2 6", "number 2 twice"), ("7 6", "node 3 is in NODE_COORD_SECTION")):
        path.write_text(VRPLIB.replace("3 6", wrong))
        with pytest.raises(InputError, match=message):
            read_instance(path)


def test_exact_arcs_are_in_the_files_own_units(tmp_path):
    (path := tmp_path / "a.vrp").write_text(VRPLIB.replace("EUC_2D", "EXACT_2D"))
    assert read_instance(path).problem.distance[0] == pytest.approx([0, 5, 8**0.5])


@pytest.mark.parametrize("per_line", [1, 3, 5, 99])
@pytest.mark.parametrize(
    ("form", "stream"),
    [
        ("FULL_MATRIX", "0123104524063560"),
        ("LOWER_ROW", "124356"),
        ("UPPER_ROW", "123456"),
        ("LOWER_DIAG_ROW", "0102403560"),
        ("LOWER_DIAG_COL", "0123045060"),
    ],
)
def test_a_matrix_may_wrap_anywhere(tmp_path, form, stream, per_line):
    lines = "\n".join(
        " ".join(stream[at : at + per_line]) for at in range(0, len(stream), per_line)
    )
    text = (
        f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {form}\n"
        f"EDGE_WEIGHT_SECTION\n{lines}\nDEMAND_SECTION\n1 0\n2 1\n3 1\n4 1\nEOF\n"
    )
    (path := tmp_path / "a.vrp").write_text(text)
    arcs = read_instance(path).problem.distance
    assert arcs.tolist() == [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
    path.write_text(text.replace("DEMAND_", "7\nDEMAND_"))
    with pytest.raises(InputError, match=f"needs {len(stream)}"):
        read_instance(path)


def test_a_large_unrounded_instance_holds_no_matrix(tmp_path):
    nodes = range(1, 601)
    head = "TYPE : CVRP\nDIMENSION : 600\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n"
    points = "".join(f"{n} {3 * n} {4 * n}\n" for n in nodes)
    sizes = "DEMAND_SECTION\n" + "".join(f"{n} 1\n" for n in nodes)
    (tmp_path / "line.vrp").write_text(head + points + sizes + "EOF\n")
    problem = read_instance(tmp_path / "line.vrp").problem
    assert not hasattr(problem.distance, "nbytes")
    assert problem.distance[0, 599] == problem.minutes[599, 0] == 5 * 599
    assert read_instance(tmp_path / "line.vrp", "nearest").problem.distance.shape == (600, 600)


def with_allowed(tmp_path, may):
    """`may` says, for each customer, which vehicles may serve it."""
    nodes = range(1, len(may) + 2)
    lines = [
        *("TYPE: SDVRPTW", f"DIMENSION: {len(nodes)}", f"VEHICLES: {may.shape[1]}"),
        *("NODE_COORD_SECTION", *(f"{n} {n} 0" for n in nodes)),
        *("DEMAND_SECTION", *(f"{n} 1" for n in nodes)),
        "VEHICLES_ALLOWED_CLIENTS_SECTION",
        *(" ".join(map(str, [n, *np.flatnonzero(own) + 2])) for n, own in enumerate(may.T, 1)),
    ]
    return saved(tmp_path, "\n".join([*lines, "EOF"]))


@pytest.mark.parametrize(
    ("customers", "classes", "each"), [(200, 12, 10), (200, 62, 2), (62, 100, 1)]
)
def test_many_sets_or_many_classes_of_vehicles_allow_just_what_is_listed(
    tmp_path, customers, classes, each
):
    may = np.repeat(np.random.default_rng(0).random((customers, classes)) < 0.5, each, axis=1)
    may[0] = False
    problem = read_instance(with_allowed(tmp_path, may)).problem
    lacks = ~np.array([van.skills for van in problem.vehicles])
    assert ((problem.needs.skills[1:, None] & lacks == 0) == may).all()


def test_too_many_of_both_sets_and_classes_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"63 different lists.*63 different sets.*62 or less"):
        read_instance(with_allowed(tmp_path, np.eye(63, dtype=bool)))

"""The checker on a day that can be worked out on paper."""

from dataclasses import replace

import numpy as np
import pytest

from planner.model.fleet import Vehicle
from planner.model.routes import Routes, RoutingProblem
from planner.model.travel import NO_ROAD
from planner.solvers.routing.checker import check, timetable
from planner.solvers.routing.reasons import unserved_reasons

VAN = Vehicle("van", capacity=10, opens=480, closes=720)
LINE = np.abs(np.subtract.outer([0.0, 10, 20, 30], [0.0, 10, 20, 30]))
DAY = RoutingProblem(
    distance=LINE,
    minutes=LINE,
    earliest=np.array([0.0, 600, 0, 0]),
    latest=np.array([0.0, 720, 615, 720]),
    service=np.array([0.0, 5, 5, 5]),
    size=np.array([0.0, 3, 3, 4]),
    vehicles=(VAN,),
    penalty=1e6,
)
SOUND = Routes(((1, 2, 3),), (), 60.0)


def changed(name, index, value):
    values = getattr(DAY, name).copy()
    values[index] = value
    return replace(DAY, **{name: values})


def with_van(**changes):
    return replace(DAY, vehicles=(replace(VAN, **changes),))


def test_the_timetable_shows_arrival_wait_and_start_apart():
    table = timetable(DAY, VAN, (1, 2, 3))
    times = [(visit.arrival, visit.wait, visit.start) for visit in table.visits]
    assert times == [(490, 110, 600), (615, 0, 615), (630, 0, 630)]
    assert (table.departure, table.back, table.distance, table.load) == (480, 665, 60, 10)


def test_a_deadline_and_a_capacity_may_be_met_exactly():
    assert check(with_van(closes=665), SOUND) == []


@pytest.mark.parametrize(
    ("problem", "routes", "fault"),
    [
        (changed("latest", 2, 614.9999), SOUND, "starts place 2"),
        (changed("size", 2, 3.0001), SOUND, "over its capacity"),
        (changed("size", 2, np.nan), SOUND, "over its capacity"),
        (changed("distance", (2, 3), NO_ROAD), SOUND, "no road"),
        (with_van(closes=664), SOUND, "after its shift"),
        (DAY, replace(SOUND, distance=59.99), "the tours drive 60"),
        (DAY, replace(SOUND, unserved=(2,)), "place 2 is listed 2 times"),
        (DAY, Routes(((1, 3),), (), 60.0), "place 2 is listed 0 times"),
        (DAY, Routes(((1, 2, 0, 3),), (), 100.0), "place 0 is not a customer"),
        (DAY, Routes(((1, 2), (3,)), (), 100.0), "2 tours for 1 vehicles"),
    ],
)
def test_each_fault_is_found(problem, routes, fault):
    assert fault in check(problem, routes)[0]


def test_removing_a_stop_can_make_the_next_one_late():
    detour = changed("minutes", (1, 3), 30)
    problem = replace(detour, latest=np.array([0.0, 720, 615, 632]))
    assert check(problem, SOUND) == []
    assert "starts place 3" in check(problem, Routes(((1, 3),), (2,), 60.0))[0]


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (changed("size", 3, 11), "too large"),
        (changed("size", 3, 5), "capacity left"),
        (changed("latest", 3, 509), "reach it"),
        (changed("earliest", 3, 700), "back before"),
        (changed("service", 3, 100), "time left"),
        (changed("minutes", (0, 3), NO_ROAD), "no road"),
        (replace(DAY, penalty=19), "detour costs more"),
        (DAY, "has room for it"),
    ],
)
def test_the_reason_for_an_unserved_order(problem, reason):
    assert reason in unserved_reasons(problem, Routes(((1, 2),), (3,), 40.0))[3]

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.io.pages.axis import number_axis
from planner.io.pages.colours import window_swatches
from planner.io.pages.frame import Frame
from planner.io.pages.wording import figure, percent
from planner.jobs.week.page.zone_map import zone_map
from planner.model.demand import Grid
from planner.model.problem import Zone
from planner.model.schedule import Window
from planner.model.travel import Travel
from planner.solvers.travel.legs import straight


@pytest.mark.parametrize("lon", [-87.7, 179.95])
def test_a_map_keeps_north_up_and_distances_true_to_its_scale_bar(lon):
    east = (lon + 0.2 + 180) % 360 - 180
    points = np.array([[lon, 60.0], [lon, 60.1], [east, 60.0]])
    frame = Frame(points, geographic=True)
    corner, above, beside = frame.place(points)
    length, label = frame.scale
    drawn = np.array([corner[1] - above[1], beside[0] - corner[0]]) / length
    real = straight(points[0, ::-1], points[1:, ::-1], geographic=True)
    assert drawn * float(label.removesuffix(" km")) == pytest.approx(real, rel=0.01)


def test_zones_take_their_outlines_and_otherwise_their_orders(problem):
    ring = np.array([[-71.2, 42.2], [-71.1, 42.2], [-71.1, 42.3], [-71.2, 42.3], [-71.2, 42.2]])
    zones = zone_map(problem, {"02129": ((ring,),)})
    assert [shape.dotted for shape in zones.shapes.values()] == [False, True, True]
    outlined = zones.shapes["02129"]
    assert [outlined.x, outlined.y] == zones.frame.place(np.array([-71.15, 42.25])).tolist()


def test_a_grid_is_numbered_row_by_row_from_the_origin(problem):
    grid = replace(
        problem,
        zones=tuple(Zone(str(number), (), ()) for number in range(1, 7)),
        demand=replace(problem.demand, source=Grid(2, 3, 10, 5)),
        travel=Travel(60),
        depot=(15, 15),
    )
    zones = zone_map(grid, None)
    assert [zones.shapes["5"].x, zones.shapes["5"].y] == zones.depots[0]


@pytest.mark.parametrize("count", [1, 2, 8, 40])
def test_later_windows_are_darker_so_that_hue_is_never_needed(count):
    swatches = window_swatches(Window("Mon", 480 + 15 * n, 660 + 15 * n) for n in range(count))
    fills = dict.fromkeys(swatch.fill for swatch in swatches.values())
    greys = [np.dot(list(bytes.fromhex(fill[1:])), [0.299, 0.587, 0.114]) for fill in fills]
    assert len(swatches) == count
    assert len(fills) == min(count, 10)
    assert (np.diff(greys) < -8).all()


@given(st.lists(st.integers(-(10**10), 10**10).map(lambda n: n / 100), min_size=1, max_size=4))
def test_an_axis_holds_its_values_and_labels_its_ticks_truly(values):
    axis = number_axis(values)
    assert axis.low <= min(values) <= max(values) <= axis.high
    assert 2 <= len(axis.ticks) <= 7
    for at, label in axis.ticks:
        assert axis.at(float(label.replace(",", ""))) == pytest.approx(at, abs=0.1)


def test_numbers_read_well():
    assert list(map(figure, [0, 0.046, 7.25001, 1200, -0.001])) == [
        "0",
        "0.05",
        "7.3",
        "1,200",
        "0",
    ]
    assert list(map(percent, [0, 1e-5, 0.996, 0.99999, 1])) == [
        "0%",
        "under 0.1%",
        "99.6%",
        "over 99.9%",
        "100%",
    ]


def test_a_close_up_lines_up_with_its_backdrop():
    points = np.array([[-87.9, 41.6], [-87.5, 42.0], [-87.7, 41.9], [-87.6, 41.8]])
    whole = Frame(points, geographic=True)
    closer = whole.close_up(points[2:])
    *shift, zoom = map(float, re.findall(r"-?[\d.]+", closer.transform(whole)))
    assert zoom > 2
    assert whole.place(points) * zoom + shift == pytest.approx(closer.place(points), abs=2)

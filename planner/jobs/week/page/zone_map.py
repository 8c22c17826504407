"""The map draws a zone's outline where it has one, and otherwise its orders."""

from dataclasses import dataclass

import numpy as np

from planner.io.pages.frame import Frame
from planner.io.pages.look import PLAIN, Look
from planner.model.arrays import Floats
from planner.model.demand import Grid, Orders
from planner.model.outlines import Outlines, Polygon, east_north, signed_area
from planner.model.problem import Problem

MOST_DOTS = 6000


@dataclass(frozen=True)
class Shape:
    """The zone's label belongs at `x` and `y`."""

    path: str
    dotted: bool
    x: int
    y: int


@dataclass(frozen=True)
class ZoneMap:
    """A zone with neither an outline nor an order has no shape."""

    frame: Frame
    shapes: dict[str, Shape]
    depots: list[list[int]]

    @property
    def dotted(self) -> bool:
        return any(shape.dotted for shape in self.shapes.values())


def zone_map(problem: Problem, outlines: Outlines | None, look: Look = PLAIN) -> ZoneMap:
    source, geographic = problem.demand.source, problem.travel.geographic
    names = [zone.name for zone in problem.zones]
    given = outlines or (_squares(source, names) if isinstance(source, Grid) else {})
    outlined = {name: given[name] for name in names if name in given}
    orders = _order_points(source, names, geographic) if isinstance(source, Orders) else {}
    dotted = {name: points for name, points in orders.items() if name not in outlined}
    depot = east_north(np.array([point for point, _ in problem.depots], dtype=float), geographic)
    edges = [polygon[0] for parts in outlined.values() for polygon in parts]
    frame = Frame(np.vstack([depot, *edges, *dotted.values()]), geographic, look)

    shapes = {}
    for name, parts in outlined.items():
        path = "".join(frame.line(ring) + "z" for polygon in parts for ring in polygon)
        shapes[name] = Shape(path, False, *frame.place(_centroid(parts)).tolist())
    for name, points in dotted.items():
        middle = frame.place(np.median(points, axis=0))
        shapes[name] = Shape(frame.dots(points), True, *middle.tolist())
    return ZoneMap(frame, shapes, frame.place(depot).tolist())


def _order_points(orders: Orders, names: list[str], geographic: bool) -> dict[str, Floats]:
    """Every zone is thinned alike, so that the dots still show where orders are dense."""
    stride = max(1, round(len(orders.zone) / MOST_DOTS))
    by_zone = east_north(orders.point, geographic)[np.argsort(orders.zone, kind="stable")]
    ends = np.cumsum(np.bincount(orders.zone, minlength=len(names)))
    groups = zip(names, np.split(by_zone, ends[:-1]), strict=True)
    return {name: points[::stride] for name, points in groups if len(points)}


def _squares(grid: Grid, names: list[str]) -> Outlines:
    square = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1], [0, 0]])
    return {
        name: (((square + divmod(number, grid.columns)[::-1]) * grid.cell,),)
        for number, name in enumerate(names)
    }


def _centroid(parts: tuple[Polygon, ...]) -> Floats:
    """Find the centroid of the largest part, since the middle of several may be open water."""
    ring = max((polygon[0] for polygon in parts), key=lambda ring: abs(signed_area(ring)))
    area, corners = signed_area(ring), ring - ring[0]
    if area == 0:
        return ring.mean(axis=0)
    cross = corners[:-1, 0] * corners[1:, 1] - corners[1:, 0] * corners[:-1, 1]
    return ring[0] + cross @ (corners[:-1] + corners[1:]) / (6 * area)

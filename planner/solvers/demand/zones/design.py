"""Draw compact, connected zones that each hold a like share of the work."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from planner.model.arrays import Floats, Ints, Records
from planner.model.outlines import Polygon, east_north
from planner.solvers.demand.zones.areas import ZoneAreas
from planner.solvers.demand.zones.partition import PowerDiagram, balance, bisect

_MOST_POINTS = 6000
"""Beyond this many points, a sample shows the density as well."""
_MARGIN = 0.03
"""The border lies this share of the area's width beyond the outermost orders."""


@dataclass(frozen=True)
class _Plane:
    """Degrees are stretched so that a step east is as long as a step north."""

    origin: Floats
    stretch: Floats

    @classmethod
    def about(cls, places: Floats, geographic: bool) -> "_Plane":
        origin = np.median(places, axis=0)
        return cls(origin, np.array([math.cos(math.radians(origin[1])) if geographic else 1, 1]))

    def polygons(self, shape: shapely.Geometry) -> tuple[Polygon, ...]:
        return tuple(
            tuple(
                (np.array(ring.coords) / self.stretch + self.origin).round(9)
                for ring in (part.exterior, *part.interiors)
            )
            for part in shapely.get_parts(shape)
            if part.area
        )


def design_zones(
    points: Floats, work: Floats, postcodes: Records, count: int, geographic: bool
) -> ZoneAreas:
    """Draw up to `count` zones, numbered from the north. Postcodes that are given stay whole."""
    plane = _Plane.about(east_north(points, geographic), geographic)
    flat = (east_north(points, geographic) - plane.origin) * plane.stretch
    width = float(np.ptp(flat, axis=0).max()) or 0.1
    border = shapely.multipoints(flat).convex_hull.buffer(_MARGIN * width, quad_segs=2)
    coded = postcodes != ""
    if coded.mean() < 0.5:
        shapes, grouped = _cells(flat, work, count, border), pd.Series()
    else:
        shapes, grouped = _groups(flat[coded], work[coded], postcodes[coded], count, border)
    order = sorted(range(len(shapes)), key=lambda n: -shapes[n].representative_point().y)
    names = {number: str(rank) for rank, number in enumerate(order, 1)}
    outlines = {name: plane.polygons(shapes[number]) for number, name in names.items()}
    return ZoneAreas(outlines, grouped.map(names).to_dict())


def _cells(
    flat: Floats, work: Floats, count: int, border: shapely.Polygon
) -> list[shapely.Polygon]:
    places, index = np.unique(flat, axis=0, return_inverse=True)
    weights = np.bincount(index.ravel(), work).astype(float)
    if len(places) > _MOST_POINTS:
        marks = (np.arange(_MOST_POINTS) + 0.5) * weights.sum() / _MOST_POINTS
        chosen, times = np.unique(np.searchsorted(weights.cumsum(), marks), return_counts=True)
        places, weights = places[chosen], times.astype(float)
    diagram, groups = balance(places, weights, min(count, len(places)))
    used = np.unique(groups)
    diagram = PowerDiagram(diagram.centres[used], diagram.prices[used])
    return [shapely.Polygon(cell) for cell in diagram.cells(np.array(border.exterior.coords)[:-1])]


def _groups(
    flat: Floats, work: Floats, postcodes: Records, count: int, border: shapely.Polygon
) -> tuple[list[shapely.Geometry], pd.Series]:
    """Give each group's shape and each postcode's group. A postcode's area is its Voronoi cell."""
    middles = pd.DataFrame(flat).groupby(postcodes).mean()
    places, place = np.unique(middles.to_numpy().round(7), axis=0, return_inverse=True)
    place = place.ravel()
    weights = np.bincount(place, pd.Series(work).groupby(postcodes).sum().to_numpy()).astype(float)
    count = min(count, len(places))
    if count == 1:
        return [border], pd.Series(0, middles.index)
    groups = balance(places, weights, count)[1]
    if len(np.unique(groups)) < count:
        groups = bisect(places, weights, count)
    voronoi = shapely.voronoi_polygons(shapely.multipoints(places), extend_to=border, ordered=True)
    cells = shapely.intersection(shapely.get_parts(voronoi), border)
    groups = _connected(cells, weights, groups)
    shapes = [shapely.union_all(cells[groups == group]) for group in range(count)]
    return shapes, pd.Series(groups[place], middles.index)


def _connected(cells: Records, weights: Floats, groups: Ints) -> Ints:
    """Each group keeps its heaviest piece. The other cells join the lightest group beside them."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    one, other = shapely.STRtree(cells).query(cells, "intersects")
    beside = shapely.length(shapely.intersection(cells[one], cells[other])) > 0
    one, other, groups = one[beside], other[beside], groups.copy()
    same = groups[one] == groups[other]
    graph = coo_array((np.ones(same.sum()), (one[same], other[same])), shape=(len(cells),) * 2)
    piece = connected_components(graph)[1]
    heft = pd.Series(np.bincount(piece, weights)[piece])
    settled = np.isin(piece, piece[heft.groupby(groups).idxmax()])
    while len(edges := np.flatnonzero(~settled[one] & settled[other])):
        load = np.bincount(groups[settled], weights[settled])
        edge = edges[load[groups[other[edges]]].argmin()]
        groups[one[edge]], settled[one[edge]] = groups[other[edge]], True
    return groups

"""Zones are areas on a map here, and an order belongs to the one that holds it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import shapely

from planner.model.arrays import Floats, Records
from planner.model.outlines import Outlines, east_north
from planner.solvers.demand.zone_names import zone_key


@dataclass(frozen=True, eq=False)
class ZoneAreas:
    """Every place has a designed zone: that of its postcode, or else the nearest."""

    outlines: Outlines
    postcodes: Mapping[str, str] = field(default_factory=dict)
    """Where whole postcodes were grouped, each has its zone here."""

    def zones_of(
        self, points: Floats, postcodes: Sequence[str] | Records, geographic: bool
    ) -> Records:
        known = {zone_key(postcode): zone for postcode, zone in self.postcodes.items()}
        index, spellings = pd.factorize(np.asarray(postcodes, dtype=object))
        zones = np.array([known.get(zone_key(name), "") for name in spellings], dtype=object)[index]
        rest = zones == ""
        zones[rest] = holding(self.outlines, points[rest], geographic, or_nearest=True)
        return zones


def holding(outlines: Outlines, points: Floats, geographic: bool, or_nearest: bool) -> Records:
    """Name the first zone whose outline holds each point, or give "" where none does."""
    names = np.array([*(name for name, parts in outlines.items() for _ in parts), ""], dtype=object)
    shapes = [shapely.Polygon(edge, holes) for parts in outlines.values() for edge, *holes in parts]
    east, north = east_north(points, geographic).T
    found = np.full(len(points), len(shapes))
    for number, shape in reversed(list(enumerate(shapes))):
        west, south, far_east, far_north = shape.bounds
        near = np.flatnonzero(
            (west <= east) & (east <= far_east) & (south <= north) & (north <= far_north)
        )
        found[near[shapely.intersects_xy(shape, east[near], north[near])]] = number
    outside = np.flatnonzero((found == len(shapes)) & np.isfinite(east + north))
    if or_nearest and len(outside):
        places = shapely.points(east[outside], north[outside])
        found[outside] = shapely.STRtree(shapes).nearest(places)
    return names[found]

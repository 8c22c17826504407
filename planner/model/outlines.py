"""Outlines give zones their shapes on a map."""

from collections.abc import Mapping

from planner.model.arrays import Floats

Polygon = tuple[Floats, ...]
"""A polygon is closed rings of (east, north) points, as in GeoJSON: the edge, then any holes."""

Outlines = Mapping[str, tuple[Polygon, ...]]
"""Each zone that has an outline maps to its parts."""


def east_north(points: Floats, geographic: bool) -> Floats:
    """Put a problem's points, which are (lat, lon) or (x, y), in the order that maps use."""
    return points[..., ::-1] if geographic else points


def signed_area(ring: Floats) -> float:
    """The area is positive for a ring that runs anticlockwise."""
    east, north = (ring - ring[0]).T
    return float(east[:-1] @ north[1:] - east[1:] @ north[:-1]) / 2

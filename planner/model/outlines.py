"""The shapes of zones on a map."""

from collections.abc import Mapping

from planner.model.arrays import Floats

Polygon = tuple[Floats, ...]
"""Closed rings of (east, north) points, as in GeoJSON: the edge, and then any holes."""

Outlines = Mapping[str, tuple[Polygon, ...]]
"""The parts of each zone that has an outline."""


def east_north(points: Floats, geographic: bool) -> Floats:
    """A problem's points, which are (lat, lon) or (x, y), in the order that maps use."""
    return points[..., ::-1] if geographic else points


def signed_area(ring: Floats) -> float:
    """Positive for a ring that runs anticlockwise."""
    east, north = (ring - ring[0]).T
    return float(east[:-1] @ north[1:] - east[1:] @ north[:-1]) / 2

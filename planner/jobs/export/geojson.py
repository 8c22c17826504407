"""schedule.geojson follows RFC 7946, and has one feature for each zone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from planner.io.schedules.by_day import hours_by_day
from planner.io.schedules.zone_files import polygon_geometry
from planner.jobs.export.checkout import inert_json, window_records
from planner.model.outlines import Outlines
from planner.model.schedule import Schedule

FORMAT = 1
DECIMALS = 6
"""Coordinates are rounded to about 10 cm."""


@dataclass(frozen=True)
class Places:
    """The zones' centres are (lat, lon) if `geographic`, and else (x, y)."""

    centres: Mapping[str, Sequence[float]] = field(default_factory=dict)
    outlines: Outlines = field(default_factory=dict)
    geographic: bool = True


def schedule_geojson(schedule: Schedule, days: Sequence[str], places: Places) -> str:
    features = []
    for zone, windows in schedule.windows.items():
        # A column for each day, since map software cannot colour by a list.
        by_day = dict.fromkeys(days) | hours_by_day(windows)
        properties: dict[str, Any] = {"zone": zone, "windows": window_records(windows), **by_day}
        if not places.geographic and zone in places.centres:
            properties["x"], properties["y"] = places.centres[zone]
        geometry = _geometry(zone, places) if places.geographic else None
        features.append(
            {"type": "Feature", "id": zone, "properties": properties, "geometry": geometry}
        )
    return inert_json({"type": "FeatureCollection", "format": FORMAT, "features": features})


def _geometry(zone: str, places: Places) -> dict[str, Any] | None:
    if parts := places.outlines.get(zone):
        return polygon_geometry(parts, DECIMALS)
    if zone in places.centres:
        lat, lon = places.centres[zone]
        return {"type": "Point", "coordinates": [round(lon, DECIMALS), round(lat, DECIMALS)]}
    return None

"""zones.geojson and postcodes.csv hold the zones that a plan designed."""

import csv
import io
import json
from collections.abc import Mapping, Sequence
from typing import Any

from planner.io.schedules.outlines import feature_polygons
from planner.io.tables import csv_text
from planner.io.tables.writer import unguarded
from planner.model.errors import InputError
from planner.model.outlines import Polygon, signed_area
from planner.solvers.demand.zone_names import zone_order
from planner.solvers.demand.zones.areas import ZoneAreas

FORMAT = 1
ZONES, POSTCODES = "zones.geojson", "postcodes.csv"


def beside(schedule_name: str, name: str) -> str:
    """The zones of schedule-2.csv, from a comparison, are in zones-2.geojson."""
    number = schedule_name.removeprefix("schedule-").removesuffix(".csv")
    return name.replace(".", f"-{number}.") if number.isdecimal() else name


def zone_files(areas: ZoneAreas | None) -> dict[str, str]:
    if areas is None:
        return {}
    features = [
        {"type": "Feature", "properties": {"zone": zone}, "geometry": polygon_geometry(parts, 9)}
        for zone, parts in areas.outlines.items()
    ]
    content = {"type": "FeatureCollection", "format": FORMAT, "features": features}
    files = {ZONES: json.dumps(content) + "\n"}
    if areas.postcodes:
        codes = sorted(areas.postcodes, key=zone_order)
        files[POSTCODES] = csv_text(
            {"postcode": codes, "zone": [areas.postcodes[c] for c in codes]}
        )
    return files


def zone_areas(files: Mapping[str, str], source: object) -> ZoneAreas:
    """Parse the texts that `zone_files` gave. `source` is the plan that they belong to."""
    cure = "Restore it, or plan again without --from."
    try:
        content = json.loads(files[ZONES])
        version = content.get("format", FORMAT)
        outlines = {
            str(feature["properties"]["zone"]): feature_polygons(feature["geometry"])
            for feature in content["features"]
        }
        if not (outlines and all(outlines.values())):
            raise ValueError("a zone has no polygon")
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError) as error:
        raise InputError(f"The {ZONES} of {source} is damaged. {cure}") from error
    if version != FORMAT:
        raise InputError(
            f"The {ZONES} of {source} has format {version}, and this version reads format "
            f"{FORMAT}. Upgrade slot-planner."
        )
    postcodes = {}
    for number, row in enumerate(csv.DictReader(io.StringIO(files.get(POSTCODES, ""))), 2):
        if not row.get("postcode") or row.get("zone") not in outlines:
            raise InputError(
                f"The {POSTCODES} of {source}, row {number}: it needs a postcode, and a zone of "
                f"{ZONES}. Mend the row, and save the file with commas."
            )
        postcodes[unguarded(row["postcode"])] = row["zone"]
    return ZoneAreas(outlines, postcodes)


def polygon_geometry(parts: Sequence[Polygon], decimals: int) -> dict[str, Any]:
    wound = [_wound(polygon, decimals) for polygon in parts]
    if len(wound) > 1:
        return {"type": "MultiPolygon", "coordinates": wound}
    return {"type": "Polygon", "coordinates": wound[0]}


def _wound(polygon: Polygon, decimals: int) -> list[Any]:
    """By the right-hand rule, the edge runs anticlockwise and holes run clockwise."""
    rings = [ring.round(decimals) for ring in polygon]
    return [
        (ring if (signed_area(ring) > 0) == (number == 0) else ring[::-1]).tolist()
        for number, ring in enumerate(rings)
    ]

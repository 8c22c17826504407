"""Read zone outlines from a GeoJSON file."""

import json
import logging
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from planner.io.tables.decoding import read_text
from planner.io.tables.headers import squash
from planner.io.tables.usual_names import USUAL_NAMES
from planner.model.arrays import Floats
from planner.model.errors import InputError
from planner.model.outlines import Outlines, Polygon, east_north
from planner.solvers.demand.zone_names import match_zones, tidy

_TO_WGS84 = "Save it in WGS 84 (EPSG:4326), longitude first."


def read_outlines(
    path: Path | str,
    name_property: str | None,
    zones: Iterable[str],
    *,
    geographic: bool = True,
    centres: Floats | None = None,
) -> Outlines:
    """Read the outlines of `zones`, and refuse them if they lie nowhere near the `centres`."""
    path, zones = Path(path), list(zones)
    features = _features(path)
    names = _names(features, name_property or _detect(path, features, zones), zones)
    if not any(names):
        raise InputError(
            f"{path}: the property {name_property!r} names none of the zones, such as "
            f"{zones[0]!r}. {_property_cure(features)}"
        )
    outlines = _outlines(path, names, features)
    _check_place(path, outlines, geographic, centres)
    if missing := [zone for zone in zones if zone not in outlines]:
        logging.getLogger("planner").warning(
            f"{path.name} has no outline for {len(missing)} of the {len(zones)} zones, which are "
            f"shown as points: {', '.join(missing[:8])}{', ...' if len(missing) > 8 else '.'}"
        )
    return outlines


def read_all_outlines(
    path: Path, name_property: str | None, geographic: bool, points: Floats
) -> Outlines:
    """Read every feature as a zone. `points` are orders, which must lie somewhere near."""
    features = _features(path)
    keys = {squash(key): key for key in _keys(features)}
    usual = [keys[n] for n in map(squash, ("zone", "name", *USUAL_NAMES["zone"])) if n in keys]
    key = name_property or next(iter(usual or list(keys.values())[: len(keys) == 1]), None)
    if key is None or key not in keys.values():
        raise InputError(
            f"{path}: it is not clear which property names the zones. Set "
            f"demand.zoning.name_property to one of: {', '.join(keys.values()) or 'none'}."
        )
    values = [_properties(feature).get(key) for feature in features]
    names = ["" if value is None else tidy(str(value)) for value in values]
    if "" in names:
        raise InputError(
            f"{path}, feature {names.index('') + 1}: it has no {key!r}. Name it, or remove it."
        )
    placed = points[np.isfinite(points).all(axis=1)]
    outlines = _outlines(path, names, features)
    _check_place(path, outlines, geographic, placed if len(placed) else None)
    return outlines


def _outlines(path: Path, names: list[str], features: list[dict[str, Any]]) -> Outlines:
    outlines: dict[str, tuple[Polygon, ...]] = {}
    for number, (name, feature) in enumerate(zip(names, features, strict=True), 1):
        try:
            if name and (parts := feature_polygons(feature.get("geometry"))):
                outlines[name] = outlines.get(name, ()) + parts
        except (ValueError, TypeError, LookupError, AttributeError, OverflowError) as error:
            raise InputError(
                f"{path}, feature {number}: the outline of zone {name} is not a valid polygon. "
                "Mend it or remove it."
            ) from error
    if not outlines:
        raise InputError(f"{path}: it has no polygon for any zone. Give a file of zone outlines.")
    return outlines


def _features(path: Path) -> list[dict[str, Any]]:
    try:
        content = json.loads(read_text(path))
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{path}: it is not JSON ({error}). Save it as GeoJSON.") from error
    features = content.get("features") if isinstance(content, dict) else None
    if isinstance(content, dict) and content.get("type") == "Feature":
        features = [content]
    if not (isinstance(features, list) and features and all(isinstance(f, dict) for f in features)):
        raise InputError(
            f"{path}: it has no GeoJSON features. Give a FeatureCollection with one for each zone."
        )
    return features


def _properties(feature: dict[str, Any]) -> dict[str, Any]:
    """A feature's own id counts as a property."""
    given = feature.get("properties")
    own_id = {"id": feature["id"]} if "id" in feature else {}
    return own_id | (given if isinstance(given, dict) else {})


def _keys(features: list[dict[str, Any]]) -> list[str]:
    return list(dict.fromkeys(key for feature in features for key in _properties(feature)))


def _names(features: list[dict[str, Any]], key: str, zones: list[str]) -> list[str]:
    """Name the zone of each feature, with "" for a feature that is none of `zones`."""
    values = (_properties(feature).get(key) for feature in features)
    known = set(zones)
    names = match_zones(("" if value is None else str(value) for value in values), zones)
    return [name if name in known else "" for name in names]


def _detect(path: Path, features: list[dict[str, Any]], zones: list[str]) -> str:
    """Find the property that names the most zones. A row number can do so by chance."""
    usual = {squash(name) for name in ("zone", "name", *USUAL_NAMES["zone"])}
    names = {key: _names(features, key, zones) for key in _keys(features)}
    merit = {
        key: (squash(key) in usual and 2 * matched > len(zones), matched)
        for key, found in names.items()
        if (matched := len(set(found) - {""}))
    }
    if not merit:
        raise InputError(
            f"{path}: no property names any of the zones, such as {zones[0]!r}. "
            f"Its properties are: {', '.join(_keys(features)) or 'none'}. Are these the same zones?"
        )
    best = max(merit, key=merit.__getitem__)
    if rivals := [key for key in merit if merit[key] == merit[best] and names[key] != names[best]]:
        raise InputError(
            f"{path}: {best!r} and {rivals[0]!r} could each name the zones. "
            f"{_property_cure(features)}"
        )
    return best


def _property_cure(features: list[dict[str, Any]]) -> str:
    return f"Set report.name_property to one of: {', '.join(_keys(features))}."


def feature_polygons(geometry: Any) -> tuple[Polygon, ...]:
    """Points and lines outline nothing."""
    kind = geometry and geometry["type"]
    if kind == "GeometryCollection":
        return tuple(part for member in geometry["geometries"] for part in feature_polygons(member))
    if kind not in ("Polygon", "MultiPolygon"):
        return ()
    polygons = [geometry["coordinates"]] if kind == "Polygon" else geometry["coordinates"]
    return tuple(tuple(map(_ring, rings)) for rings in polygons if rings)


def _ring(positions: Any) -> Floats:
    ring = np.array([position[:2] for position in positions], dtype=float)
    if (ring[0] != ring[-1]).any():
        ring = np.vstack([ring, ring[0]])
    if ring.shape[1:] != (2,) or len(ring) < 4 or not np.isfinite(ring).all():
        raise ValueError("a ring needs three corners")
    return ring


def _check_place(path: Path, outlines: Outlines, geographic: bool, centres: Floats | None) -> None:
    corners = np.vstack([polygon[0] for parts in outlines.values() for polygon in parts])
    low, high = corners.min(axis=0), corners.max(axis=0)
    if geographic and (np.maximum(-low, high) > [180, 90]).any():
        raise InputError(f"{path}: its coordinates are not longitude and latitude. {_TO_WGS84}")
    if centres is not None:
        places, room = east_north(centres, geographic), high - low
        if not ((low - room <= places) & (places <= high + room)).all(axis=1).any():
            cure = _TO_WGS84 if geographic else "Give them in the orders' own x and y."
            raise InputError(f"{path}: the outlines lie nowhere near the orders. {cure}")

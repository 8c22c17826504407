"""Find the orders whose points cannot be right."""

import numpy as np

from planner.model.arrays import Bools, Floats, Records
from planner.model.errors import InputError
from planner.solvers.travel.legs import straight

NO_POINT = "no coordinates"
AT_ZERO = "coordinates of 0, 0"
OUT_OF_RANGE = "coordinates out of range"
SWAPPED = "latitude and longitude swapped"
FAR_AWAY = "a point far from the other orders"
BEYOND_RADIUS = "a point further from the depot than demand.radius"

_NEVER_STRAY_KM = 150.0
"""A van can serve a town this far out, however tightly the other orders lie."""
_ALWAYS_STRAY_KM = 1500.0
_SPREADS = 10.0


def middle(points: Floats, geographic: bool) -> Floats:
    """Give the median point, which strays do not move. Longitudes may lie on both sides of 180."""
    if geographic and np.median(np.abs(points[:, 1])) > 90:
        lat, lon = np.median(points[:, 0]), np.median(points[:, 1] % 360)
        return np.array([lat, (lon + 180) % 360 - 180])
    return np.asarray(np.median(points, axis=0))


def point_faults(
    points: Floats,
    geographic: bool,
    depot: tuple[float, float] | None = None,
    source: object = "file",
    radius: float | None = None,
) -> Records:
    """Say why each point cannot be used, or "". A fault in most of the file is an error.

    A stray lies further than `radius` from the depot or, without a radius, far from the rest.
    """
    faults = np.full(len(points), "", dtype=object)
    faults[np.isnan(points).any(axis=1)] = NO_POINT
    if geographic:
        faults[(points == 0).all(axis=1)] = AT_ZERO
        _refuse_whole_file(points[faults == ""], depot, source, radius)
        faults[(faults == "") & ~_on_earth(points)] = OUT_OF_RANGE
    sound = faults == ""
    if not sound.any():
        return faults
    if radius is not None:
        centre = middle(points[sound], geographic) if depot is None else np.array(depot)
        reach, reason = radius, BEYOND_RADIUS
    else:
        centre, reach = _area(points[sound], geographic, depot)
        reason = FAR_AWAY
    faults[sound & (straight(centre, points, geographic) > reach)] = reason
    if geographic:
        odd = np.flatnonzero((faults == reason) | (faults == OUT_OF_RANGE))
        turned = points[odd, ::-1]
        faults[odd[_on_earth(turned) & (straight(centre, turned, True) <= reach)]] = SWAPPED
    return faults


def _on_earth(points: Floats) -> Bools:
    return (np.abs(points[:, 0]) <= 90) & (np.abs(points[:, 1]) <= 180)


def _area(
    points: Floats, geographic: bool, depot: tuple[float, float] | None
) -> tuple[Floats, float]:
    """Give the centre of the orders, and how far from it an order can still be real."""
    if depot is not None:
        # The depot breaks the tie in a file of two orders, one of them a stray.
        points = np.vstack([points, depot])
    centre = middle(points, geographic)
    away = straight(centre, points, geographic)
    to_depot = 0.0 if depot is None else float(away[-1])
    if geographic:
        near = away[away <= _ALWAYS_STRAY_KM]
        spread = float(np.quantile(near, 0.9, method="lower")) if len(near) else 0.0
        reach = max(_SPREADS * spread, 2 * to_depot, _NEVER_STRAY_KM)
        return centre, min(reach, _ALWAYS_STRAY_KM)
    # A plane has no known unit, so only many points can show that one of them is odd.
    spread = max(float(np.quantile(away, 0.9)), to_depot)
    return centre, 2 * _SPREADS * spread if spread and len(points) > 20 else np.inf


def _refuse_whole_file(
    points: Floats, depot: tuple[float, float] | None, source: object, radius: float | None
) -> None:
    if not len(points):
        return
    swapped = InputError(
        f"{source}: latitude and longitude seem to be swapped: a typical row has lat "
        f"{np.median(points[:, 0]):.4f} and lon {np.median(points[:, 1]):.4f}"
        + (f", and the depot has lat {depot[0]:g} and lon {depot[1]:g}" if depot else "")
        + ". Swap the two headers"
        + (", or the depot's figures if those are the wrong ones." if depot else ".")
    )
    if _on_earth(points).mean() < 0.5:
        if _on_earth(points[:, ::-1]).mean() >= 0.5:
            raise swapped
        raise InputError(
            f"{source}: lat and lon are not degrees: one row has {points[0, 0]:g}, "
            f"{points[0, 1]:g}. If they are plane coordinates, call them x and y."
        )
    if depot is None:
        # Nobody delivers in Antarctica, which is where the Americas land when swapped.
        if np.median(points[:, 0]) < -60:
            raise swapped
        return
    here = np.array(depot)
    away, turned = (float(np.median(straight(here, p, True))) for p in (points, points[:, ::-1]))
    if away > _NEVER_STRAY_KM / 3 and turned < min(away / 4, 2 * _NEVER_STRAY_KM):
        raise swapped
    if away > _ALWAYS_STRAY_KM and radius is None:
        lat, lon = middle(points, True)
        raise InputError(
            f"{source}: the orders lie around lat {lat:.4f}, lon {lon:.4f}, {away:,.0f} km from "
            f"the depot at {depot[0]:g}, {depot[1]:g}. Check depot.lat and depot.lon, and "
            "their signs."
        )

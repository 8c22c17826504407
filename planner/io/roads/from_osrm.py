"""Choose sites, and get the times and distances between them from an OSRM server."""

from collections.abc import Callable

import numpy as np

from planner.io.config.parts import Roads
from planner.io.roads.cache import TileCache, default_folder
from planner.io.roads.gaps import close_gaps
from planner.io.roads.osrm import NoRoadError, Osrm
from planner.model.arrays import Floats
from planner.model.errors import InputError
from planner.model.listing import some
from planner.model.travel import Sites, Travel
from planner.solvers.travel.legs import locate, straight
from planner.solvers.travel.sites import choose_sites

MAX_SNAP_METRES = 500


def osrm_sites(roads: Roads, points: Floats, name: Callable[[int], str], count: int) -> Sites:
    """Make sites of the depot and at most `count` points. `name` says which place a point is."""
    assert roads.travel.address
    cache = TileCache(roads.travel.cache or default_folder())
    server = Osrm(roads.travel.address, cache)
    places = np.vstack([roads.home.point, choose_sites(points, count, geographic=True)])

    def label(point: Floats) -> str:
        is_depot = tuple(point) == roads.home.point
        what = "the depot" if is_depot else name(int(np.argmax((points == point).all(axis=1))))
        return f"{what} ({point[0]:.5f}, {point[1]:.5f})"

    try:
        table = server.table(places, places)
        sites = Sites(places, table.metres / 1000, table.seconds / 60)
        _refuse_far_snaps(roads, server, sites, table.snap_metres, points, label)
    except NoRoadError as error:
        server.forget()
        raise InputError(
            f"{roads.path}: travel.osrm: the server finds no road near {label(error.point)}. "
            "Check the coordinates, and that the server's map covers them."
        ) from None
    cure = f" If you mend the server's map, delete {cache.folder}."
    return close_gaps(sites, server.address, lambda at: label(places[at]), cure)


def _refuse_far_snaps(
    roads: Roads,
    server: Osrm,
    sites: Sites,
    site_snap: Floats,
    points: Floats,
    label: Callable[[Floats], str],
) -> None:
    """OSRM moves a point to a road at any distance, and calls that a success."""
    limit = roads.travel.max_snap or MAX_SNAP_METRES
    places, snap = sites.points, site_snap
    if snap.max() <= limit:
        # A point has a road within its site's snap plus the way to that site. Only where that
        # sum is over the limit does the server have to be asked.
        places = np.unique(points, axis=0)
        site = locate(Travel(1, geographic=True, sites=sites), places)
        places = places[1000 * straight(places, sites.points[site], True) + snap[site] > limit]
        if not len(places):
            return
        snap = server.table(sites.points[:1], places).snap_metres
    far = np.flatnonzero(snap > limit)
    if len(far):
        server.forget()
        listed = some(
            far, "; ", text=lambda at: f"{label(places[at])} is {snap[at]:,.0f} m from a road"
        )
        raise InputError(
            f"{roads.path}: travel.osrm: {listed}. Check the coordinates and that the server's "
            f"map covers them, or raise travel.max_snap from {limit:g} m."
        )

"""Build the travel model for a week's plan, and the matrices for a day's routes."""

import logging
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from planner.io.config.parts import Roads
from planner.io.notes import kept_notes
from planner.io.roads.from_osrm import osrm_sites
from planner.io.roads.gaps import close_gaps
from planner.io.roads.matrix import Pairs, read_matrix
from planner.model.arrays import Floats
from planner.model.demand import Grid, Orders
from planner.model.errors import InputError
from planner.model.limits import MAX_SITES
from planner.model.listing import some
from planner.model.problem import Depot
from planner.model.routes import Matrix
from planner.model.travel import Sites, Travel
from planner.solvers.travel.legs import matrices, straight, straight_legs, with_depots
from planner.solvers.travel.sites import fit_to_roads

SITES = 300
TOWN_SPEED = 30.0

log = logging.getLogger("planner")


def planning_travel(
    roads: Roads, source: Orders | Grid, zones: Sequence[str], centres: Floats
) -> Travel:
    if roads.travel.matrix:
        sites = _matrix_sites(roads, *configured_matrix(roads), zones, centres, "zone")
        return _fitted(roads, replace(sites, of_zone=np.arange(1, len(zones) + 1)))
    if roads.travel.osrm and isinstance(source, Orders):
        sites = osrm_sites(
            roads,
            source.point,
            lambda at: f"an order in zone {zones[source.zone[at]]}",
            roads.travel.sites or SITES,
        )
        return _fitted(roads, sites)
    return straight_travel(roads)


def more_depots(
    roads: Roads, source: Orders | Grid, zones: Sequence[str], centres: Floats
) -> tuple[Depot, ...]:
    with kept_notes(silent=True):
        return tuple(
            Depot(own.home.point, planning_travel(own, source, zones, centres).sites)
            for own in roads.at_each_depot()[1:]
        )


def depots_matrices(
    roads: Roads, points: Floats, order_ids: Sequence[str], zones: Sequence[str] | None
) -> tuple[Matrix, Matrix]:
    """Build the matrices as `day_matrices` does, with the further depots last."""
    if not (roads.travel.matrix or roads.travel.osrm):
        home, *further = (depot.point for depot in roads.depots.values())
        return straight_legs(straight_travel(roads), np.vstack([home, points, *further]))
    first = day_matrices(roads, points, order_ids, zones)
    with kept_notes(silent=True):
        others = [day_matrices(own, points, order_ids, zones) for own in roads.at_each_depot()[1:]]
    return with_depots([first, *others])


def day_matrices(
    roads: Roads, points: Floats, order_ids: Sequence[str], zones: Sequence[str] | None = None
) -> tuple[Floats, Floats]:
    """Return distance and minutes between the depot, which is place 0, and a day's orders."""
    places = np.vstack([roads.home.point, np.reshape(points, (-1, 2))])
    if len(places) == 1:
        return np.zeros((1, 1)), np.zeros((1, 1))
    if roads.travel.matrix:
        return _day_from_matrix(roads, places, list(order_ids), zones)
    if roads.travel.osrm:
        # Up to the limit on sites, each order is a site of its own, and its legs are exact.
        names = [f"order {name}" if name else "an order" for name in order_ids]
        sites = osrm_sites(roads, places[1:], names.__getitem__, MAX_SITES)
        return matrices(_fitted(roads, sites), places)
    return matrices(straight_travel(roads), places)


def configured_matrix(roads: Roads) -> tuple[Pairs, Pairs | None]:
    assert roads.travel.matrix
    files = roads.travel.matrix, roads.travel.distance_matrix
    return read_matrix(*files, roads.home.geographic, next(iter(roads.depots)))


def straight_travel(roads: Roads) -> Travel:
    travel, geographic = roads.travel, roads.home.geographic
    if travel.speed is None and not geographic:
        raise InputError(
            f"{roads.path}: travel.speed: this key is missing. Give the units of x and y that a "
            "vehicle drives in an hour."
        )
    if travel.speed is None:
        log.warning(f"travel.speed is not given, so it is taken as {TOWN_SPEED:g} km an hour.")
    return Travel(travel.speed or TOWN_SPEED, travel.detour or 1.0, geographic)


def _fitted(roads: Roads, sites: Sites) -> Travel:
    stated = Travel(roads.travel.speed or TOWN_SPEED, roads.travel.detour or 1.0)
    travel = fit_to_roads(sites, roads.home.geographic, stated)
    if roads.travel.speed:
        log.info(f"The roads' own speed, {travel.speed:.3g}, takes the place of travel.speed.")
    plausible = 0.8 < travel.detour < 20 and 2 < travel.speed < 150
    if roads.travel.matrix and travel.geographic and not plausible:
        log.warning(
            f"{roads.travel.matrix} has vehicles drive {travel.detour:.3g} times the straight "
            f"line at {travel.speed:.3g} km an hour. Are its figures in minutes and km?"
        )
    return travel


def _day_from_matrix(
    roads: Roads, places: Floats, order_ids: list[str], zones: Sequence[str] | None
) -> tuple[Floats, Floats]:
    minutes, distance = configured_matrix(roads)
    if zones is not None and minutes.lacks(order_ids):
        names, zone = np.unique(np.array(zones, dtype=str), return_inverse=True)
        if len(minutes.lacks(names.tolist())) < len(names):
            log.info(f"{minutes.path} is read by zone, as it does not name every order.")
            centres = np.array([places[1:][zone == at].mean(axis=0) for at in range(len(names))])
            sites = _matrix_sites(roads, minutes, distance, names.tolist(), centres, "zone")
            return matrices(_fitted(roads, sites), places, np.append(0, zone + 1))
    # Orders that share an id are at one place of the matrix.
    ids, first, site = np.unique(order_ids, return_index=True, return_inverse=True)
    sites = _matrix_sites(roads, minutes, distance, ids.tolist(), places[1:][first], "order")
    pairs = np.ix_(np.append(0, site + 1), np.append(0, site + 1))
    return sites.distance[pairs], sites.minutes[pairs]


def _matrix_sites(
    roads: Roads,
    minutes: Pairs,
    distances: Pairs | None,
    names: Sequence[str],
    points: Floats,
    kind: str,
) -> Sites:
    depot = next(iter(roads.depots))
    names, points = [depot, *names], np.vstack([roads.home.point, points])
    if any(name.lower() == depot.lower() for name in names[1:]):
        raise InputError(f"{minutes.path}: '{depot}' is the name of the depot. Rename that {kind}.")
    for pairs in filter(None, (minutes, distances)):
        if missing := pairs.lacks(names):
            raise InputError(
                f"{pairs.path} has no legs from, or none to, {some(missing)}. "
                f"It must name '{depot}' and every {kind}, with legs in both directions."
            )
    if distances:
        distance = distances.between(names)
    else:
        log.info(f"{minutes.path} has no distances: they are straight lines times travel.detour.")
        line = straight(points[:, None], points, roads.home.geographic)
        distance = line * (roads.travel.detour or 1.0)
    sites = Sites(points, distance, minutes.between(names))
    return close_gaps(sites, minutes.path, names.__getitem__)

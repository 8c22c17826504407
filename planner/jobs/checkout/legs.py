"""Work out the legs between orders that arrive one at a time, as the config asks."""

import functools
from collections.abc import Sequence

import numpy as np

from planner.io.config.parts import Roads
from planner.io.roads.from_osrm import MAX_SNAP_METRES
from planner.io.roads.legs import straight_travel
from planner.io.roads.osrm import NoRoadError, Osrm
from planner.model.arrays import Floats
from planner.model.booking import Order
from planner.model.errors import FieldError
from planner.model.problem import Problem
from planner.model.travel import NO_ROAD
from planner.solvers.booking.legs import Legs, Network, points_of, site_network, travel_legs
from planner.solvers.demand.zone_names import zone_key


def road_network(roads: Roads) -> Network:
    """Take legs from straight lines or an OSRM server, where the config has no matrix."""
    lines = None if roads.travel.osrm else straight_travel(roads)
    legs = travel_legs(lines) if lines else _osrm_legs(roads)
    depots = tuple((Order("", "", own.point), legs) for own in roads.depots.values())
    return Network(depots, lines)


def matrix_network(problem: Problem) -> Network:
    """Look legs up by zone, as a plan does, since no file can name the orders to come."""
    sites = problem.travel.sites
    assert sites and sites.of_zone is not None
    by_zone = {
        zone_key(z.name): int(at) for z, at in zip(problem.zones, sites.of_zone, strict=True)
    }

    @functools.cache
    def site_of(zone: str) -> int:
        if zone_key(zone) not in by_zone:
            fault = f"zone {zone} has no past orders, so travel.matrix cannot place it."
            raise FieldError("order.zone", fault)
        return by_zone[zone_key(zone)]

    return site_network(problem, lambda order: site_of(order.zone))


def _osrm_legs(roads: Roads) -> Legs:
    """Ask the server for legs each time. Nearly every table is new, so none is kept."""
    address, limit = roads.travel.address, roads.travel.max_snap or MAX_SNAP_METRES
    assert address

    def legs(origins: Sequence[Order], goals: Sequence[Order]) -> tuple[Floats, Floats]:
        try:
            table = Osrm(address, None).table(points_of(origins), points_of(goals))
        except NoRoadError:
            table = None
        # A new order is a goal by itself, as a depot is.
        if table is None or (len(goals) == 1 and goals[0].zone and table.snap_metres[0] > limit):
            fault = f"no road lies within {limit:g} m. Check the place, or raise travel.max_snap."
            raise FieldError("order.lat", fault)
        distance, minutes = table.metres / 1000, table.seconds / 60
        closed = np.isnan(distance + minutes)
        return np.where(closed, NO_ROAD, distance), np.where(closed, NO_ROAD, minutes)

    return legs

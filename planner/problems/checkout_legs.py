"""The legs that a config gives for orders that arrive one at a time."""

from collections.abc import Sequence

import numpy as np

from planner.booking.legs import Legs, points_of, travel_legs
from planner.demand.zone_names import zone_key
from planner.files.config import Config
from planner.files.roads.from_osrm import MAX_SNAP_METRES
from planner.files.roads.osrm import NoRoadError, Osrm
from planner.model.arrays import Floats
from planner.model.booking import Order
from planner.model.errors import FieldError
from planner.model.problem import Problem
from planner.model.travel import NO_ROAD
from planner.problems.travel import straight_travel
from planner.travel.legs import road_extras


def straight_legs(config: Config) -> Legs:
    return travel_legs(straight_travel(config), (np.zeros(0), np.zeros(0)), lambda order: 0)


def matrix_legs(problem: Problem) -> Legs:
    """By zone, as in a plan: no file can name the orders to come."""
    travel, sites = problem.travel, problem.travel.sites
    assert sites and sites.of_zone is not None
    by_zone = {
        zone_key(z.name): int(at) for z, at in zip(problem.zones, sites.of_zone, strict=True)
    }
    known = {"": sites.of_depot}

    def site_of(order: Order) -> int:
        if order.zone not in known:
            if zone_key(order.zone) not in by_zone:
                fault = f"zone {order.zone} has no past orders, so travel.matrix cannot place it."
                raise FieldError("order.zone", fault)
            known[order.zone] = by_zone[zone_key(order.zone)]
        return known[order.zone]

    return travel_legs(travel, road_extras(travel, sites), site_of)


def osrm_legs(config: Config) -> Legs:
    """Asked of the server each time. Nearly every table is new, so none is kept."""
    address, limit = config.travel.address, config.travel.max_snap or MAX_SNAP_METRES
    assert address

    def legs(origins: Sequence[Order], goals: Sequence[Order]) -> tuple[Floats, Floats]:
        try:
            table = Osrm(address, None).table(points_of(origins), points_of(goals))
        except NoRoadError:
            table = None
        # Only a new order is a goal by itself. Those that were accepted stay so.
        if table is None or (len(goals) == 1 and table.snap_metres[0] > limit):
            fault = f"no road lies within {limit:g} m. Check the place, or raise travel.max_snap."
            raise FieldError("order.lat", fault)
        distance, minutes = table.metres / 1000, table.seconds / 60
        closed = np.isnan(distance + minutes)
        return np.where(closed, NO_ROAD, distance), np.where(closed, NO_ROAD, minutes)

    return legs

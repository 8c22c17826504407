"""Estimate the minutes that each order asks of the fleet, before any route is known."""

import math

import numpy as np

from planner.model.arrays import Floats
from planner.model.demand import Demand, Orders
from planner.solvers.demand.profile import flat

_NEIGHBOURS = 8
_TOUR_CONSTANT = 0.75
"""A short tour's leg is this share of the mean spacing of its stops."""
_LONGEST_LEG = 30.0
"""A leg counts for at most this many minutes: a lone order is a detour, not worth its own zone."""


def order_work(demand: Demand, orders: Orders, pace: float, geographic: bool) -> Floats:
    """Add to the service a leg that goes by the weekly density there, at `pace` minutes a unit."""
    from scipy.spatial import KDTree

    plane = flat(orders.point, geographic)
    places, index, counts = np.unique(plane @ [1, 1j], return_inverse=True, return_counts=True)
    plane = np.column_stack([places.real, places.imag])
    ranks = range(1, min(_NEIGHBOURS, len(places)) + 1)
    away, near = KDTree(plane).query(plane, ranks)
    weekly = counts[near].sum(axis=1) * demand.scale / orders.weeks
    legs = pace * _TOUR_CONSTANT * away[:, -1] * np.sqrt(math.pi / weekly)
    service = np.nan_to_num(orders.service, nan=demand.service.mean)
    return np.asarray(service + np.clip(legs, 0.01, _LONGEST_LEG)[index])

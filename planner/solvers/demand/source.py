"""Kernels read demand as a pool of customers to draw from, and the law of a week's volume."""

import math
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints, Records
from planner.model.demand import Grid, Orders
from planner.model.fleet import MAX_CAPACITIES
from planner.model.problem import Problem
from planner.solvers.demand.behaviour import Logit, logit
from planner.solvers.demand.profile import grid_corners, poisson_volumes
from planner.solvers.travel.legs import in_space, locate

CUSTOMER = np.dtype(
    [
        ("x", "f8"),
        ("y", "f8"),
        ("z", "f8"),
        ("size", "f8"),
        ("service", "f8"),
        ("ordered", "i4"),  # the weekday; in the pool, -1 if it is not known
        ("window", "i4"),  # which of the zone's windows on the day was booked
        ("zone", "u4"),
        ("site", "u4"),
        ("entry", "u4"),  # in the pool
        ("number", "u4"),  # in the week
        ("skills", "u4"),
        ("ready", "f4"),
        ("more_sizes", "f4", (MAX_CAPACITIES - 1,)),
    ],
    align=True,
)
VOLUME = np.dtype(
    [("count", "f8"), ("at_most", "f8"), ("first", "i8"), ("orders", "i8"), ("week", "i8")]
)


class Source(NamedTuple):
    pool: Records
    volumes: Records
    """Each volume has its cumulative chance, and the slice of the pool that was that real week."""
    volume_sd: float
    own_share: float
    """This share of a week's customers comes from the real week that set its volume."""
    cell: float
    """A customer lies up to this far from its entry in the pool, along x and y."""
    size: tuple[float, float]
    service: tuple[float, float]
    logit: Logit


def source(problem: Problem, orders: Orders | None = None) -> Source:
    """Make the arrays of the problem's own demand, or of other `orders` in its zones."""
    demand = problem.demand
    origin = demand.source if orders is None else orders
    if isinstance(origin, Grid):
        corners = grid_corners(origin)
        pool = _pool(problem, corners, np.arange(len(corners)), corners + origin.cell / 2)
        counts, at_most = poisson_volumes(origin.customers * demand.scale)
        volumes = np.zeros(len(counts), dtype=VOLUME)
        volumes["count"], volumes["at_most"] = counts, at_most
        spread, own_share, cell = 0.0, 0.0, origin.cell
    else:
        pool = _pool(problem, origin.point, origin.zone, origin.point)
        pool["size"], pool["service"] = origin.size, origin.service
        for name in ("ordered", "skills", "ready"):
            if (values := getattr(origin, name)) is not None:
                pool[name] = values
        if origin.more_sizes is not None:
            pool["more_sizes"][:, : origin.more_sizes.shape[1]] = origin.more_sizes
        volumes = _real_volumes(origin, demand.scale)
        # A few real weeks can look steadier than independent orders ever are.
        spread = math.sqrt(max(0.0, volumes["count"].mean() - volumes["count"].var()))
        own_share, cell = _own_share(origin), 0.0
    return Source(
        pool,
        volumes,
        spread,
        own_share,
        float(cell),
        (float(demand.size.mean), float(demand.size.sd)),
        (float(demand.service.mean), float(demand.service.sd)),
        logit(problem),
    )


def _pool(problem: Problem, points: Floats, zones: Ints, centres: Floats) -> Records:
    pool = np.zeros(len(points), dtype=CUSTOMER)
    pool["x"], pool["y"], pool["z"] = in_space(points, problem.travel.geographic).T
    pool["size"] = pool["service"] = np.nan
    pool["zone"], pool["site"] = zones, locate(problem.travel, centres, zones)
    pool["entry"], pool["ordered"] = np.arange(len(points)), -1
    return pool


def _real_volumes(orders: Orders, scale: float) -> Records:
    counts = np.bincount(orders.week, minlength=orders.weeks)
    volumes = np.zeros(orders.weeks, dtype=VOLUME)
    volumes["count"], volumes["orders"] = counts * scale, counts
    volumes["first"], volumes["week"] = counts.cumsum() - counts, np.arange(orders.weeks)
    volumes = volumes[np.argsort(counts, kind="stable")]
    volumes["at_most"] = np.arange(1, orders.weeks + 1) / orders.weeks
    return volumes


def _own_share(orders: Orders) -> float:
    """Find the share that makes zones vary from week to week as much as they really do.

    Real zones have busy weeks of their own. If their counts have D times the variance of
    independent orders, a share f from one real week gives 1 + f²·D times, which should be D.
    """
    if not len(orders.zone):
        return 0.0
    zones = int(orders.zone.max()) + 1
    counts = np.bincount(orders.week * zones + orders.zone, minlength=orders.weeks * zones)
    counts = counts.reshape(orders.weeks, zones)
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    independent = counts.sum() * (1 - 1 / orders.weeks) * (1 - 1 / zones)
    observed = ((counts - expected) ** 2).sum()
    return math.sqrt(1 - independent / observed) if observed > independent > 0 else 0.0

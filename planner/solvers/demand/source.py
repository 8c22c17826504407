"""Kernels read demand as a pool of customers to draw from, and the law of a week's volume."""

import math
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints, Records
from planner.model.demand import Demand, Grid, Orders
from planner.model.fleet import MAX_CAPACITIES
from planner.model.priority import by_priority
from planner.model.problem import Problem
from planner.solvers.demand.behaviour import Logit, logit
from planner.solvers.demand.drift import in_cycles, recent_weeks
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
        ("pickups", "f4", (MAX_CAPACITIES,)),
        ("surcharge", "f4"),  # what it costs above the usual if unserved, in units of distance
        ("weight", "f4"),  # the same, raised for its priority
    ],
    align=True,
)
VOLUME = np.dtype(
    [("count", "f8"), ("at_most", "f8"), ("first", "i8"), ("orders", "i8"), ("week", "i8")]
)


_RECENT_WEEKS = 13
"""Under a forecast, the zones vary from week to week as they did in so many last weeks."""


class Source(NamedTuple):
    pool: Records
    volumes: Records
    """Each volume has its cumulative chance, and the slice of the pool that was that real week."""
    volume_sd: float
    own_share: float
    """This share of a week's customers comes from the real week that set its volume."""
    kept: Floats
    """A customer who is drawn is kept with the zone's chance. It is empty if all are."""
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
        counts, at_most = poisson_volumes(origin.customers * demand.scale * demand.weeks)
        volumes = np.zeros(len(counts), dtype=VOLUME)
        volumes["count"], volumes["at_most"] = counts, at_most
        spread, own_share, cell = 0.0, 0.0, origin.cell
    else:
        pool = _pool(problem, origin.point, origin.zone, origin.point)
        pool["size"], pool["service"] = origin.size, origin.service
        for name in ("ordered", "skills", "ready", "pickups"):
            if (values := getattr(origin, name)) is not None:
                pool[name] = values
        if origin.penalty is not None or origin.priority is not None:
            pool["surcharge"], pool["weight"] = _surcharges(problem, origin)
        if origin.more_sizes is not None:
            pool["more_sizes"][:, : origin.more_sizes.shape[1]] = origin.more_sizes
        forecast = orders is None and demand.volumes is not None
        mixed = recent_weeks(origin, min(origin.weeks, _RECENT_WEEKS)) if forecast else origin
        wanted = _scenario_volumes(demand) if orders is None else None
        span = min(demand.weeks, mixed.weeks) if orders is None else 1
        volumes = _real_volumes(mixed, wanted, len(origin.week) - len(mixed.week), span)
        # A few real weeks can look steadier than independent orders ever are.
        spread = math.sqrt(max(0.0, volumes["count"].mean() - volumes["count"].var()))
        own_share, cell = _own_share(in_cycles(mixed, span)), 0.0
    found = Source(
        pool,
        volumes,
        spread,
        own_share,
        np.zeros(0),
        float(cell),
        (float(demand.size.mean), float(demand.size.sd)),
        (float(demand.service.mean), float(demand.service.sd)),
        logit(problem),
    )
    if orders is None and demand.shares is not None:
        return found._replace(kept=_chances_kept(found, demand.shares))
    return found


def _surcharges(problem: Problem, orders: Orders) -> tuple[Floats, Floats]:
    """Each priority outweighs the history's lower orders, and so those of any one day."""
    usual, price = problem.costs.unserved, problem.costs.distance
    own = np.full(len(orders.zone), np.nan) if orders.penalty is None else orders.penalty
    own = np.where(np.isnan(own), usual, own) / price
    weights = own if orders.priority is None else by_priority(own, orders.priority)
    return own - usual / price, weights - usual / price


def zone_mixes(origin: Source, zones: int) -> Floats:
    """Give the zones' shares of the orders, with a row for each entry of `origin.volumes`."""
    zone_of = origin.pool["zone"].astype(np.int64)
    own = [
        np.bincount(zone_of[first : first + orders], minlength=zones) / max(orders, 1)
        for first, orders in origin.volumes[["first", "orders"]].tolist()
    ]
    shares = np.bincount(zone_of, minlength=zones) / len(zone_of)
    mixes = origin.own_share * np.array(own) + (1 - origin.own_share) * shares
    if len(origin.kept):
        mixes *= origin.kept
        mixes /= mixes.sum(axis=1, keepdims=True)
    return np.asarray(mixes)


def _chances_kept(origin: Source, shares: Floats) -> Floats:
    """Find the chances that give the zones these shares of all orders, by proportional fitting."""
    mixes, kept = zone_mixes(origin, len(shares)), np.ones(len(shares))
    weights = origin.volumes["count"] + 1e-9
    for _ in range(12):
        reached = kept * (weights / (mixes @ kept) @ mixes) / weights.sum()
        kept *= shares / np.maximum(reached, 1e-300)
        kept /= kept.max()
    return kept


def _scenario_volumes(demand: Demand) -> Floats:
    """A cycle's weeks share a level, but sharing out its orders adds a chance of its own."""
    weekly = demand.real_volumes
    if demand.weeks == 1:
        return weekly
    chance = (1 - 1 / demand.weeks) * weekly.mean() / max(weekly.var(), 1e-9)
    return np.asarray(
        demand.weeks * (weekly.mean() + math.sqrt(max(0.0, 1 - chance)) * (weekly - weekly.mean()))
    )


def _pool(problem: Problem, points: Floats, zones: Ints, centres: Floats) -> Records:
    pool = np.zeros(len(points), dtype=CUSTOMER)
    pool["x"], pool["y"], pool["z"] = in_space(points, problem.travel.geographic).T
    pool["size"] = pool["service"] = np.nan
    pool["zone"], pool["site"] = zones, locate(problem.travel, centres, zones)
    pool["entry"], pool["ordered"] = np.arange(len(points)), -1
    return pool


def _real_volumes(orders: Orders, counts: Floats | None, first: int, span: int) -> Records:
    """Pair `counts` in turn with each run of `span` real weeks, from the pool's entry `first`."""
    real = np.bincount(orders.week, minlength=orders.weeks)
    volumes, ends = np.zeros(len(real if counts is None else counts), VOLUME), np.append(0, real)
    volumes["week"] = week = np.arange(len(volumes)) % (orders.weeks - span + 1)
    volumes["count"] = real if counts is None else counts
    volumes["first"] = first + ends.cumsum()[week]
    volumes["orders"] = ends.cumsum()[week + span] - ends.cumsum()[week]
    volumes = volumes[np.argsort(volumes["count"], kind="stable")]
    volumes["at_most"] = np.arange(1, len(volumes) + 1) / len(volumes)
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

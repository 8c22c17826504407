"""Demand is held as a rate for each zone, so that one day can be sampled without its week."""

import math
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.demand import Grid
from planner.model.problem import Problem
from planner.solvers.demand.source import Source, source, zone_mixes


class Rates(NamedTuple):
    origin: Source
    weekly: Floats
    """Each kind of week has a row of the zones' Poisson means. Kinds are equally likely."""
    mean: Floats
    """Each zone has this mean over the kinds of week."""
    entries: Ints
    """Zone z has the pool's entries that are listed here from `starts[z]` up to `starts[z + 1]`."""
    starts: Ints
    caps: Ints
    """Caps go by zone and day, with a last row for whole days. Orders over a cap are left out."""
    thinned: float
    """Counts are drawn for the whole town and then cut to this share, so they vary as little."""
    oversampling: float = 1.0
    """This many times the customers are drawn, and each day is weighted to keep the means."""


def rates(problem: Problem) -> Rates:
    origin, zones, demand = source(problem), len(problem.zones), problem.demand
    zone_of = origin.pool["zone"].astype(np.int64)
    counts = np.bincount(zone_of, minlength=zones)
    if isinstance(demand.source, Grid):
        shares = counts / counts.sum() if demand.shares is None else demand.shares
        weekly = shares[None, :] * demand.source.customers * demand.scale * demand.weeks
    else:
        mixed = zone_mixes(origin, zones)
        # Poisson counts bring a variance of their own, so the real volumes give up that much.
        volumes = origin.volumes["count"]
        kept = math.sqrt(max(0.0, 1 - volumes.mean() / max(volumes.var(), 1e-9)))
        weekly = (volumes.mean() + kept * (volumes - volumes.mean()))[:, None] * mixed
    entries, starts = np.argsort(zone_of, kind="stable"), np.append(0, counts.cumsum())
    return Rates(
        origin, weekly, weekly.mean(axis=0), entries, starts, _caps(problem), demand.thinned
    )


def _caps(problem: Problem) -> Ints:
    rows = {zone.name: row for row, zone in enumerate(problem.zones)}
    days = {day.name: at for at, day in enumerate(problem.days)}
    caps = np.zeros((len(rows) + 1, len(days)), dtype=np.int64)
    for cap in problem.race_caps:
        caps[rows[cap.zone] if cap.zone else -1, days[cap.day]] += cap.orders
    return np.where(caps > 0, caps, 2**40)


def most_orders(demand: Rates) -> int:
    """No week will hold this many orders."""
    busiest = float(demand.weekly.sum(axis=1).max())
    return int(busiest + 8 * math.sqrt(busiest)) + 10

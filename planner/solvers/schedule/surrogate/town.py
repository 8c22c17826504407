"""Describe a problem for the surrogate. Rates and work are shares of a mean day's."""

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints, Records
from planner.model.problem import Problem
from planner.solvers.demand.profile import flat
from planner.solvers.schedule.recourse.prepared import once_for_each_problem, prepared
from planner.solvers.schedule.surrogate.parameters import SURROGATE

RADII = 4
"""The orders around a zone are counted at this many radii, each twice the last."""
ZONE = np.dtype([("rate", "f8"), ("work", "f8"), ("from_depot", "f8")])
PAIR = np.dtype([("zone", "u4"), ("nearness", "f4", (RADII,))])
DAY = np.dtype(
    [
        ("middle", "f8"),
        ("reach", "f8"),  # how far the middle of a usual window can lie from that of the day
        ("capacity", "f8"),  # the work that the fleet's hours and loads allow
        ("in_window", "f8"),  # the work that it can do in one usual window
        ("in_hours", "f8"),  # and in all its hours
    ]
)


class Town(NamedTuple):
    zones: Records
    pairs: Records
    """Zone z's neighbours, itself among them, are those from `starts[z]` up to `starts[z + 1]`."""
    starts: Ints
    days: Records
    floors: Floats
    """A floor is added to the count at each radius, so that a lone order's cost is finite."""
    width: float
    """A usual window is this many minutes wide."""
    orders: float
    """A mean day has this many orders."""
    chance_variance: float
    """A mean day's count in a given week, divided by its mean, has this variance."""
    volume_variance: float
    """A week's rate, divided by its mean, has this variance."""


class Geography(NamedTuple):
    """Each zone has a centre, on a plane with the depot at the origin, and its weekly minutes."""

    centres: Floats
    work: Floats
    leg: float
    """Each order takes about this many minutes of driving."""


@once_for_each_problem
def geography(problem: Problem) -> Geography:
    travel = problem.travel
    average = prepared(problem).week
    points = flat(np.vstack([problem.depot, average.centre]), travel.geographic)
    a_day = max(1.0, average.weekly_mean / len(problem.days))
    leg = 0.9 * travel.detour * (average.area / a_day) ** 0.5 * 60 / travel.speed
    work = average.share * average.weekly_mean * (average.service + leg)
    return Geography(points[1:] - points[0], work + 1e-9, leg)


def day_minutes(problem: Problem) -> float:
    """Give the minutes of work on a mean day."""
    return float(geography(problem).work.sum() / prepared(problem).open_days)


@once_for_each_problem
def town(problem: Problem) -> Town:
    ready, place = prepared(problem), geography(problem)
    orders, weekly = max(ready.orders_a_day, 1e-3), ready.demand.weekly.sum(axis=1)
    zones = np.zeros(len(problem.zones), dtype=ZONE)
    zones["rate"] = ready.demand.mean / orders
    zones["work"] = (ready.week.service + place.leg) * orders / day_minutes(problem)
    depots = np.vstack([problem.depot, *(depot.point for depot in problem.more_depots)])
    depots = flat(depots, problem.travel.geographic)
    away = np.min([np.hypot(*(place.centres - at).T) for at in depots - depots[0]], axis=0) + 1e-9
    zones["from_depot"] = away / np.average(away, weights=place.work) - 1

    visits = np.average([max(map(len, z.day_sets)) for z in problem.zones], weights=place.work)
    spacing = np.sqrt(ready.week.area * visits / (orders * ready.open_days))
    own, other, squares = _neighbours(problem)
    radii = max(spacing, 1e-3 * away.max()) * 2.0 ** np.arange(RADII)
    pairs = np.zeros(len(own), dtype=PAIR)
    pairs["zone"], pairs["nearness"] = other, np.exp(-np.minimum(squares[:, None] / radii**2, 30))
    shares = ready.week.share
    around = (shares[own] * shares[other]) @ pairs["nearness"]
    widths = [
        z.candidates[0].end - z.candidates[0].start if z.candidates else 1 for z in problem.zones
    ]
    width = float(np.average(widths, weights=place.work))
    return Town(
        zones,
        pairs,
        np.searchsorted(own, np.arange(len(zones) + 1)),
        _days(problem, width),
        SURROGATE.floor * around + 0.1 / orders,
        width,
        float(orders),
        problem.demand.thinned / orders,
        float(weekly.var() / max(weekly.mean(), 1e-9) ** 2),
    )


def nearest_zones(centres: Floats, count: int) -> Ints:
    """List the `count` nearest zones of each zone, with itself first."""
    points, count = centres @ [1, 1j], min(count, len(centres))
    found = np.empty((len(points), count), dtype=np.int64)
    for zone, point in enumerate(points):
        apart = np.abs(points - point)
        apart[zone] = -1
        near = np.flatnonzero(apart <= np.partition(apart, count - 1)[count - 1])
        found[zone] = near[np.argsort(apart[near], kind="stable")[:count]]
    return found


def _neighbours(problem: Problem) -> tuple[Ints, Ints, Floats]:
    """Pair near zones both ways round, with the mean squared distance between their orders."""
    ready, centres = prepared(problem), geography(problem).centres
    count, near = len(centres), nearest_zones(centres, SURROGATE.neighbours)
    own = np.arange(count)[:, None]
    own, other = np.divmod(np.union1d(own * count + near, near * count + own), count)
    pool, zone_of = ready.demand.origin.pool, ready.demand.origin.pool["zone"].astype(np.int64)
    sizes = np.maximum(np.bincount(zone_of, minlength=count), 1)
    spread = np.full(count, ready.demand.origin.cell**2 / 6)
    for axis in "xyz":
        means = np.bincount(zone_of, pool[axis], count) / sizes
        spread += np.bincount(zone_of, (pool[axis] - means[zone_of]) ** 2, count) / sizes
    apart = np.hypot(*(centres[own] - centres[other]).T)
    if len(ready.instance.roads):
        sites, extra = np.zeros(count, dtype=np.int64), ready.instance.roads[0]
        sites[zone_of] = pool["site"]
        added = extra[sites[own], sites[other]] + extra[sites[other], sites[own]]
        apart = np.maximum(apart + (own != other) * added / 2 / ready.instance.lines.detour, 0)
    return own, other, apart**2 + spread[own] + spread[other]


def _days(problem: Problem, width: float) -> Records:
    ready, minutes = prepared(problem), day_minutes(problem)
    sizes = np.nan_to_num(ready.demand.origin.pool["size"], nan=problem.demand.size.mean)
    load, days = ready.orders_a_day * sizes.mean() + 1e-9, np.zeros(len(problem.days), dtype=DAY)
    for index, day in enumerate(problem.days):
        hours = sum(van.closes - van.opens for van in day.vehicles) / minutes
        room = sum(van.capacity if van.reload is None else np.inf for van in day.vehicles) / load
        span, last_orders = day.closes - day.opens, len(day.vehicles) / max(ready.orders_a_day, 1)
        in_window = min(hours, hours * width / span + last_orders / 2)
        reach = max(span - width, width / 2) / 2
        days[index] = day.opens + span / 2, reach, min(hours, room), in_window, hours
    return days

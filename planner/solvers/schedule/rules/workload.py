"""Estimate what each zone asks of the fleet, before any route is made."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.calendar import Day
from planner.model.demand import Demand, Orders
from planner.model.travel import Travel
from planner.solvers.demand.profile import Profile
from planner.solvers.schedule.rules.candidates import Reach
from planner.solvers.schedule.rules.visits import fleet_distance, zone_work
from planner.solvers.travel.legs import depot_legs, straight

SAMPLE = 200_000

Depots = Sequence[tuple[tuple[float, float], Travel]]


@dataclass(frozen=True, eq=False)
class Workload:
    reach: tuple[Reach, ...]
    work: Floats
    """Each zone needs these minutes of driving and service in a busy week."""
    distance_per_order: float
    """The estimate is for a mean week whose customers are shared out over the days by place."""


def workload(demand: Demand, week: Profile, depots: Depots, days: Sequence[Day]) -> Workload:
    fleet = [len(day.vehicles) for day in days if day.vehicles] or [0]
    travel = depots[0][1]
    away = [straight(np.array(point), week.centre, travel.geographic) for point, _ in depots]
    radius = float(week.share @ np.min(away, axis=0))
    busy = travel.detour * fleet_distance(
        week.weekly_high, float(np.mean(fleet)), week.area, radius
    )
    usual = travel.detour * fleet_distance(week.weekly_mean, sum(fleet), week.area, radius)
    return Workload(
        _reach(demand, week, depots),
        zone_work(week.weekly_high, 60 * busy / travel.speed, week.share, week.service),
        usual / week.weekly_mean,
    )


def _reach(demand: Demand, week: Profile, depots: Depots) -> tuple[Reach, ...]:
    """Go by a zone's median order, which one misplaced address cannot move."""

    def nearest(points: Floats, zones: Ints) -> Floats:
        ways = [depot_legs(travel, np.array(depot), points, zones) for depot, travel in depots]
        return np.asarray(np.min(ways, axis=0).T)

    legs = nearest(week.centre, np.arange(len(week.centre)))
    if isinstance(orders := demand.source, Orders):
        thinned = slice(None, None, len(orders.zone) // SAMPLE + 1)
        zone, point = orders.zone[thinned], orders.point[thinned]
        order = np.argsort(zone, kind="stable")
        each = nearest(point, zone)[order]
        present, starts = np.unique(zone[order], return_index=True)
        legs[present] = [np.median(group, axis=0) for group in np.split(each, starts[1:])]
    return tuple(
        Reach(float(out), float(service), float(back))
        for (out, back), service in zip(legs, week.service, strict=True)
    )

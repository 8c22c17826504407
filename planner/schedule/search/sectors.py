"""Cutting a large town into sectors that workers can improve at the same time."""

import math

import numpy as np

from planner.demand.behaviour import day_shares
from planner.demand.rates import Rates
from planner.model.arrays import Bools, Records
from planner.schedule.recourse.days import Instance
from planner.schedule.recourse.plans import visited
from planner.schedule.recourse.prepared import Prepared
from planner.schedule.search.budget import sweep_work
from planner.schedule.search.choices import geography
from planner.schedule.search.parameters import SEARCH
from planner.schedule.search.start import along, bearings

_LEAST_SHARE = 0.02


def is_large(ready: Prepared) -> bool:
    """Whether a whole day is too slow to route for each move, and a sector can be cut out of it."""
    if ready.problem.more_depots or ready.problem.features.skills:
        return False  # A share of the fleet might lack the depot or the skill that it needs.
    orders = ready.orders_a_day
    return orders > SEARCH.large_day and sweep_work(ready.problem) > SEARCH.large_sweep


def sector_count(ready: Prepared, wanted: int) -> int:
    # Neighbours share their days, so a sector's orders fall on as many days as it has visits.
    orders = ready.week.weekly_mean * len(ready.problem.zones) / ready.windows
    wanted = max(wanted, 2 * math.ceil(orders / SEARCH.sector_day / 2))
    return max(1, min(wanted, len(ready.problem.zones) // SEARCH.sector_zones))


def sectors(ready: Prepared, count: int, seed: int) -> list[Bools]:
    """Wedges with like amounts of work, turned anew for each seed."""
    place, rng = geography(ready.problem), np.random.default_rng(seed)
    hub = np.average(place.centres, axis=0, weights=place.work) * (count == 2)
    turn = along(bearings(place.centres - hub, rng.normal(size=2)), place.work)
    wedge = (turn * count).astype(int)
    return [wedge == number for number in np.unique(wedge)]


def sector_alone(
    ready: Prepared, plan: Records, sector: Bools, spare: bool
) -> tuple[Instance, Rates]:
    """A sector as a town of its own, with its share of each day's fleet.

    Vehicles come whole, so demand is scaled to keep each day as busy as it is in the whole town.
    A few vehicles overflow far more often than a whole fleet, whose sectors help each other out.
    `spare` vehicles remove that false risk, and with it any sense of which days are full.
    """
    instance, shares = (
        ready.instance,
        day_shares(ready.logit, visited(plan).astype(float)).mean(axis=1),
    )
    work = geography(ready.problem).work[:, None] * shares
    due = instance.vehicles * work[sector].sum(axis=0) / (work.sum(axis=0) + 1e-9)
    due = np.minimum(due * SEARCH.spare_vehicles, instance.vehicles) if spare else due
    vehicles = np.maximum(np.rint(due), due > _LEAST_SHARE).astype(np.int64)
    fleets = instance.fleets.copy()
    for day, count in enumerate(vehicles):
        spread = ((np.arange(count) + 0.5) * instance.vehicles[day] / max(count, 1)).astype(int)
        fleets[day, :count] = instance.fleets[day, spread]
    scale = np.where(vehicles > 0, vehicles / np.maximum(due, _LEAST_SHARE), 1.0)
    return instance._replace(fleets=fleets, vehicles=vehicles), ready.demand._replace(
        day_scale=scale
    )

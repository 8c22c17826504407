"""Propose a first depot, fleet and costs for an order history, by rules of thumb."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from planner.io.config.schema import Config
from planner.io.history.weeks import History
from planner.model.arrays import Floats
from planner.model.calendar import WEEKDAYS
from planner.model.clock import TOLERANCE
from planner.model.demand import Demand
from planner.model.limits import MAX_VEHICLES
from planner.model.rules import ALL_DAY, AutoVisits, VisitRange
from planner.solvers.demand.profile import Profile, profile
from planner.solvers.demand.strays import middle
from planner.solvers.schedule.rules.visits import fleet_distance, visits_for_work, zone_work
from planner.solvers.travel.legs import straight

_SPEEDS = (30.0, 45.0, 60.0, 80.0)
_TYPICAL_DRIVE = 15.0
"""Where the unit of distance is unknown, a typical order is this many minutes from the depot."""
_LONG_DRIVE = 45.0
_USABLE = 0.85
"""Routes fill this share of a shift, since windows force some waiting and doubling back."""


@dataclass(frozen=True)
class Proposal:
    """`radius` is set only if some zone is too far for a day's round trip."""

    depot: tuple[float, float]
    days: tuple[str, ...]
    speed: float
    radius: float | None
    vehicles: int
    capacity: float
    unserved: float
    busy_week: float
    min_gap: int


def propose(history: History, config: Config, given: Collection[str]) -> Proposal:
    """`config` holds the plain defaults, and the user's own values for the keys in `given`."""
    orders, geographic = history.orders, history.geographic
    placed = "depot.lat" in given or "depot.x" in given or "depots" in given
    depot = config.home.point if placed else _central_order(orders.point, geographic)
    days = config.days if "days" in given else _days(history)
    wanted = config.demand
    scale = wanted.weekly / history.weekly_mean if wanted.weekly else wanted.scale or 1.0
    demand = Demand(orders, wanted.size_amount, wanted.service_amount, scale)
    week = profile(demand, len(history.zones), geographic)
    # A few weeks do not show how busy one can get, but it is at least as chance would have it.
    busy = max(week.weekly_high, week.weekly_mean + 1.645 * math.sqrt(week.weekly_mean))
    week = replace(week, weekly_high=busy)

    detour = config.travel.detour or 1.0
    shift = max(config.longest_day[1] - config.longest_day[0], 1.0)
    away = straight(np.array(depot), orders.point, geographic)
    farthest = float(straight(np.array(depot), week.centre, geographic).max())
    one_way = max(_USABLE * shift - float(week.service.max()), shift / 10) / 2
    speed = config.travel.speed or _speed(
        detour * float(away.mean()), detour * farthest / one_way, geographic
    )
    reach = one_way * speed / 60 / detour
    open_days = max(len(set(days) - set(config.closed or ())), 1)
    width = shift if config.windows.width == ALL_DAY else float(config.windows.width)
    mean_away = min(float(away.mean()), reach / 2)
    sizes = np.nan_to_num(orders.size, nan=demand.size.mean)
    stops = shift / max(float(week.share @ week.service), 5.0)
    round_trip = 2 * detour * min(max(float(np.quantile(away, 0.99)), farthest), reach)
    return Proposal(
        depot=depot,
        days=days,
        speed=speed,
        radius=_round_up(0.9 * reach) if farthest > reach else None,
        vehicles=_vehicles(week, open_days, shift, width, mean_away, detour * 60 / speed),
        capacity=_round_up(max(stops * float(sizes.mean()), float(sizes.max()))),
        unserved=_round_up(max(2 * round_trip, speed) * config.costs.distance),
        busy_week=busy,
        min_gap=_min_gap(config, days, given),
    )


def _min_gap(config: Config, days: Sequence[str], given: Collection[str]) -> int:
    """Keep a zone's visits off neighbouring days, unless the user's own rules may need those."""
    visits, open_days = config.windows.visits, set(days) - set(config.closed or ())
    ruled = any(
        key.startswith("zones") or key in ("windows.days", "windows.fixed") for key in given
    )
    few = isinstance(visits, AutoVisits) or (isinstance(visits, VisitRange) and visits.least <= 2)
    return 2 if few and len(open_days) >= 4 and not ruled else 1


def _central_order(points: Floats, geographic: bool) -> tuple[float, float]:
    """Pick the order nearest the middle, which itself can lie in a lake or between two towns."""
    nearest = points[straight(middle(points, geographic), points, geographic).argmin()]
    return round(float(nearest[0]), 3), round(float(nearest[1]), 3)


def _days(history: History) -> tuple[str, ...]:
    """Pick weekdays, and weekend days about as busy: many order at weekends, but few deliver.

    Beside a date of ordering, the dates are surely of deliveries, and a quiet day counts too.
    """
    shares = history.weekday_shares
    busy = shares >= (0.8 if history.choices is None else 0.2) * shares[:5].mean()
    return tuple(day for i, day in enumerate(WEEKDAYS) if i < 5 or (busy[i] and shares[i]))


def _speed(mean_drive: float, least_a_minute: float, geographic: bool) -> float:
    """Long drives are on faster roads. `least_a_minute` gets to the farthest zone and back."""
    if not geographic:
        return _round_up(60 * max(mean_drive / _TYPICAL_DRIVE, least_a_minute))
    needed = 60 * max(mean_drive / _LONG_DRIVE, least_a_minute)
    return next((speed for speed in _SPEEDS if speed >= needed), _SPEEDS[-1])


def _vehicles(
    week: Profile, days: int, shift: float, width: float, mean_away: float, pace: float
) -> int:
    """Find the fewest vehicles that fit a busy week into their shifts and the zones' windows."""
    daily = week.weekly_high / days
    for vehicles in range(1, MAX_VEHICLES):
        driving = days * pace * fleet_distance(daily, vehicles, week.area, mean_away)
        work = zone_work(week.weekly_high, driving, week.share, week.service)
        open_for = width * np.array([visits_for_work(minutes, width, days) for minutes in work])
        # With few zones, the windows cover less than the shift, and work must fit inside them.
        inside = work - week.share * days * 2 * pace * mean_away * min(vehicles, daily)
        fits_windows = (inside <= vehicles * open_for).all()
        if vehicles >= daily or (work.sum() <= _USABLE * vehicles * days * shift and fits_windows):
            return vehicles
    return MAX_VEHICLES


def _round_up(value: float) -> float:
    """Round up to two significant digits, so that a guess does not look like a measurement."""
    if value <= 0:
        return 1.0
    step = 10.0 ** (math.floor(math.log10(value)) - 1)
    return float(f"{math.ceil(value / step - TOLERANCE) * step:.2g}")

"""`planner check` reads and validates everything, and says what was understood."""

import datetime as dt
import logging
import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from planner.io.config.days import build_days
from planner.io.config.load import ConfigLike, load_config
from planner.io.config.schema import Config
from planner.io.notes import kept_notes
from planner.io.roads.legs import configured_matrix
from planner.io.runs.disk import plain
from planner.jobs.week.problem.case import Case, case_of
from planner.model.calendar import Day, in_order, weekday_of
from planner.model.clock import hhmm
from planner.model.fleet import NO_CAPACITY_LIMIT, SIZE, Vehicle
from planner.model.problem import Zone
from planner.solvers.demand.profile import profile

FORMAT = 1

ROUTE_ONLY = "There is no demand.orders or demand.grid: this config can route, but not plan."


def check_config(
    config: ConfigLike, *, overrides: Mapping[str, object] | None = None
) -> dict[str, Any]:
    """Read a config and every file that it names, and return what `check --json` prints.

    Nothing is solved. Raises InputError at the first fault.
    """
    with kept_notes() as notes:
        stated = load_config(config, overrides)
    found = {
        "format": FORMAT,
        "orders": 0,
        "skipped": 0,
        "zones": [],
        "weekly_mean": 0.0,
        "depot": stated.home.point,
        "geographic": stated.home.geographic,
        "days": [day_facts(day, stated) for day in build_days(stated)],
        "ranges": [
            {"day": day, "type": kind, **dict(count)}
            for (day, kind), count in stated.ranges.items()
        ],
        "closed_dates": _closed_dates(stated),
    }
    if stated.demand.orders or stated.demand.grid:
        return plain(found | planning_facts(case_of(stated, said=notes)))
    if stated.travel.matrix:
        configured_matrix(stated.roads)
    logging.getLogger("planner").warning(ROUTE_ONLY)
    return plain(found | {"notes": [ROUTE_ONLY]})


def _closed_dates(config: Config) -> dict[str, str]:
    """List the closed delivery days of the coming year, with their reasons."""
    dates, today = config.dates, config.now().date()
    coming = (today + dt.timedelta(day) for day in range(366))
    return {
        str(date): why
        for date in coming
        if weekday_of(date) in config.days and (why := dates.why_closed(date))
    }


def planning_facts(case: Case) -> dict[str, Any]:
    problem, travel = case.problem.over(1), case.problem.travel
    week = profile(problem.demand, len(problem.zones), travel.geographic)
    shifts = [van.closes - van.opens for day in problem.days for van in day.vehicles]
    found = {
        "zones": [zone.name for zone in problem.zones],
        "weekly_mean": week.weekly_mean,
        "weekly_high": week.weekly_high,
        "scale": problem.demand.scale,
        "service_hours": week.weekly_mean * (week.share @ week.service) / 60,
        "vehicle_hours": sum(shifts) / 60,
        "travel": {
            "source": _travel_source(case.config),
            "speed": travel.speed,
            "detour": travel.detour,
            "sites": len(travel.sites.points) if travel.sites else None,
        },
        "costs": vars(problem.costs),
        "choices": {
            zone.name: {"weekly_mean": week.weekly_mean * share, **_choices(zone)}
            for zone, share in zip(problem.zones, week.share, strict=True)
        },
        "zone_counts": sorted(case.zone_counts),
        "notes": case.notes,
    }
    if (history := case.history) is None:
        return found
    return found | {
        "orders": history.used,
        "skipped": sum(history.skipped.values()),
        "skipped_by_reason": history.skipped,
        "columns": history.headers,
        "first": history.first,
        "last": history.last,
        "weeks": history.orders.weeks,
        "later_weeks": history.later.weeks if history.later else 0,
    }


def _travel_source(config: Config) -> str:
    return "matrix" if config.travel.matrix else "osrm" if config.travel.osrm else "straight line"


def day_facts(day: Day, config: Config) -> dict[str, Any]:
    kinds = Counter(replace(van, name="") for van in day.vehicles)
    return {
        "day": day.name,
        "opens": hhmm(day.opens),
        "closes": hhmm(day.closes),
        "preference": day.preference,
        "fleet": [
            {
                "vehicles": count,
                "capacity": van.capacity if van.capacity < NO_CAPACITY_LIMIT else None,
                "opens": hhmm(van.opens),
                "closes": hhmm(van.closes),
                **({"traits": traits} if (traits := list(_traits(van, config))) else {}),
            }
            for van, count in kinds.items()
        ],
    }


def _traits(van: Vehicle, config: Config) -> Iterator[str]:
    features, price = config.features, config.costs.distance
    if config.depots:
        yield f"from {list(config.depots)[van.depot]}"
    limits = zip(features.capacities, (van.capacity, *van.more_capacity), strict=True)
    yield from (
        f"{most:g} {name}" for name, most in limits if name != SIZE and most < NO_CAPACITY_LIMIT
    )
    yield from (name for bit, name in enumerate(features.skills) if van.skills >> bit & 1)
    if van.max_duration < math.inf:
        yield f"out for {van.max_duration:g} minutes at most"
    if van.max_distance < math.inf:
        yield f"a range of {van.max_distance:g}"
    if (rest := van.rest) and rest.earliest > -math.inf:
        yield f"a break of {rest.length:g} from {hhmm(rest.earliest)}-{hhmm(rest.latest)}"
    if rest and rest.after < math.inf:
        yield f"a break of {rest.length:g} after {rest.after:g} minutes at most"
    if van.distance_rate != 1:
        yield f"{price * van.distance_rate:g} for a unit of distance"
    if van.reload is not None:
        yield f"reloads in {van.reload:g}"
    if van.day_cost:
        yield f"{price * van.day_cost:g} a day on the roster"
    if van.fixed_cost or van.minute_cost:
        yield f"costs {price * van.fixed_cost:g} and {60 * price * van.minute_cost:g} an hour"


def _choices(zone: Zone) -> dict[str, Any]:
    visits = [len(days) for days in zone.day_sets]
    return {
        "visits": {"min": min(visits), "max": max(visits)},
        "days": in_order(frozenset().union(*zone.day_sets)),
        "windows": len(zone.candidates),
        "per_day": zone.per_day,
        "every": zone.every,
        "least_windows": max(zone.least_windows, min(visits)),
    }

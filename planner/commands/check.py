"""`planner check`: read and validate everything, and say what was understood."""

import logging
from collections import Counter
from collections.abc import Mapping
from typing import Any

from planner.demand.profile import profile
from planner.files.config import Config, ConfigLike, load_config
from planner.files.roads.matrix import read_matrix
from planner.files.storage.disk import plain
from planner.model.clock import WEEKDAYS, hhmm
from planner.model.problem import Day, Zone
from planner.problems.case import Case, load_case
from planner.problems.fleet import NO_CAPACITY_LIMIT, build_days

FORMAT = 1

ROUTE_ONLY = "There is no demand.orders or demand.grid: this config can route, but not plan."


def check_config(
    config: ConfigLike, *, overrides: Mapping[str, object] | None = None
) -> dict[str, Any]:
    """Read a config and every file that it names, and return what `check --json` prints.

    Nothing is solved. Raises InputError at the first fault.
    """
    stated = load_config(config, overrides)
    found = {
        "format": FORMAT,
        "orders": 0,
        "skipped": 0,
        "zones": [],
        "weekly_mean": 0.0,
        "depot": stated.depot.point,
        "geographic": stated.depot.geographic,
        "days": [_day(day) for day in build_days(stated)],
    }
    if stated.demand.orders or stated.demand.grid:
        return plain(found | _planning(load_case(config, overrides)))
    if stated.travel.matrix:
        read_matrix(stated.travel.matrix, stated.travel.distance_matrix)
    logging.getLogger("planner").warning(ROUTE_ONLY)
    return plain(found | {"notes": [ROUTE_ONLY]})


def _planning(case: Case) -> dict[str, Any]:
    problem, travel = case.problem, case.problem.travel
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


def _day(day: Day) -> dict[str, Any]:
    kinds = Counter((van.capacity, van.opens, van.closes) for van in day.vehicles)
    return {
        "day": day.name,
        "opens": hhmm(day.opens),
        "closes": hhmm(day.closes),
        "preference": day.preference,
        "fleet": [
            {
                "vehicles": count,
                "capacity": capacity if capacity < NO_CAPACITY_LIMIT else None,
                "opens": hhmm(opens),
                "closes": hhmm(closes),
            }
            for (capacity, opens, closes), count in kinds.items()
        ],
    }


def _choices(zone: Zone) -> dict[str, Any]:
    visits = [len(days) for days in zone.day_sets]
    return {
        "visits": {"min": min(visits), "max": max(visits)},
        "days": sorted(frozenset().union(*zone.day_sets), key=WEEKDAYS.index),
        "windows": len(zone.candidates),
    }

"""What `check` says was understood of a config and its tables."""

from collections import Counter
from typing import Any

from planner.demand.profile import profile
from planner.files.config import Config
from planner.model.clock import WEEKDAYS, hhmm
from planner.model.problem import Day, Zone
from planner.problems.case import Case
from planner.problems.fleet import NO_CAPACITY_LIMIT


def planning_facts(case: Case) -> dict[str, Any]:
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


def day_facts(day: Day) -> dict[str, Any]:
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
        "per_day": zone.per_day,
        "least_windows": max(zone.least_windows, min(visits)),
    }

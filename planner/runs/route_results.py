"""A routed day as routes.csv, unserved.csv and the figures of its summary."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from planner.demand.zone_names import zone_order
from planner.model.routes import Routes
from planner.model.workday import Workday
from planner.problems.fleet import NO_CAPACITY_LIMIT
from planner.routing.checker import Visit, timetables
from planner.routing.reasons import unserved_reasons

_DIGITS = 6


def routes_table(day: Workday, routes: Routes) -> pd.DataFrame:
    """A row for the depot and then each stop of every vehicle that is used."""
    problem = day.problem
    names: list[str] = []
    visits: list[Visit] = []
    for vehicle, table in zip(problem.vehicles, timetables(problem, routes), strict=True):
        if table.visits:
            visits += [Visit(0, np.nan, np.nan, table.departure, table.departure), *table.visits]
            names += [vehicle.name] * (len(table.visits) + 1)
    places = np.array([visit.place for visit in visits], dtype=int)

    def at_stops(values: Iterable[float]) -> Any:
        return np.where(places == 0, np.nan, np.array(values, dtype=float)).round(_DIGITS)

    north, east = ("lat", "lon") if day.geographic else ("x", "y")
    legs = at_stops([visit.leg for visit in visits])
    columns = {
        "vehicle": names,
        "order_id": [day.order_ids[place] for place in places],
        north: day.points[places, 0],
        east: day.points[places, 1],
        "arrival": _times(day, [visit.arrival for visit in visits]),
        "wait": at_stops([visit.wait for visit in visits]).round(2),
        "start": _times(day, [visit.start for visit in visits]),
        "service": at_stops(problem.service[places]),
        "earliest": _times(day, at_stops(problem.earliest[places])),
        "latest": _times(day, at_stops(problem.latest[places])),
        "leg_mean": legs,
    }
    if day.leg_spread is not None:
        columns["leg_sd"] = at_stops(legs * day.leg_spread)
    if day.trip_spread:
        columns["trip_spread"] = at_stops([day.trip_spread] * len(places))
    if day.service_sd is not None:
        columns["service_sd"] = at_stops(day.service_sd[places])
    columns["leg_distance"] = at_stops(problem.distance[np.roll(places, 1), places])
    columns["size"] = at_stops(problem.size[places])
    if day.zones is not None:
        columns["zone"] = [day.zones[place] for place in places]
    return pd.DataFrame(columns)


def unserved_table(day: Workday, routes: Routes) -> pd.DataFrame:
    found = unserved_reasons(day.problem, routes)
    reasons = {**day.refused, **{day.order_ids[place]: why for place, why in found.items()}}
    rows = [(name, reasons[name]) for name in sorted(reasons, key=zone_order)]
    return pd.DataFrame(rows, columns=["order_id", "reason"])


def route_figures(day: Workday, routes: Routes) -> dict[str, Any]:
    problem = day.problem
    unserved = len(routes.unserved) + len(day.refused)
    tours = [
        {
            "vehicle": vehicle.name,
            "stops": len(table.visits),
            "departure": _times(day, [table.departure])[0],
            "return": _times(day, [table.back])[0],
            "distance": round(table.distance, _DIGITS),
            "wait": round(sum(visit.wait for visit in table.visits), 2),
            "load": round(table.load, _DIGITS),
            "capacity": vehicle.capacity if vehicle.capacity < NO_CAPACITY_LIMIT else None,
        }
        for vehicle, table in zip(problem.vehicles, timetables(problem, routes), strict=True)
        if table.visits
    ]
    return {
        "day": day.day,
        "orders": day.orders,
        "served": day.orders - unserved,
        "unserved": unserved,
        "distance": round(routes.distance, _DIGITS),
        "distance_unit": "km" if day.geographic else None,
        "cost": round(day.distance_price * (routes.distance + problem.penalty * unserved), _DIGITS),
        "vehicles": len(problem.vehicles),
        "vehicles_used": len(tours),
        "clock_times": day.clock_times,
        "tours": tours,
    }


def _times(day: Workday, minutes: Iterable[float]) -> list[Any]:
    """HH:MM, with seconds throughout if any has them, or else numbers in an instance's units."""
    if not day.clock_times:
        return [round(float(value), _DIGITS) for value in minutes]
    seconds = [None if np.isnan(value) else round(value * 60) for value in minutes]
    width = 8 if any(value and value % 60 for value in seconds) else 5
    return [
        "" if s is None else f"{s // 3600:02d}:{s // 60 % 60:02d}:{s % 60:02d}"[:width]
        for s in seconds
    ]

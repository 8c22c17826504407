"""Lay out a routed day as routes.csv, unserved.csv and the figures of its summary."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from planner.model.arrays import Floats
from planner.model.control import Deadline
from planner.model.cut_short import warn_cut_short
from planner.model.fleet import NO_CAPACITY_LIMIT
from planner.model.routes import Routes, RoutingProblem
from planner.model.workday import Workday
from planner.solvers.demand.zone_names import zone_order
from planner.solvers.routing.checker import Visit, timetables
from planner.solvers.routing.reasons import NOT_KNOWN, unserved_reasons

_DIGITS = 6


def route_rows(problem: RoutingProblem, routes: Routes) -> tuple[list[str], list[Visit]]:
    """List the vehicle and the visit of each row of routes.csv."""
    names: list[str] = []
    visits: list[Visit] = []
    for vehicle, table in zip(problem.vehicles, timetables(problem, routes), strict=True):
        if table.visits:
            home, left = problem.home(vehicle), table.departure
            visits += [Visit(home, np.nan, np.nan, left, left, "depot"), *table.visits]
            names += [vehicle.name] * (len(table.visits) + 1)
    return names, visits


def routes_table(day: Workday, routes: Routes) -> pd.DataFrame:
    """Each vehicle that is used gets a row for its depot, and each stop, break and reload."""
    problem, by_hour = day.problem, day.problem.features.by_hour
    names, visits = route_rows(problem, routes)
    places = np.array([visit.place for visit in visits], dtype=int)
    kinds = np.array([visit.kind for visit in visits], dtype=str)
    orders, before = places * (kinds == "order"), np.roll(places, 1)
    moved = before != places

    def but_depots(values: Iterable[float]) -> Any:
        return np.where(kinds == "depot", np.nan, np.array(values, dtype=float)).round(_DIGITS)

    def at_orders(values: Floats) -> Any:
        return np.where(orders > 0, values[orders], np.nan).round(_DIGITS)

    north, east = ("lat", "lon") if day.geographic else ("x", "y")
    legs = but_depots([visit.leg for visit in visits])
    columns = {
        "vehicle": names,
        "order_id": [day.order_ids[place] for place in orders],
        north: day.points[places, 0],
        east: day.points[places, 1],
        "arrival": _times(day, [visit.arrival for visit in visits]),
        "wait": but_depots([visit.wait for visit in visits]).round(2),
        "start": _times(day, [visit.start for visit in visits]),
        "service": but_depots([visit.end - visit.start for visit in visits]),
        "earliest": _times(day, but_depots([visit.window[0] for visit in visits])),
        "latest": _times(day, but_depots([visit.window[1] for visit in visits])),
        "leg_mean": legs,
    }
    if day.leg_spread is not None:
        columns["leg_sd"] = but_depots(legs * day.leg_spread)
    if day.trip_spread:
        columns["trip_spread"] = but_depots([day.trip_spread] * len(places))
    if day.service_sd is not None:
        columns["service_sd"] = at_orders(day.service_sd)
    columns["leg_distance"] = but_depots(problem.distance[before, places] * moved)
    columns["size"] = at_orders(problem.size)
    for name, sizes in zip(
        problem.features.capacities[1:], problem.needs.more_sizes.T, strict=False
    ):
        columns[f"size_{name}"] = at_orders(sizes)
    for name, sizes in zip(problem.features.capacities, problem.needs.pickups.T, strict=False):
        if sizes.any():
            first = name == problem.features.capacities[0]
            columns["pickup" if first else f"pickup_{name}"] = at_orders(sizes)
    if day.promised is not None:
        for name, ends in zip(("promised_start", "promised_end"), day.promised.T, strict=True):
            columns[name] = _times(day, at_orders(ends))
    if day.zones is not None:
        columns["zone"] = [day.zones[place] for place in orders]
    if by_hour:
        free = problem.minutes[before, places] * moved
        columns["leg_factor"] = but_depots(np.where(free > 0, legs / np.maximum(free, 1e-12), 1))
        columns["by_hour"] = np.where(kinds == "depot", str(by_hour), "")
    return pd.DataFrame(columns | {"kind": kinds})


def unserved_table(day: Workday, routes: Routes, deadline: Deadline) -> pd.DataFrame:
    found = unserved_reasons(day.problem, routes, deadline)
    if unknown := list(found.values()).count(NOT_KNOWN):
        warn_cut_short(
            "reasons",
            f"The time limit ended before the reasons for {unknown:,} unserved orders were found. "
            "Raise --time-limit to see them.",
        )
    reasons = {**day.refused, **{day.order_ids[place]: why for place, why in found.items()}}
    rows = [(name, reasons[name]) for name in sorted(reasons, key=zone_order)]
    return pd.DataFrame(rows, columns=["order_id", "reason"])


def route_figures(day: Workday, routes: Routes) -> dict[str, Any]:
    problem = day.problem
    left_out = [day.order_ids[place] for place in routes.unserved]
    unserved = len({day.wholes.get(name, name) for name in left_out}) + len(day.refused)
    forfeit = problem.penalties[list(routes.unserved)].sum() + problem.penalty * len(day.refused)
    tables = list(zip(problem.vehicles, timetables(problem, routes), strict=True))
    own_rates = sum((van.distance_rate - 1) * table.distance for van, table in tables)
    roster = sum(van.day_cost for van in problem.vehicles)
    tours = [
        {
            "vehicle": vehicle.name,
            "stops": len(table.orders),
            "departure": _times(day, [table.departure])[0],
            "return": _times(day, [table.back])[0],
            "minutes": round(table.back - table.departure, 2),
            "distance": round(table.distance, _DIGITS),
            "wait": round(sum(visit.wait for visit in table.visits), 2),
            "load": round(table.load, _DIGITS),
            "capacity": vehicle.capacity if vehicle.capacity < NO_CAPACITY_LIMIT else None,
            "reloads": sum(visit.kind == "reload" for visit in table.visits),
        }
        for vehicle, table in tables
        if table.visits
    ]
    return {
        "day": day.day,
        "date": day.date and str(day.date),
        "capacities": list(problem.features.capacities),
        "orders": day.orders,
        "served": day.orders - unserved,
        "unserved": unserved,
        "distance": round(routes.distance, _DIGITS),
        "distance_unit": "km" if day.geographic else None,
        "cost": round(
            day.distance_price * (routes.cost + roster + forfeit),
            _DIGITS,
        ),
        "vehicle_cost": round(
            day.distance_price * (routes.vehicle_cost - own_rates + roster), _DIGITS
        ),
        "unserved_cost": round(day.distance_price * forfeit, _DIGITS),
        "vehicles": len(problem.vehicles),
        "vehicles_used": len(tours),
        "clock_times": day.clock_times,
        "tours": tours,
    }


def _times(day: Workday, minutes: Iterable[float]) -> list[Any]:
    """Give HH:MM, with seconds throughout if any has them, or numbers in an instance's units."""
    if not day.clock_times:
        return [round(float(x), _DIGITS) if np.isfinite(x) else np.nan for x in minutes]
    seconds = [round(value * 60) if np.isfinite(value) else None for value in minutes]
    width = 8 if any(value and value % 60 for value in seconds) else 5
    return [
        "" if s is None else f"{s // 3600:02d}:{s // 60 % 60:02d}:{s % 60:02d}"[:width]
        for s in seconds
    ]

"""`route --from` fits the day as it now stands into earlier routes, and lists what changed."""

import logging
import math
import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import count, product

import numpy as np
import pandas as pd

from planner.io.runs.stored_day import Row, StoredDay, minutes
from planner.jobs.day.outputs import Routed
from planner.model.arrays import Bools
from planner.model.clock import hhmm
from planner.model.control import Deadline
from planner.model.errors import InputError
from planner.model.listing import some
from planner.model.routes import NO_BREAK, Itinerary, Routes
from planner.model.workday import Workday
from planner.solvers.routing.checker import check
from planner.solvers.routing.departures import leave_later
from planner.solvers.routing.refit import as_before, refit

log = logging.getLogger("planner")

_BY_ROW = re.compile(r"(file-\d+-)?row-\d+(#\d+)?\+*")
_A_SECOND = 1 / 60
Change = tuple[str, str, str, str]


def route_from(day: Workday, stored: StoredDay, seed: int, deadline: Deadline) -> Routed:
    rows = {
        row["order_id"]: row for tour in stored.tours.values() for row in tour if row["order_id"]
    }
    if day.date and stored.summary.get("date") not in (None, str(day.date)):
        raise InputError(
            f"{stored.name} has the routes of {stored.summary['date']}, and the orders are for "
            f"{day.date}. Start from that day's run, or leave out --from."
        )
    day = _with_earlier_names(day, rows)
    if rows and day.orders and rows.keys().isdisjoint(day.order_ids):
        log.warning(f"No order of {stored.name} is among these. Do the files have the same ids?")
    differences = [
        _differences(day, place, rows.get(name)) for place, name in enumerate(day.order_ids)
    ]
    changed: Bools = np.array(list(map(bool, differences)))
    day, lifted = _with_promises(day, stored, rows)
    problem, earlier = day.problem, _earlier_routes(day, stored)
    routes = refit(problem, earlier, changed, seed=seed, deadline=deadline)
    routes = as_before(problem, leave_later(problem, routes, day.spread), earlier)
    changes = [*(each for own in differences for each in own), *lifted]
    changes += _vehicle_changes(day, routes, stored, rows)
    table = pd.DataFrame(changes, columns=["order_id", "change", "from", "to"])
    _warn(table)
    summary = {"changes": dict(Counter(table["change"]))}
    return Routed(
        day, routes, routes, check(problem, routes), True, summary, {"changes.csv": table}
    )


def _with_earlier_names(day: Workday, rows: dict[str, Row]) -> Workday:
    """An order with no id is named by its row, which shifts. So it is known again by its place."""
    axes, earlier = ("lat", "lon") if day.geographic else "xy", defaultdict(list)
    for name, row in rows.items():
        if _BY_ROW.fullmatch(name) and all(row.get(axis) for axis in axes):
            earlier[tuple(round(float(row[axis]), 6) for axis in axes)].append(row)
    if not earlier:
        return day
    unnamed = [place for place, name in enumerate(day.order_ids) if _BY_ROW.fullmatch(name)]
    names: dict[str, str] = {}
    for strictly, place in product((True, False), unnamed):
        there, name = (
            earlier[tuple(round(x, 6) for x in day.points[place].tolist())],
            day.order_ids[place],
        )
        same = (row for row in there if not (strictly and _differences(day, place, row)))
        if name not in names and (match := next(same, None)):
            there.remove(match)
            names[name] = match["order_id"]
    for name in (
        *(day.order_ids[place] for place in unnamed),
        *filter(_BY_ROW.fullmatch, day.refused),
    ):
        free = (name + "+" * marks for marks in count())
        names.setdefault(name, next(each for each in free if each not in rows))

    def renamed(cells: Mapping[str, str]) -> dict[str, str]:
        return {names.get(name, name): cell for name, cell in cells.items()}

    return replace(
        day,
        order_ids=tuple(names.get(name, name) for name in day.order_ids),
        refused=renamed(day.refused),
        wholes=renamed(day.wholes),
        details={header: renamed(cells) for header, cells in day.details.items()},
    )


def _differences(day: Workday, place: int, row: Row | None) -> list[Change]:
    """Compare an order with its earlier row, as far as that has the figures."""
    if row is None:
        return []
    problem, name = day.problem, day.order_ids[place]
    figures = {
        "place": dict(
            zip(("lat", "lon") if day.geographic else "xy", day.points[place], strict=True)
        ),
        "size": {"size": problem.size[place]},
        "pickup": {"pickup": problem.needs.pickups[place, 0]},
    }
    for kind, size in zip(
        problem.features.capacities[1:], problem.needs.more_sizes[place], strict=False
    ):
        figures["size"][f"size_{kind}"] = size
    if not problem.features.parking:
        figures["service"] = {"service": problem.service[place]}
    found = []
    for thing, now in figures.items():
        was = {key: float(row[key]) for key in now if row.get(key)}
        if any(not math.isclose(was[key], now[key], abs_tol=1e-5) for key in was):
            old, new = (" ".join(f"{each[key]:.10g}" for key in was) for each in (was, now))
            found.append((name, thing, old, new))
    booked = minutes(row.get("earliest")), minutes(row.get("latest"))
    window = problem.earliest[place], problem.latest[place]
    settled = row.get("promised_start") or problem.needs.gaps[place].any()
    if not settled and (np.abs(np.subtract(booked, window)) > _A_SECOND).any():
        found.append((name, "window", _span(*booked), _span(*window)))
    return found


def _with_promises(
    day: Workday, stored: StoredDay, rows: dict[str, Row]
) -> tuple[Workday, list[Change]]:
    """A promised window counts as booked, unless the order now asks for other hours.

    A promise rests on a model of traffic, so the earlier start at mean speeds may lie outside it.
    That start stays allowed, or routes with no change at all could be refused.
    """
    problem, lifted = day.problem, []
    earliest, latest = problem.earliest.copy(), problem.latest.copy()
    promised = np.full((len(earliest), 2), np.nan)
    for place, name in enumerate(day.order_ids):
        if name not in stored.promised:
            continue
        start, end = stored.promised[name]
        if start < earliest[place] - 1 or end > latest[place] + 1:
            lifted.append(
                (name, "promise lifted", _span(start, end), _span(earliest[place], latest[place]))
            )
            continue
        promised[place], planned = (start, end), minutes(rows[name].get("start"))
        earliest[place] = max(earliest[place], np.fmin(start, planned))
        latest[place] = min(latest[place], max(end, planned + _A_SECOND) if planned > end else end)
    problem = replace(problem, earliest=earliest, latest=latest)
    return replace(day, problem=problem, promised=promised if stored.promised else None), lifted


def _earlier_routes(day: Workday, stored: StoredDay) -> Routes:
    """Put the stored tours into this day's places, without the orders that have gone."""
    places = {name: place for place, name in enumerate(day.order_ids) if name}
    tours, plans = [], []
    for van in day.problem.vehicles:
        tour: list[int] = []
        reloads: list[int] = []
        departure, rest, reloading = float(van.opens), NO_BREAK, False
        for row in stored.tours.get(van.name, ()):
            kind = row.get("kind", "order")
            if kind != "break" and kind != "reload" and not row["order_id"]:
                departure = minutes(row["start"])
            elif kind == "break":
                halts = len(tour) + len(reloads) + reloading
                rest = max(2 * halts - (not float(row.get("leg_mean") or 0)), 0)
            elif kind == "reload":
                reloading = bool(tour)
            elif place := places.pop(row["order_id"], 0):
                tour.append(place)
                reloads += [place] * reloading
                reloading = False
        tours.append(tuple(tour))
        plans.append(Itinerary(departure, tuple(reloads), rest))
    unserved = tuple(places[name] for name in stored.unserved if name in places)
    return Routes(tuple(tours), unserved, 0.0, tuple(plans))


def _vehicle_changes(
    day: Workday, routes: Routes, stored: StoredDay, rows: dict[str, Row]
) -> list[Change]:
    before = dict.fromkeys(stored.unserved, "") | {
        name: row["vehicle"] for name, row in rows.items()
    }
    now = dict.fromkeys((*day.order_ids[1:], *day.refused), "")
    for van, tour in zip(day.problem.vehicles, routes.tours, strict=True):
        now |= {day.order_ids[place]: van.name for place in tour}
    found = [(name, "cancelled", was, "") for name, was in before.items() if name not in now]
    for name, own in now.items():
        if (was := before.get(name)) != own:
            change = "unserved" if not own else "moved" if was else "added"
            found.append((name, change, was or "", own))
    return found


def _warn(changes: pd.DataFrame) -> None:
    left = changes[changes["change"] == "unserved"]
    if new := list(left["order_id"][left["from"] == ""]):
        log.warning(f"{len(new)} new order(s) fit nowhere, and no other gave way: {some(new)}.")
    if old := list(left["order_id"][left["from"] != ""]):
        log.warning(f"{len(old)} order(s) that had a vehicle no longer fit: {some(old)}.")


def _span(start: float, end: float) -> str:
    return f"{hhmm(start)}-{hhmm(end)}"

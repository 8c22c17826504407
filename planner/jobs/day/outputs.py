"""Write a routed day's files and summary, and give its warnings."""

import logging
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from planner.io.orders.instance import solution_text
from planner.io.pages import wording
from planner.io.pages.look import Look
from planner.io.runs.result import Run
from planner.io.runs.run import OpenRun
from planner.io.runs.stored_day import DETAILS, details_text
from planner.io.tables import csv_text
from planner.io.trips import live_state, updates
from planner.jobs.day.page.routes_page import routes_page
from planner.jobs.day.summary import route_figures, routes_table, unserved_table
from planner.model.arrays import Floats
from planner.model.control import Deadline
from planner.model.cut_short import warn_cut_short
from planner.model.errors import PlannerError
from planner.model.listing import some
from planner.model.routes import Routes, RoutingProblem
from planner.model.workday import Workday
from planner.solvers.routing.checker import timetables

_LONG_TOUR = 6 * 60
_LEAST_FOR_REASONS = 0.3
"""Finding why orders are unserved gets at least this many seconds, whatever the deadline."""


@dataclass(frozen=True, eq=False)
class Routed:
    """`cheapest` explains the unserved. `columns` adds to routes.csv, by row."""

    workday: Workday
    routes: Routes
    cheapest: Routes
    faults: list[str]
    settled: bool
    summary: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    columns: dict[str, Floats] = field(default_factory=dict)
    live: str | None = None
    """Where windows are promised, this text is written to live.json."""


def warn_unsettled(routed: Routed, seconds: float) -> None:
    if "risk" in routed.summary:
        gain = "lower the risk or the distance"
    else:
        gain = "serve more orders or drive less" if routed.routes.unserved else "drive less"
    logging.getLogger("planner").warning(
        f"The search has not settled: with more time, the routes would probably {gain}. "
        f"Try --time-limit {max(10 * math.ceil(seconds), 10)}."
    )


def _warn_of_no_break(problem: RoutingProblem, routes: Routes) -> None:
    """A tour owes no break if it leaves after the break's window has begun, and then saves pay."""
    long = [
        f"{van.name} ({wording.duration(table.back - table.departure)})"
        for van, table in zip(problem.vehicles, timetables(problem, routes), strict=True)
        if van.rest and van.break_after == math.inf and table.back - table.departure > _LONG_TOUR
        if not any(visit.kind == "break" for visit in table.visits)
    ]
    if long:
        logging.getLogger("planner").warning(
            f"{len(long)} tour(s) of over six hours have no break: {some(long)}. "
            "To give them one, set fleet.break.after to 6h."
        )


def write_routes(
    run: OpenRun, routed: Routed, more: Mapping[str, Any], deadline: Deadline, look: Look
) -> Run:
    """The deadline bounds what can be left out: the reasons for unserved orders, and drawings."""
    workday, routes = routed.workday, routed.routes
    if faults := routed.faults:
        raise PlannerError(
            f"The routes failed their check, so none were written: {faults[0]}. "
            "This is a fault in slot-planner: please report it, with the input."
        )
    if routed.cheapest.cut_short:
        warn_cut_short(
            "routing",
            "The time limit ended before every order had been tried. The routes can be driven, but "
            "leave out orders that may fit. Raise --time-limit.",
        )
    stops = routes_table(workday, routes)
    reasons = Deadline(max(deadline.remaining / 2, _LEAST_FOR_REASONS))
    unserved = unserved_table(workday, routed.cheapest, reasons)
    for name, values in routed.columns.items():
        stops[name] = values.round(6)
    if "leg_sd" in routed.columns and "leg_factor" in stops:
        stops["leg_sd"] = (stops["leg_sd"] * stops["leg_factor"]).round(6)
    stops["kind"] = stops.pop("kind")
    figures = route_figures(workday, routes)
    if len(unserved):
        logging.getLogger("planner").warning(
            f"{figures['unserved']} of {workday.orders} orders are unserved: unserved.csv says why."
        )
    _warn_of_no_break(workday.problem, routes)
    summary = {
        **figures,
        "settled": routed.settled,
        **more,
        **routed.summary,
    }
    shown = {**summary, "notes": run.warnings, "cut_short": run.cut_short}
    promises = routed.tables.get("promises.csv")
    axes = ["lat", "lon"] if workday.geographic else ["x", "y"]
    placed = unserved.join(
        pd.DataFrame(workday.points[: len(workday.order_ids)], workday.order_ids, axes),
        on="order_id",
    )
    files = {
        "routes.csv": csv_text(stops),
        "unserved.csv": csv_text(unserved),
        "report.html": routes_page(
            stops,
            shown,
            unserved=placed,
            promises=promises,
            changes=routed.tables.get("changes.csv"),
            deadline=deadline,
            look=look,
        ),
        **{name: csv_text(table) for name, table in routed.tables.items()},
    }
    if workday.details:
        files[DETAILS] = details_text(workday.details)
    if not workday.clock_times:
        files["solution.sol"] = solution_text(workday, routes)
    if routed.live is None:
        return run.finish(files, summary)
    finished = run.finish(files | {live_state.NAME: routed.live}, summary)
    if run.folder:
        updates.set_log_aside(run.folder)
    return finished

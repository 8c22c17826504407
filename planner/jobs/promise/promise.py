"""`planner promise` gives each stop of given routes a window."""

import logging
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, get_args

import numpy as np

from planner.io.runs.earlier import model_source, routes_source
from planner.io.runs.result import PathLike, Run
from planner.io.runs.run import check_effort, start_run
from planner.io.runs.stored_day import DETAILS, PROMISED_ROUTES, day_run
from planner.io.tables import TableLike, csv_text
from planner.io.trips import live_state, updates
from planner.io.trips.leg_spread import Assumptions
from planner.io.trips.routes import given_promises, read_routes, trips_of
from planner.io.trips.travel_model import read_travel_model
from planner.jobs.day.page.routes_page import routes_page
from planner.jobs.promise import summary as results
from planner.jobs.promise.live_windows import NOTICE, check_notice
from planner.jobs.promise.promising import promise_trips, promised_trip, simulate_trips
from planner.model import limits
from planner.model.control import Deadline, Progress, no_progress
from planner.model.errors import InputError
from planner.model.promise import ArrivalLaw, Method, Policy
from planner.model.trip import Law
from planner.solvers.promise.assumption import service_assumption

log = logging.getLogger("planner")

_WRITES = (
    "promises.csv",
    live_state.NAME,
    "report.html",
    "simulation.csv",
    PROMISED_ROUTES,
    DETAILS,
)
_USED_BY = {
    "coverage": ("coverage",),
    "late_weight": ("optimal", "uniform", "fixed"),
    "width_cost": ("optimal", "uniform"),
    "width_power": ("optimal", "uniform"),
    "width": ("fixed", "robust"),
}


def promise_windows(
    routes: TableLike | Run,
    *,
    method: Method = "coverage",
    coverage: float | None = None,
    late_weight: float | None = None,
    width_cost: float | None = None,
    width_power: float | None = None,
    width: float | None = None,
    round: float = Policy.round,
    depart: float | str | None = None,
    law: Law | None = None,
    arrivals: ArrivalLaw = "auto",
    travel_model: PathLike | Run | None = None,
    spread: float | None = None,
    trip_spread: float | None = None,
    service_spread: float | None = None,
    simulate: int = 0,
    notice: float = NOTICE,
    write: bool = True,
    out: PathLike | None = None,
    overwrite: bool = False,
    seed: int = 0,
    time_limit: float | None = None,
    progress: Progress = no_progress,
) -> Run:
    """Write promises.csv, with a window for each stop. The options are those of the command.

    With `simulate`, that many days are driven to compare these windows with updated ones.
    """
    check_effort(None, time_limit)
    deadline = Deadline(time_limit)
    options: dict[str, Any] = {
        "coverage": coverage,
        "late_weight": late_weight,
        "width_cost": width_cost,
        "width_power": width_power,
    }
    options = {name: value for name, value in options.items() if value is not None}
    policy = Policy(method, round=round, **options)
    assume = Assumptions(law, spread, trip_spread, service_spread, bounds_only=method == "robust")
    _check_options(arrivals, width, simulate, notice)
    start = None if depart is None else updates.minutes_of(depart, "--depart")
    with start_run(
        "promise", out, write=write, writes=_WRITES, seed=seed, overwrite=overwrite
    ) as run:
        table = read_routes(routes_source(routes))
        model_file = None if travel_model is None else model_source(travel_model)
        model = None if model_file is None else read_travel_model(model_file)
        run.record_inputs(table.path, model_file)
        _say_unused(method, options | {"width": width}, "width" in table)
        needs_width = method in _USED_BY["width"]
        trips = trips_of(
            table, assume, model=model, depart=start, width=width, needs_width=needs_width
        )
        if method == "robust":
            longest, cure = max(map(len, trips), default=0), "Use --method fixed."
            limits.check_limit(table.path, "robust stops", longest, limits.MAX_ROBUST_STOPS, cure)

        deadline = deadline.less(0.1 + sum(map(len, trips)) / 1000)  # For the files and the page.
        rng = np.random.default_rng(seed)
        if told := given_promises(table):
            log.info(f"{len(told):,} customer(s) keep the window that they were already promised.")
        laws, promises = promise_trips(trips, policy, arrivals, rng, deadline, progress, told)
        promised = [promised_trip(*each, policy) for each in zip(trips, promises, strict=True)]
        frame = results.frame(trips, promises)
        results.warn_of_weak_promises(frame, trips, policy)
        assumption = service_assumption(trips)
        if any(trip.fixed_service.any() for trip in trips):
            log.warning(
                f"{assumption} Give a service_sd column, --service-spread, or a --travel-model "
                "that has learnt the time at stops."
            )
        elif assumption:
            log.info(f"{assumption} If they take time, add a service column.")
        summary = {
            **asdict(policy),
            "law": trips[0].legs.law if trips else law,
            "arrivals": ", ".join(sorted(set(laws))),
            **results.summary(frame),
            "service_assumption": assumption,
        }
        files = {"promises.csv": csv_text(frame)}
        if (
            simulate
            and trips
            and (
                compared := simulate_trips(
                    promised, policy, simulate, notice, rng, deadline, progress
                )
            )
        ):
            simulated = results.simulation_frame(frame, compared)
            summary["simulation"] = results.simulation_summary(simulated, simulate, notice)
            files["simulation.csv"] = csv_text(simulated)
        files[live_state.NAME] = live_state.live_json(policy, promised)
        page_summary = summary | {"command": "promise", "notes": run.warnings}
        timetable = results.mean_timetable(table, trips, promises)
        files["report.html"] = routes_page(timetable, page_summary, promises=frame)
        kept, facts = results.the_day(day_run(routes), timetable)
        finished = run.finish(files | kept, summary | facts)
        if run.folder:
            updates.set_log_aside(run.folder)
        return finished


def _check_options(arrivals: str, width: float | None, simulate: int, notice: float) -> None:
    laws = get_args(ArrivalLaw)
    if arrivals not in laws:
        raise InputError(f"--arrivals is {arrivals}. It must be one of {', '.join(laws)}.")
    if width is not None and not 0 <= width <= 1e6:
        raise InputError(f"--width is {width}. Give minutes of 0 or more, such as 30.")
    if simulate < 0:
        raise InputError(f"--simulate is {simulate}. Give a number of days, such as 1000.")
    check_notice(notice)


def _say_unused(method: Method, options: Mapping[str, object], width_column: bool) -> None:
    given = {f"--{n.replace('_', '-')}": n for n, value in options.items() if value is not None}
    if width_column:
        given["The width column"] = "width"
    for shown, name in given.items():
        if method not in _USED_BY[name]:
            users = " or ".join(_USED_BY[name])
            log.warning(
                f"{shown} does not move the windows of --method {method}. It is for {users}."
            )

"""Route one day."""

import datetime as dt
import logging
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Literal

import numpy as np

from planner.io.config.load import ConfigLike, config_yaml, load_config
from planner.io.config.rostered import rostered
from planner.io.config.schema import Config
from planner.io.history.reading import place_files
from planner.io.orders.instance import is_instance
from planner.io.pages.look import PLAIN
from planner.io.runs.earlier import schedule_source
from planner.io.runs.earlier_dates import dated_schedule, dates_sources
from planner.io.runs.earlier_zones import zones_for
from planner.io.runs.result import PathLike, Run
from planner.io.runs.run import OpenRun, check_effort, start_run
from planner.io.runs.stored_day import DETAILS, read_day
from planner.io.schedules.schedule_file import read_schedule
from planner.io.tables import Source, TableLike, TablesLike, table_source
from planner.io.trips import live_state
from planner.jobs.day.changes import route_from
from planner.jobs.day.outputs import Routed, warn_unsettled, write_routes
from planner.jobs.day.problem import instance_workday, orders_workday
from planner.jobs.day.risk.options import RiskOptions
from planner.model.control import Deadline, Progress, no_progress
from planner.model.errors import InputError
from planner.model.routes import Routes
from planner.model.workday import Workday
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.routing.balance import balance, shifts
from planner.solvers.routing.checker import check
from planner.solvers.routing.departures import leave_later
from planner.solvers.routing.solve import solve_and_judge

log = logging.getLogger("planner")

_WRITES = ("routes.csv", "unserved.csv", "solution.sol", "report.html", "changes.csv", DETAILS)
_RISK_WRITES = ("risk.csv", "promises.csv", "tradeoff.csv", live_state.NAME)


def route_day(
    orders: TablesLike,
    *,
    config: ConfigLike | None = None,
    schedule: TableLike | Run | None = None,
    day: str | None = None,
    date: dt.date | str | None = None,
    previous: PathLike | Run | None = None,
    rounding: str | None = None,
    risk: str | None = None,
    budget: float | None = None,
    max_cost: float | None = None,
    samples: PathLike | None = None,
    test_samples: PathLike | None = None,
    travel_model: PathLike | Run | None = None,
    spread: float | None = None,
    trip_spread: float | None = None,
    law: str | None = None,
    training: int | None = None,
    width: float | None = None,
    service_level: float | None = None,
    radius: float | Literal["auto"] | None = None,
    norm: float | None = None,
    per_customer: TableLike | None = None,
    exact: bool = False,
    sweep_budget: Sequence[float] | None = None,
    sweep_width: Sequence[float] | None = None,
    write: bool = True,
    out: PathLike | None = None,
    overwrite: bool = False,
    seed: int = 0,
    jobs: int | None = None,
    time_limit: float | None = None,
    overrides: Mapping[str, object] | None = None,
    progress: Progress = no_progress,
) -> Run:
    """Route a day's orders with the fleet of `config`, or a VRPLIB or Solomon file.

    With a `schedule`, each order keeps to its zone's window on `day`: of several, the one that
    its slot names. `date` picks one day's orders from a longer file. `rounding` applies to an
    instance's arcs.

    With `previous`, a `route` or `promise` run, orders keep their vehicles and promised windows.

    With `risk`, up to `budget` times the cheapest routes' driving is spent on lowering that
    criterion. docs/reference/commands.md describes it and the options that follow it.
    """
    check_effort(jobs, time_limit)
    options = RiskOptions(
        risk, budget, max_cost, samples, test_samples, travel_model, spread, trip_spread, law,
        training, width, service_level, radius, norm, per_customer, exact,
        sweep_budget, sweep_width,
    )  # fmt: skip
    started, deadline, path = Deadline(), Deadline(time_limit), table_source(orders, "orders")
    stored = None if previous is None else read_day(previous)
    if stored and risk:
        raise InputError("--from keeps the routes, and --risk makes new ones. Leave one out.")
    with start_run(
        "route",
        out,
        write=write,
        writes=_WRITES + _RISK_WRITES,
        seed=seed,
        overwrite=overwrite,
        deadline=deadline,
        progress=progress,
    ) as run:
        if isinstance(path, Path) and is_instance(path):
            given = {
                "config": config,
                "schedule": schedule,
                "day": day,
                "date": date,
                "from": previous,
            }
            _refuse(
                path, "an instance, with its own fleet and windows", **given, set=overrides or None
            )
            workday, settings = instance_workday(path, rounding), None
        else:
            _refuse(path, "a table of orders, not a VRPLIB or Solomon file", round=rounding)
            workday, settings = _read_orders(run, path, config, overrides, schedule, day, date)
        run.record_inputs(path)
        problem = workday.problem
        # Checking and writing the routes needs time. So does drawing them, but that can give way.
        cutoff = deadline.less(problem.customers / 7000)
        searching = deadline.less(0.25 + problem.customers / 3000)
        jobs = Workers(jobs).count
        share = (settings.routes.balance or 0.0) if settings and settings.routes else 0.0
        if share and (stored or risk):
            log.warning(f"routes.balance does not apply with {'--from' if stored else '--risk'}.")
        if stored:
            routed = route_from(workday, stored, seed, searching)
        elif risk is None:
            routed = _cheapest(workday, share, seed, jobs, searching, cutoff, progress)
        else:
            from planner.jobs.day.risk.routing import route_for_risk  # It is slow to import.

            routed = route_for_risk(
                run, path, workday, options,
                settings=settings.order_settings if settings else None,
                travel=settings.travel if settings else None,
                seed=seed, jobs=jobs, deadline=searching, progress=progress,
            )  # fmt: skip
        if not routed.settled:
            warn_unsettled(routed, time_limit or started.elapsed)
        more = {"config": config_yaml(settings)} if settings else {}
        return write_routes(
            run,
            routed,
            {"rounding": rounding} if rounding else more,
            deadline,
            settings.look if settings else PLAIN,
        )


def _cheapest(
    workday: Workday, share: float, seed: int, jobs: int,
    deadline: Deadline, cutoff: Deadline, progress: Progress,
) -> Routed:  # fmt: skip
    """Find the cheapest routes, and spend up to that share more on even shifts."""
    problem, first = workday.problem, deadline.share(0.5) if share else deadline

    def finish(routes: Routes) -> Routes:
        return leave_later(problem, routes, workday.spread) if workday.clock_times else routes

    cheapest, settled = solve_and_judge(
        problem, seed=seed, deadline=first, cutoff=cutoff, jobs=jobs, progress=progress
    )
    routes = cheapest = finish(cheapest)
    summary = {}
    if share and len(before := shifts(problem, cheapest)):
        routes = balance(problem, cheapest, share, finish, seed=seed, deadline=deadline)
        summary["balance"] = {
            "allowed": share,
            "extra_cost": round(routes.cost / cheapest.cost - 1, 6) if cheapest.cost else 0.0,
            "gap_before": round(float(np.ptp(before)), 2),
            "gap": round(float(np.ptp(shifts(problem, routes))), 2),
        }
    return Routed(workday, routes, cheapest, check(problem, routes), settled, summary)


def _refuse(path: Source, kind: str, **flags: object) -> None:
    if given := [f"--{name}" for name, value in flags.items() if value is not None]:
        raise InputError(f"{path} is {kind}. Leave out {' and '.join(given)}.")


def _read_orders(
    run: OpenRun,
    path: Source,
    config: ConfigLike | None,
    overrides: Mapping[str, object] | None,
    schedule: TableLike | Run | None,
    day: str | None,
    date: dt.date | str | None,
) -> tuple[Workday, Config]:
    if config is None:
        raise InputError(
            f"{path} is not a VRPLIB or Solomon file, so it needs a depot and a fleet. "
            "Add --config CONFIG; `planner init` drafts one."
        )
    try:
        chosen = dt.date.fromisoformat(str(date)[:10]) if date else None
    except ValueError:
        raise InputError(f"--date {date} is not a date. Write it as 2024-01-31.") from None
    settings = rostered(load_config(config, overrides), schedule)
    windows, sources = None, []
    if schedule is not None:
        sources = [schedule_source(schedule), *dates_sources(schedule)]
        standing = read_schedule(sources[0], closes=settings.longest_day[1])
        windows = dated_schedule(schedule, standing, settings.dates)
    areas = zones_for(schedule, settings.order_settings)
    workday = orders_workday(path, settings, schedule=windows, day=day, date=chosen, areas=areas)
    run.record_inputs(
        settings.file, *sources, *settings.travel.files, *place_files(settings.order_settings)
    )
    return workday, settings

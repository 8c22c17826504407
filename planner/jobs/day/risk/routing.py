"""Route a day for the least risk, and gather all that is written beside the routes."""

import logging
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from planner.io.config.parts import OrderSettings
from planner.io.config.travel import TravelConfig
from planner.io.runs.run import OpenRun
from planner.io.tables import Source as TableSource
from planner.io.tables import table_source
from planner.io.trips.leg_spread import SPREAD
from planner.io.trips.risk_inputs import read_per_customer
from planner.jobs.day.outputs import Routed
from planner.jobs.day.risk import results as risk_results
from planner.jobs.day.risk.live import live_file
from planner.jobs.day.risk.options import RiskOptions
from planner.jobs.day.risk.traffic import Source, traffic_source
from planner.jobs.day.summary import route_rows
from planner.model.arrays import Floats
from planner.model.clock import TOLERANCE
from planner.model.control import Deadline, Progress
from planner.model.errors import InputError
from planner.model.limits import MAX_EXACT_RISK_ORDERS, MAX_RISK_ORDERS, check_limit
from planner.model.listing import some
from planner.model.routes import Routes, RoutingProblem
from planner.model.trip import Legs
from planner.model.workday import Workday
from planner.solvers.engine.parallel.workers import side_by_side
from planner.solvers.risk.criterion import SRI, Criterion
from planner.solvers.risk.exact.branch_and_cut import require_scip
from planner.solvers.risk.scores import Score
from planner.solvers.risk.service import WithService
from planner.solvers.risk.solve import Outcome, Request, least_risk
from planner.solvers.routing.checker import Visit, check, tour_faults
from planner.solvers.routing.departures import leave_later
from planner.solvers.routing.solve import solve_and_judge

log = logging.getLogger("planner")

BUDGET = 1.05
CHEAPEST_SHARE = 0.2
"""This share of a time limit goes to finding the cheapest routes."""


def route_for_risk(
    run: OpenRun,
    path: TableSource,
    workday: Workday,
    options: RiskOptions,
    *,
    settings: OrderSettings | None,
    travel: TravelConfig | None,
    seed: int,
    jobs: int,
    deadline: Deadline,
    progress: Progress,
) -> Routed:
    orders = workday.problem.customers
    check_limit(path, "orders for --risk", orders, MAX_RISK_ORDERS, "Split the day by area.")
    if options.exact:
        check_limit(path, "orders for --exact", orders, MAX_EXACT_RISK_ORDERS, "Leave out --exact.")
        require_scip()
    workday = replace(workday, problem=workday.problem.with_matrices())
    if unused := options.unused:
        log.warning(f"--risk {options.risk} does not use {' or '.join(unused)}.")
    usual = _usual_criterion(options)
    criterion = _for_each_customer(run, path, workday, settings, options, usual)
    source = traffic_source(run, workday, travel, options, seed)
    workday, problem = source.workday, source.workday.problem
    if options.exact and problem.rich:
        raise InputError(f"--exact does not support {', '.join(problem.rich_keys)}. Leave it out.")
    if deadline.limited:
        deadline = deadline.less(0.1 + orders / 2000)  # For the tables and the page of risks.
    cheapest, settled = solve_and_judge(
        problem, seed=seed, deadline=deadline.share(CHEAPEST_SHARE), jobs=jobs,
        progress=lambda stage, done: progress(stage, CHEAPEST_SHARE * done),
    )  # fmt: skip
    spread = (workday.spread or SPREAD) if workday.clock_times else None
    if problem.rich and spread:
        cheapest = leave_later(problem, cheapest, spread)
    least = cheapest.cost
    request = Request(
        criterion,
        _budget(options, least, workday.distance_price),
        options.exact,
        choose_radius=options.radius == "auto" and criterion.kind == SRI,
        other_budgets=[least * each for each in options.sweep_budget or ()],
        other_widths=(options.sweep_width or ()) if criterion.sets_windows else (),
        leave_later=workday.clock_times,
    )
    service = None
    if workday.service_sd is not None:
        depots = 0, len(problem.minutes) - len(problem.service)
        mean, sd = (np.pad(each, depots) for each in (problem.service, workday.service_sd))
        service = WithService(source.traffic, mean, sd, seed)
    elif settings is not None and problem.service.any():
        log.warning(
            "These figures assume that service never varies. If it does, more stops will be late "
            "than stated. Give the orders a service_sd column, set demand.service.sd in the "
            "config, or give a --travel-model that has learnt the time at stops."
        )

    def searching(stage: str, done: float) -> None:
        progress(stage, CHEAPEST_SHARE + (1 - CHEAPEST_SHARE) * done)

    solve = partial(
        least_risk, problem, cheapest, service or source.traffic, request,
        seed=seed, jobs=jobs, deadline=deadline, progress=searching,
    )  # fmt: skip
    # Off the main thread, which must hear a signal while a kernel or a linear program runs.
    [outcome] = side_by_side([solve])
    chosen, routes, live = outcome.chosen, outcome.chosen.routes, None
    faults = check(problem if criterion.punctual else _without_deadlines(problem), routes)
    if routes.cost > request.budget + TOLERANCE:
        faults.append(f"they cost {routes.cost}, over the budget of {request.budget}")
    summary = _summary(source, request, usual, outcome)
    tables = {"risk.csv": risk_results.stops_table(workday, outcome)}
    visits = route_rows(problem, routes)[1]
    driven = _driven(source, visits)
    if chosen.promised is not None:
        tables["promises.csv"] = risk_results.promises_table(workday, chosen, chosen.promised)
        windows = dict(
            zip(chosen.place.tolist(), zip(*chosen.promised.windows, strict=True), strict=True)
        )
        live = live_file(workday, criterion, routes, windows, driven)
    if "trade_off" in summary:
        tables["tradeoff.csv"] = pd.DataFrame(summary["trade_off"])
    _warn_if_late(workday, routes)
    settled = settled and outcome.settled
    columns = _columns(source, chosen, visits, driven)
    return Routed(
        workday, routes, cheapest, faults, settled, {"risk": summary}, tables, columns, live
    )


def _usual_criterion(options: RiskOptions) -> Criterion:
    given = {name: getattr(options, name) for name in ("service_level", "radius", "norm", "width")}
    numbers = {name: float(value) for name, value in given.items() if value not in (None, "auto")}
    return Criterion(str(options.risk), **numbers)


def _for_each_customer(
    run: OpenRun,
    path: TableSource,
    day: Workday,
    settings: OrderSettings | None,
    options: RiskOptions,
    usual: Criterion,
) -> Criterion:
    own = (
        read_per_customer(path, day, replace(settings.demand.reading, borrowed=True))
        if settings
        else {}
    )
    if options.per_customer is not None:
        table = table_source(options.per_customer, "per_customer")
        for name, values in read_per_customer(table, day).items():
            own[name] = np.where(np.isnan(values), own.get(name, np.nan), values)
        run.record_inputs(table)
    level, width = own.get("service_level", np.nan), own.get("window_width", np.nan)
    return replace(
        usual,
        service_level=np.where(np.isnan(level), usual.service_level, level),
        width=np.where(np.isnan(width), usual.width, width),
    )


def _budget(options: RiskOptions, cheapest: float, price: float) -> float:
    if options.max_cost is None:
        return cheapest * (options.budget or BUDGET)
    if options.max_cost / price < cheapest - TOLERANCE:
        raise InputError(
            f"--max-cost {options.max_cost:g} is below the {cheapest * price:.10g} that the "
            "cheapest routes found cost to drive. Raise it, or give --budget instead."
        )
    return max(options.max_cost / price, cheapest)


def _without_deadlines(problem: RoutingProblem) -> RoutingProblem:
    vehicles = tuple(replace(vehicle, closes=np.inf) for vehicle in problem.vehicles)
    return replace(problem, latest=np.full_like(problem.latest, np.inf), vehicles=vehicles)


def _warn_if_late(day: Workday, routes: Routes) -> None:
    tours = zip(day.problem.vehicles, routes.tours, routes.itineraries, strict=True)
    if late := [each[0].name for each in tours if tour_faults(day.problem, *each)]:
        log.warning(
            f"Vehicle {some(late)} misses a deadline even at mean speeds, since that lowers the "
            "total: see mean_slack in risk.csv. --risk sri never gives up a stop for the others."
        )


def _summary(
    source: Source, request: Request, usual: Criterion, outcome: Outcome
) -> dict[str, Any]:
    day = source.workday
    chosen = risk_results.figures(day, outcome.chosen)
    summary: dict[str, Any] = {
        "criterion": usual.name,
        "finite": not chosen["infinite_risk"],
        "budget": risk_results.ratio(request.budget, outcome),
        "max_cost": round(request.budget * day.distance_price, 6),
        "cost_ratio": risk_results.ratio(outcome.chosen.routes.cost, outcome),
        "travel": source.about,
        "service_varies": day.service_sd is not None,
        "routes": chosen,
        "cheapest": risk_results.figures(day, outcome.cheapest),
    }
    width = float(usual.width) if usual.sets_windows else None
    if usual.kind == SRI:
        norm = usual.norm if usual.norm < np.inf else "inf"
        summary |= {"service_level": usual.service_level, "radius": outcome.radius, "norm": norm}
    if width is not None:
        summary["width"] = width
    if request.choose_radius:
        rows = sorted(outcome.validation.items())
        summary["cross_validation"] = [{"radius": r, "late_minutes": round(m, 6)} for r, m in rows]
        if not rows:
            log.warning(f"No radius could be tried, so the default of {outcome.radius:g} is used.")
    if chosen["infinite_risk"]:
        summary["obstacle"] = risk_results.obstacle(day, outcome)
    if outcome.proof is not None:
        summary["exact"] = risk_results.proof_figures(outcome.proof, outcome.thinned)
    if outcome.trade_offs:
        summary["trade_off"] = risk_results.trade_off_rows(day, outcome, width)
    return summary


def _driven(source: Source, visits: list[Visit]) -> Legs:
    """Give the leg to each row of routes.csv, at a factor of 1."""
    if not visits:
        none = np.zeros(0)
        return Legs("normal", none, none, none, none)
    heads = np.array([visit.place for visit in visits])
    tails = np.where([visit.kind == "depot" for visit in visits], heads, np.roll(heads, 1))
    return source.legs(tails, heads).scaled((tails != heads).astype(float))


def _columns(source: Source, chosen: Score, visits: list[Visit], driven: Legs) -> dict[str, Floats]:
    """Give each stop's chance of being on time and, for `promise`, the spread of its leg."""
    on_time = dict(zip(chosen.place.tolist(), 1 - chosen.late_chance, strict=True))
    columns = {
        "on_time": np.array([on_time[v.place] if v.kind == "order" else np.nan for v in visits])
    }
    if source.about["source"] != "spread":
        depots = [visit.kind == "depot" for visit in visits]
        columns["leg_sd"] = np.where(depots, np.nan, driven.sd)
        columns["trip_spread"] = np.where(depots, np.nan, driven.factor.std())
    return columns

"""`planner fit` learns driving and service times from driven legs."""

import logging
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from planner.io.runs.result import PathLike, Run
from planner.io.runs.run import check_effort, start_run
from planner.io.tables import TablesLike, table_source
from planner.io.trips.driven_legs import LEAST_LEGS, read_driven_legs
from planner.io.trips.travel_model import NAME, travel_model_json
from planner.jobs.promise.fit_page import fit_page
from planner.model.clock import hhmm
from planner.model.control import Deadline, OutOfTime, Progress, no_progress
from planner.model.cut_short import warn_cut_short
from planner.model.driven import DrivenLegs
from planner.model.promise import Policy
from planner.solvers.engine.parallel.workers import within
from planner.solvers.promise.backtest import Backtest, Misses, backtest, latest_part
from planner.solvers.travel.drift import widened, widening
from planner.solvers.travel.fitted import TravelModel
from planner.solvers.travel.fitting import fit_hours, fit_model
from planner.solvers.travel.hours import Hours
from planner.solvers.travel.parameters import FIT

log = logging.getLogger("planner")

SHORTFALL = 0.04
"""Held-out coverage this far below the aim, and beyond its own noise, earns a warning."""
BIAS = 0.03
"""Stops that stray from their planned time by this share, and beyond noise, earn a warning."""
_GRACE = 0.5
"""The test on later legs is abandoned this many seconds past the deadline."""


def fit_travel(
    legs: TablesLike,
    *,
    columns: Mapping[str, str] | None = None,
    coverage: float = 0.9,
    write: bool = True,
    out: PathLike | None = None,
    overwrite: bool = False,
    seed: int = 0,
    time_limit: float | None = None,
    progress: Progress = no_progress,
) -> Run:
    """Fit a travel model to driven legs, and write it as travel.json.

    A first fit leaves out the latest dates, on which windows of that `coverage` are then tried.
    The model that is written has learnt from every leg, and is corrected for those misses.
    `legs` may also be a tracker's log of stops. `columns` gives the table's own headers,
    as in `{"from_lat": "Start Lat", "seconds": "Elapsed"}`.
    """
    check_effort(None, time_limit)
    deadline, policy = Deadline(time_limit), Policy(coverage=coverage)
    with start_run(
        "fit", out, write=write, writes=(NAME, "report.html"), seed=seed, overwrite=overwrite
    ) as run:
        source = table_source(legs, "legs")
        driven, skipped = read_driven_legs(source, columns)
        run.record_inputs(source)
        progress("Fitting", 0.1)
        hours = fit_hours(driven)
        model = fit_model(driven, seed=seed, deadline=deadline.share(0.4), hours=hours)
        progress("Trying the fit on the latest legs", 0.5)
        held_out, misses = held_out_figures(driven, policy.coverage, seed, deadline)
        correction, service = None, service_figures(driven, model)
        if held_out and misses and held_out["from"]:
            first, last = (
                widening(policy.coverage, held, held_out["trips"]) for held in misses[:2]
            )
            model = widened(model, first, last, misses.shared)
            correction = {"first_stops": round(first, 4), "last_stops": round(last, 4)}
        summary = {
            "legs": len(driven),
            "trips": len(np.unique(driven.trip)),
            "skipped": skipped,
            "lines": len(model.mixture.weight),
            "recurring_legs": len(model.history),
            "trip_spread": round(float(model.factor.std()), 4),
            "service": service,
            **hour_figures(hours, model),
            "held_out": held_out,
            "correction": correction,
        }
        page = fit_page(summary, run.warnings)
        return run.finish({NAME: travel_model_json(model, held_out), "report.html": page}, summary)


def service_figures(legs: DrivenLegs, model: TravelModel) -> dict[str, Any] | None:
    if model.service is None:
        return None
    over = legs.service - legs.planned_service
    planned, over = legs.planned_service[~np.isnan(over)], over[~np.isnan(over)]
    against_plan = len(over) >= FIT.least_stops
    if against_plan and abs(over.sum()) > max(BIAS * planned.sum(), 3 * np.linalg.norm(over)):
        log.warning(
            f"Stops took {(planned + over).mean():.1f} minutes on average, where "
            f"{planned.mean():.1f} were planned. Promises take a planned time as the mean, so "
            "they will drift along a route. Correct the service times of the orders."
        )
    return {
        "stops": int((~np.isnan(legs.service)).sum()),
        "mean": round(float(np.nanmean(legs.service)), 4),
        "spread": round(model.service.spread, 4),
        "against_plan": against_plan,
        "recurring_places": len(model.service.places),
    }


def hour_figures(hours: Hours, model: TravelModel) -> dict[str, Any]:
    """`by_hour` is as the config takes it, and None unless the hours differ."""
    rows = [
        {"from": hhmm(60 * hour), "legs": count, "factor": round(x, 4), "error": round(error, 4)}
        for hour, count, x, error in zip(*(each.tolist() for each in hours), strict=True)
    ]
    steps = {hhmm(time): factor for time, factor in model.by_hour.steps}
    return {"by_hour": steps or None, "hours": rows}


def held_out_figures(
    legs: DrivenLegs, coverage: float, seed: int, deadline: Deadline
) -> tuple[dict[str, Any] | None, Misses | None]:
    later = latest_part(legs)
    if (~later).sum() < LEAST_LEGS:
        log.warning("There are too few legs or trips to hold any out, so the model is untested.")
        return None, None

    def tried() -> tuple[Backtest, Misses]:
        model = fit_model(legs.where(~later), seed=seed, deadline=deadline.share(0.5))
        return backtest(model, legs.where(later), coverage, seed=seed, deadline=deadline)

    try:
        result, misses = within(deadline.afresh().with_grace(_GRACE), tried)
    except OutOfTime:
        warn_cut_short(
            "held out", "The time limit left the model untested on later legs. Raise --time-limit."
        )
        return None, None
    noise = math.sqrt(coverage * (1 - coverage) / result.trips)
    if coverage - result.coverage > max(SHORTFALL, 2 * noise):
        log.warning(
            f"Windows meant to hold {coverage:.0%} held {result.coverage:.0%} of the latest "
            "arrivals. Travel may have changed: fit on recent legs, or ask for more coverage."
        )
    first = None
    if legs.day is not None and np.ptp(legs.day) > 0:
        first = str(np.datetime64(int(legs.day[later].min()), "D"))
    figures = {name: round(value, 4) for name, value in result._asdict().items()}
    return {"from": first, "aim": coverage, **figures}, misses

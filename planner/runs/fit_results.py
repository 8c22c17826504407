"""The figures and warnings of a fitted travel model."""

import logging
import math
from typing import Any

import numpy as np

from planner.files.trips.driven_legs import LEAST_LEGS
from planner.model.clock import hhmm
from planner.model.control import Deadline, OutOfTime
from planner.model.cut_short import warn_cut_short
from planner.model.driven import DrivenLegs
from planner.parallel.workers import within
from planner.promise.backtest import Backtest, backtest, latest_part
from planner.travel.fitted import TravelModel
from planner.travel.fitting import fit_model
from planner.travel.hours import Hours
from planner.travel.parameters import FIT

log = logging.getLogger("planner")

SHORTFALL = 0.04
"""Held-out coverage this far below the aim, and beyond its own noise, earns a warning."""
BIAS = 0.03
"""So do stops that are longer or shorter than planned by this share, and beyond their noise."""
_GRACE = 0.5
"""The seconds past the deadline at which the test on later legs is abandoned."""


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
) -> dict[str, Any] | None:
    later = latest_part(legs)
    if (~later).sum() < LEAST_LEGS:
        log.warning("There are too few legs or trips to hold any out, so the model is untested.")
        return None

    def tried() -> Backtest:
        model = fit_model(legs.where(~later), seed=seed, deadline=deadline.share(0.5))
        return backtest(model, legs.where(later), coverage, seed=seed, deadline=deadline)

    try:
        result = within(deadline.afresh().with_grace(_GRACE), tried)
    except OutOfTime:
        warn_cut_short(
            "held out", "The time limit left the model untested on later legs. Raise --time-limit."
        )
        return None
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
    return {"from": first, "aim": coverage, **figures}

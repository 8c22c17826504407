"""A backtest shows how well a travel model's windows hold on trips that it has not seen."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Bools
from planner.model.clock import TOLERANCE
from planner.model.control import Deadline
from planner.model.driven import DrivenLegs
from planner.model.promise import Windows
from planner.model.trip import Trip
from planner.solvers.promise.arrivals import SampledArrivals
from planner.solvers.promise.parameters import BACKTEST
from planner.solvers.promise.sampling import sample_days
from planner.solvers.travel.drift import recency
from planner.solvers.travel.fitted import TravelModel, cells


class Backtest(NamedTuple):
    trips: int
    arrivals: int
    coverage: float
    last_stop_coverage: float
    mean_width: float


class Misses(NamedTuple):
    """Recent trips count most in these shares of the arrivals that windows held."""

    first_stops: float
    last_stops: float
    shared: float
    """The trip's factor gives this share of the variance at a last stop."""


def latest_part(legs: DrivenLegs) -> Bools:
    """Mark the legs of the latest fifth of the dates or, on one date or none, of the trips."""
    order = legs.day if legs.day is not None and np.ptp(legs.day) > 0 else legs.trip
    distinct = np.unique(order)
    return order >= distinct[-max(round(BACKTEST.held_out_share * len(distinct)), 1)]


def backtest(
    model: TravelModel,
    legs: DrivenLegs,
    coverage: float,
    *,
    seed: int = 0,
    deadline: Deadline | None = None,
) -> tuple[Backtest, Misses]:
    """Promise unrounded windows at each trip's departure, and count the arrivals inside them.

    Arrivals are by the clock. A stop that was not timed is left out of both forecast and arrival.
    """
    rng = np.random.default_rng(seed)
    trips = np.split(np.arange(len(legs)), np.flatnonzero(np.diff(legs.trip)) + 1)
    keys = cells(np.hstack([legs.origins, legs.destinations]), legs.geographic)
    known: dict[bytes, Windows] = {}
    forecasts = 0
    kept, widths, firsts, shared = [], [], [], []
    for number in rng.permutation(len(trips)):
        rows = trips[number][: BACKTEST.most_forecasts]
        timed = ~np.isnan(legs.service[rows])
        service = timed * np.array(
            model.service_times(legs.destinations[rows], legs.planned_service[rows])
        )
        depart = legs.depart[rows[0]] if model.by_hour and legs.depart is not None else np.nan
        depart = BACKTEST.departure_step * np.round(depart / BACKTEST.departure_step)
        route = keys[rows].tobytes() + service.tobytes() + depart.tobytes()
        if route not in known:
            if known and (forecasts >= BACKTEST.most_forecasts or (deadline and deadline.passed)):
                break
            own, left = (model.at_any_hour(), 0.0) if np.isnan(depart) else (model, float(depart))
            trip = Trip.of_legs(own.legs(legs.origins[rows], legs.destinations[rows]), left)
            trip = replace(trip, service=service[0], service_sd=service[1], by_hour=own.by_hour)
            arrivals = SampledArrivals.of(sample_days(trip, BACKTEST.samples, rng).start)
            start, end = arrivals.narrowest(coverage, trip.opens, trip.latest)
            known[route] = Windows(start - left, end - left)
            together = own.factor.var() * trip.legs.mean.sum() ** 2
            shared.append(
                together / (together + (trip.legs.sd**2 + trip.service_sd**2).sum() + 1e-12)
            )
            forecasts += len(rows)
        start, end = known[route]
        stood = np.nan_to_num(legs.service[rows])
        driven = np.cumsum(legs.minutes[rows] + stood) - stood
        kept.append((start - TOLERANCE <= driven) & (driven <= end + TOLERANCE))
        widths.append(end - start)
        firsts.append(rows[0])
    every = np.concatenate(kept)
    last = float(np.mean([stops[-1] for stops in kept]))
    weights = None if legs.day is None else recency(legs.day[firsts])
    thirds = [
        (stops[: -(-len(stops) // 3)].mean(), stops[-max(len(stops) // 5, 1) :].mean())
        for stops in kept
    ]
    early, late = np.average(thirds, axis=0, weights=weights).tolist()
    misses = Misses(early, late, float(np.mean(shared)))
    width = float(np.concatenate(widths).mean())
    return Backtest(len(kept), len(every), float(every.mean()), last, width), misses

"""A forecast turns a trip's legs into the law of its arrivals."""

import numpy as np
from scipy.special import ndtri

from planner.model.promise import ArrivalLaw
from planner.model.trip import Trip
from planner.solvers.promise.arrivals import Arrivals, SampledArrivals
from planner.solvers.promise.convolution import convolved_starts
from planner.solvers.promise.moments import normal_arrivals
from planner.solvers.promise.parameters import FORECAST
from planner.solvers.promise.sampling import sample_days
from planner.solvers.travel.laws import mid_levels


def exact_law(trip: Trip) -> ArrivalLaw:
    """Choose the quickest arrival law that leaves nothing out."""
    # A grid would blur observed times, and a window may hinge on one of them.
    if np.ptp(trip.legs.factor) > 0 or trip.legs.law == "samples":
        return "sampling"
    if trip.legs.law != "normal" or trip.service_sd.any() or trip.by_hour:
        return "convolution"
    if trip.may_wait:
        normal = normal_arrivals(trip)
        waits = (trip.earliest > trip.depart) & (trip.earliest > normal.centre - 5 * normal.sd)
        if waits[:-1].any():
            return "convolution"
    return "normal"


def forecast(trip: Trip, law: ArrivalLaw, rng: np.random.Generator) -> Arrivals:
    law = exact_law(trip) if law == "auto" else law
    if law == "normal":
        return normal_arrivals(trip)
    most = FORECAST.most_values // len(trip)
    if law == "sampling":
        return SampledArrivals.of(sample_days(trip, min(FORECAST.samples, most), rng).start)
    count = min(FORECAST.quantiles, most)
    if law == "convolution" or len(trip) <= FORECAST.hybrid_stops:
        return SampledArrivals(convolved_starts(trip, count))
    normal = normal_arrivals(trip)
    starts = normal.centre[:, None] + normal.sd[:, None] * ndtri(mid_levels(count))
    starts[: FORECAST.hybrid_stops] = convolved_starts(trip, count, FORECAST.hybrid_stops)
    return SampledArrivals(np.maximum(starts, normal.floor[:, None]))

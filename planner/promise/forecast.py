"""From a trip's legs to the law of its arrivals."""

import numpy as np
from scipy.special import ndtri

from planner.model.promise import ArrivalLaw
from planner.model.trip import Trip
from planner.promise.arrivals import Arrivals, SampledArrivals
from planner.promise.convolution import convolved_starts
from planner.promise.moments import normal_arrivals
from planner.promise.sampling import sample_days
from planner.travel.laws import mid_levels

SAMPLES = 20_000
QUANTILES = 8_000
MOST_VALUES = 10_000_000
"""A very long trip gets fewer values for each stop, which bounds the memory."""
HYBRID_STOPS = 15


def exact_law(trip: Trip) -> ArrivalLaw:
    """The quickest arrival law that leaves nothing out."""
    # A grid would blur observed times, and a window may hinge on one of them.
    if np.ptp(trip.legs.factor) > 0 or trip.legs.law == "samples":
        return "sampling"
    if trip.legs.law != "normal" or trip.service_sd.any():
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
    most = MOST_VALUES // len(trip)
    if law == "sampling":
        return SampledArrivals.of(sample_days(trip, min(SAMPLES, most), rng).start)
    count = min(QUANTILES, most)
    if law == "convolution" or len(trip) <= HYBRID_STOPS:
        return SampledArrivals(convolved_starts(trip, count))
    normal = normal_arrivals(trip)
    starts = normal.centre[:, None] + normal.sd[:, None] * ndtri(mid_levels(count))
    starts[:HYBRID_STOPS] = convolved_starts(trip, count, HYBRID_STOPS)
    return SampledArrivals(np.maximum(starts, normal.floor[:, None]))

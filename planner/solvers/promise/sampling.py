"""Simulated days: waits, random service times, and a factor shared by the whole trip."""

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats
from planner.model.trip import Trip
from planner.solvers.travel.laws import gamma_quantile, mid_levels, quantile


class Days(NamedTuple):
    """A row for each stop, and a column for each day."""

    start: Floats
    done: Floats


def sample_days(trip: Trip, count: int, rng: np.random.Generator) -> Days:
    # Each draw takes every quantile once, in its own order (a Latin hypercube): it cuts the noise.
    levels = mid_levels(count)
    factors = np.sort(trip.legs.factor)
    factor = rng.permutation(factors[(levels * len(factors)).astype(np.int64)])
    days = Days(*np.empty((2, len(trip), count)))
    clock = np.full(count, float(trip.depart))
    for stop in range(len(trip)):
        driving = factor * rng.permutation(quantile(trip.legs, stop, levels))
        days.start[stop] = np.maximum(trip.by_hour.arrive(clock, driving), trip.earliest[stop])
        service = gamma_quantile(trip.service[stop], trip.service_sd[stop], levels)
        if trip.service_sd[stop] > 0:
            rng.shuffle(service)
        clock = days.done[stop] = days.start[stop] + service
    return days

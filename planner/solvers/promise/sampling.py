"""Simulated days have waits, random service times, and a factor shared by the whole trip."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from planner.model.arrays import Floats
from planner.model.by_hour import ByHour
from planner.model.trip import Trip
from planner.solvers.travel.laws import gamma_quantile, mid_levels, quantile


class Days(NamedTuple):
    """Each stop has a row, and each day a column."""

    start: Floats
    done: Floats


def drive_days(
    depart: float, earliest: Floats, by_hour: ByHour, draws: Iterable[tuple[Any, Any]]
) -> Iterator[tuple[Floats, Floats, Floats]]:
    """Time a tour on many days at once, and give each stop's arrivals, starts and ends.

    `draws` has each stop's sampled minutes: those of driving to it, and those of its service.
    """
    clock: Any = float(depart)
    for opens, (driving, service) in zip(earliest, draws, strict=True):
        arrival = by_hour.arrive(clock, driving)
        start = np.maximum(arrival, opens)
        clock = start + service
        yield arrival, start, clock


def sample_days(trip: Trip, count: int, rng: np.random.Generator) -> Days:
    # Each draw takes every quantile once, in its own order (a Latin hypercube): it cuts the noise.
    levels = mid_levels(count)
    factors = np.sort(trip.legs.factor)
    factor = rng.permutation(factors[(levels * len(factors)).astype(np.int64)])

    def draw(stop: int) -> tuple[Floats, Floats]:
        driving = factor * rng.permutation(quantile(trip.legs, stop, levels))
        service = gamma_quantile(trip.service[stop], trip.service_sd[stop], levels)
        if trip.service_sd[stop] > 0:
            rng.shuffle(service)
        return driving, service

    days = Days(*np.empty((2, len(trip), count)))
    timed = drive_days(trip.depart, trip.earliest, trip.by_hour, map(draw, range(len(trip))))
    for stop, (_, start, done) in enumerate(timed):
        days.start[stop], days.done[stop] = start, done
    return days

"""Numerical convolution gives arrival laws that are exact for independent legs, waits included."""

import numpy as np
from scipy import fft
from scipy.special import ndtr

from planner.model.arrays import Floats
from planner.model.trip import Trip
from planner.solvers.promise.grid import Grid, spread
from planner.solvers.promise.parameters import FORECAST
from planner.solvers.travel.laws import gamma_quantile, mid_levels, quantile

_EDGES = ndtr(np.linspace(-5, 5, 4001))
_LEVELS, _CHANCES = (_EDGES[1:] + _EDGES[:-1]) / 2, np.diff(_EDGES) / (_EDGES[-1] - _EDGES[0])


def convolved_starts(trip: Trip, count: int, stops: int | None = None) -> Floats:
    """Give each of the first stops `count` equally likely starts of service, in rising order."""
    levels = mid_levels(count)
    starts = np.empty((len(trip) if stops is None else stops, count))
    clock = Grid(np.array([float(trip.depart)]), np.ones(1))
    for stop in range(len(starts)):
        times, chances = _add(
            Grid(trip.by_hour.covered(clock.times), clock.chances), _leg(trip, stop)
        )
        times = trip.by_hour.clock(times)
        starts[stop] = np.interp(levels, np.cumsum(chances) - chances / 2, times)
        starts[stop] = np.maximum(starts[stop], trip.earliest[stop])
        clock = Grid(np.maximum(times, trip.earliest[stop]), chances)
        if trip.service_sd[stop] > 0:
            service = gamma_quantile(trip.service[stop], trip.service_sd[stop], _LEVELS)
            clock = _add(clock, Grid(service, _CHANCES))
        else:
            clock = Grid(clock.times + trip.service[stop], chances)
    return starts


def _leg(trip: Trip, stop: int) -> Grid:
    if trip.legs.law == "samples":
        times = np.sort(trip.legs.samples[stop])
        return Grid(times, np.full(len(times), 1 / len(times)))
    return Grid(quantile(trip.legs, stop, _LEVELS), _CHANCES)


def _add(one: Grid, other: Grid) -> Grid:
    """Give the law of the sum. Times are in rising order."""
    first, last = one.times[0] + other.times[0], one.times[-1] + other.times[-1]
    if last - first < 1e-9:
        return Grid(np.array([first]), np.ones(1))
    step = (last - first) / FORECAST.cells
    size = fft.next_fast_len(FORECAST.cells + 4, real=True)
    left, right = (fft.rfft(spread(*law, law.times[0], step), size) for law in (one, other))
    chances = np.maximum(fft.irfft(left * right, size), 0)
    below = np.cumsum(chances)
    begin, end = np.searchsorted(below, np.array([FORECAST.tail, 1 - FORECAST.tail]) * below[-1])
    kept = chances[begin : end + 1]
    return Grid(np.minimum(first + step * np.arange(begin, end + 1), last), kept / kept.sum())

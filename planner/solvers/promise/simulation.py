"""A simulation compares static windows with updated ones, on the same days."""

import math
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats
from planner.model.clock import TOLERANCE
from planner.model.promise import Policy, PromisedTrip, Windows
from planner.model.stopping import raise_if_stopped
from planner.solvers.promise.design import window_cost
from planner.solvers.promise.live import Position, due_windows, learn_pace
from planner.solvers.promise.moments import Pace
from planner.solvers.promise.sampling import Days


class Outcome(NamedTuple):
    """Each order has an entry, which is its mean over the days."""

    on_time: Floats
    width: Floats
    early: Floats
    late: Floats
    cost: Floats


class Comparison(NamedTuple):
    static: Outcome
    updated: Outcome
    told: Floats
    """Each stop got an update on this share of the days."""
    notice: Floats
    """An update came this many minutes before the static window, on average. NaN means never."""


def simulate(promised: PromisedTrip, policy: Policy, days: Days, notice: float) -> Comparison:
    """Drive each day, and look for updates once a minute."""
    trip = promised.trip
    count = days.start.shape[1]
    static = Windows(*(np.tile(times[:, None], count) for times in promised.windows))
    updated = Windows(static.start.copy(), static.end.copy())
    sent = np.zeros(days.start.shape)
    orders = trip.is_order[:, None]
    told = np.tile(~orders, count)
    left = np.vstack([np.full(count, trip.depart), np.where(orders, days.done, np.nan)])
    last_order = np.maximum.accumulate(np.arange(len(left)) * np.append(True, orders))
    pace = learn_pace(trip, left)

    for now in range(math.floor(trip.depart) + 1, math.ceil(days.start.max())):
        raise_if_stopped()
        next_stop = last_order[(days.done <= now).sum(axis=0)]
        live = np.flatnonzero((next_stop < len(trip)) & ~told.all(axis=0))
        if not len(live):
            break
        last = next_stop[live], live
        at = Position(last[0], left[last], Pace(pace.mean[last], pace.variance[last]))
        due = due_windows(promised, policy, at, told[:, live], now, notice)
        # An update that comes after the van has done nothing for the customer.
        useful = ~due.hopeless & (days.start[due.stop, live[due.day]] >= now)
        cell = due.stop[useful], live[due.day[useful]]
        updated.start[cell], updated.end[cell] = (times[useful] for times in due.windows)
        told[cell], sent[cell] = True, now

    times_told = told.sum(axis=1)
    warning = ((static.start - sent) * told).sum(axis=1) / np.where(times_told, times_told, np.nan)
    before, after = (_score(windows, days.start, policy) for windows in (static, updated))
    before, after = (Outcome(*np.array(each)[:, trip.is_order]) for each in (before, after))
    return Comparison(before, after, times_told[trip.is_order] / count, warning[trip.is_order])


def _score(windows: Windows, starts: Floats, policy: Policy) -> Outcome:
    early, late = np.maximum(windows.start - starts, 0), np.maximum(starts - windows.end, 0)
    cost = window_cost(policy, windows.width, early, late)
    figures = (early + late <= TOLERANCE, windows.width, early, late, cost)
    return Outcome(*(figure.mean(axis=1) for figure in figures))

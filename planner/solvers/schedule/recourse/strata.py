"""Pick weeks by how busy their busiest day is, which is known before any customer is drawn."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.sampling import STRATA
from planner.solvers.demand.scenarios import GOLDEN, sized_weeks
from planner.solvers.schedule.recourse.mean_choice import mean_choices
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.recourse.weeks import Trial

_CANDIDATES = 4096
_TURNS = np.array([0, 0, 0, 2, 0, 1, 0, 0, 0, 0])
"""Ten weeks take these strata. Busy ones are slow to route, so the first three are ordinary."""
_STEADY = 1.1
"""Where the busiest weeks are within this factor of a middling one, all weeks are ordinary."""


class Picked(NamedTuple):
    numbers: Ints
    strata: Ints


def picked_weeks(trial: Trial, count: int) -> Picked:
    """Pick so many scenarios. Real weeks simply come in turn.

    Any number of a stratum's first weeks covers it evenly, and takes the behaviours in turn.
    """
    strata = np.zeros(count, dtype=np.int64)
    if trial.orders:
        return Picked(np.arange(count), strata)
    peaks = _loads(trial, range(_CANDIDATES)).max(axis=1)
    if np.quantile(peaks, 0.99) <= _STEADY * np.median(peaks):
        return Picked(np.arange(count), strata)
    strata, numbers = np.resize(_TURNS, count), np.zeros(count, dtype=np.int64)
    ends = (np.cumsum(STRATA)[:-1] * _CANDIDATES).astype(int)
    behaviours, rng = len(prepared(trial.problem).logit.odds), np.random.default_rng(trial.seed)
    for stratum, members in enumerate(np.split(np.argsort(peaks, kind="stable"), ends)):
        offset = rng.random()
        for turn, place in enumerate(np.flatnonzero(strata == stratum)):
            alike = members[members % behaviours == turn % behaviours]
            pool = alike if stratum == 0 and len(alike) else members
            numbers[place] = pool[int((offset + GOLDEN * turn) % 1 * len(pool))]
    return Picked(numbers, strata)


def nominal_weight(stratum: int) -> float:
    """Give a week's weight in a whole number of turns, where a week of a plain sample has 1."""
    return float(STRATA[stratum] / np.mean(stratum == _TURNS))


def orders_beyond(trial: Trial, numbers: Sequence[int]) -> Floats:
    """Give the mean orders a week by which days are busier than any up to each of the scenarios."""
    loads, vehicles = _loads(trial, range(_CANDIDATES)), _vehicles(trial)
    peaks = np.maximum.accumulate(_loads(trial, numbers).max(axis=1))
    beyond = {peak: np.maximum(loads - peak, 0).mean(axis=0) @ vehicles for peak in set(peaks)}
    return np.array([beyond[peak] for peak in peaks])


def _loads(trial: Trial, numbers: Sequence[int]) -> Floats:
    """Give the expected orders for each vehicle, by scenarios and days."""
    ready = prepared(trial.problem)
    weeks, kinds = sized_weeks(ready.demand.origin, trial.seed, numbers), ready.demand.weekly
    shares = mean_choices(ready.instance.prices, ready.demand, trial.plan)[0]
    by_day = kinds / np.maximum(kinds.sum(axis=1, keepdims=True), 1e-9) @ shares
    own = by_day[weeks["behaviour"], np.minimum(weeks["volume"], len(kinds) - 1)]
    return np.asarray(weeks["count"][:, None] * own / _vehicles(trial))


def _vehicles(trial: Trial) -> Ints:
    return np.maximum(prepared(trial.problem).instance.vehicles, 1)

"""Learn a travel model from driven legs."""

import math

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.control import Deadline
from planner.model.driven import DrivenLegs
from planner.solvers.travel.drift import recent_level
from planner.solvers.travel.fitted import TravelModel, cells
from planner.solvers.travel.hours import Hours, free_minutes, measure_hours
from planner.solvers.travel.legs import straight
from planner.solvers.travel.mixture import fit_mixture, nonnegative_lines
from planner.solvers.travel.parameters import FIT
from planner.solvers.travel.service import fit_service
from planner.solvers.travel.trip_factor import fit_factor, with_spread


def fit_model(
    legs: DrivenLegs, *, seed: int = 0, deadline: Deadline | None = None, hours: Hours | None = None
) -> TravelModel:
    """A caller who has the legs' `fit_hours` may give them as `hours`, to save the time."""
    rng = np.random.default_rng(seed)
    distance = straight(legs.origins, legs.destinations, legs.geographic)
    keys = cells(np.hstack([legs.origins, legs.destinations]), legs.geographic)
    recurring, by_hour = _recurring(keys), (fit_hours(legs) if hours is None else hours).by_hour
    minutes = free_minutes(legs, by_hour)
    expected = _expected(distance, minutes, recurring)
    group = np.unique(legs.shared, return_inverse=True)[1]
    factor = fit_factor(minutes, expected, group, rng)

    # Dividing by a guessed factor also takes out some of each leg's own spread. Put that back.
    shared = float(factor.values.var())
    own = minutes / factor.of_trip[group]
    mean_square = float((expected**2).mean())
    wanted = (float(((minutes - expected) ** 2).mean()) - shared * mean_square) / (1 + shared)
    left = float(((own - expected) ** 2).mean())
    stretch = math.sqrt(max(wanted / left, 1)) if left > 1e-12 else 1.0
    restored = np.maximum(expected + (own - expected) * stretch, 0)

    level = (
        np.ones(len(legs))
        if legs.day is None
        else recent_level(minutes, expected, legs.day, recurring)
    )
    return TravelModel(
        geographic=legs.geographic,
        mixture=fit_mixture(distance, level * restored, rng, deadline or Deadline()),
        history={
            tuple(keys[rows[0]].tolist()): level[rows[0]]
            * _own_history(minutes[rows], own[rows], shared)
            for rows in recurring
        },
        factor=factor.values,
        longest=float(distance.max()),
        service=fit_service(keys[:, 2:], legs.service, legs.planned_service),
        by_hour=by_hour,
        any_hour_factor=fit_factor(legs.minutes, expected, group, rng).values if by_hour else None,
    )


def fit_hours(legs: DrivenLegs) -> Hours:
    hours = measure_hours(legs, legs.minutes)
    if len(hours.hour):
        distance = straight(legs.origins, legs.destinations, legs.geographic)
        recurring = _recurring(cells(np.hstack([legs.origins, legs.destinations]), legs.geographic))
        for _ in range(FIT.hour_rounds):
            hours = measure_hours(
                legs, _expected(distance, free_minutes(legs, hours.by_hour), recurring)
            )
    return hours


def _expected(distance: Floats, minutes: Floats, recurring: list[Ints]) -> Floats:
    intercept, slope = nonnegative_lines(distance, minutes, np.ones((1, len(minutes))))
    expected = intercept + slope * distance
    for rows in recurring:
        expected[rows] = minutes[rows].mean()
    return expected


def _recurring(keys: Ints) -> list[Ints]:
    """List the rows of each leg that was driven often enough."""
    order = np.lexsort(keys.T)
    changes = np.flatnonzero((np.diff(keys[order], axis=0) != 0).any(axis=1)) + 1
    edges = np.concatenate([[0], changes, [len(keys)]])
    often = np.flatnonzero(np.diff(edges) >= FIT.least_history)
    return [order[edges[k] : edges[k + 1]] for k in often]


def _own_history(minutes: Floats, own: Floats, shared: float) -> Floats:
    """Give equally likely own times that, times the factor, have the leg's mean and variance."""
    count, mean = len(minutes), float(minutes.mean())
    if mean == 0:
        return np.zeros(1)
    variance = max((minutes.var() - shared * mean**2) / (1 + shared), own.var())
    # A short history understates how far the next trip may stray: this is Student's correction.
    variance *= (count + 1) / (count - 3)
    running = np.concatenate([[0], np.cumsum(np.sort(own))])
    edges = np.linspace(0, count, min(count, FIT.leg_values) + 1)
    values = np.diff(np.interp(edges, np.arange(count + 1), running)) / np.diff(edges)
    return with_spread(values * mean / values.mean(), math.sqrt(variance))

"""The minutes at a stop are learnt from the stops at which driven legs ended."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solvers.travel.parameters import FIT


@dataclass(frozen=True, eq=False)
class ServiceModel:
    """`mean` and `sd` are for a stop of which nothing is known."""

    mean: float
    sd: float
    spread: float
    """Service deviates from a planned time by this share of it."""
    places: Mapping[tuple[int, ...], tuple[float, float]]
    """Each recurring place has its mean and deviation here, under its cell."""

    def at(self, places: Ints, planned: Floats) -> tuple[Floats, Floats]:
        """Give the mean and deviation in each cell. A planned time that is not NaN is the mean."""
        usual = self.mean, self.sd
        mean, sd = np.array([self.places.get(tuple(cell), usual) for cell in places.tolist()]).T
        unplanned = np.isnan(planned)
        return np.where(unplanned, mean, planned), np.where(unplanned, sd, self.spread * planned)


def fit_service(places: Ints, minutes: Floats, planned: Floats) -> ServiceModel | None:
    """Fit to each stop's cell, real minutes and planned minutes. What is not known is NaN."""
    timed = ~np.isnan(minutes)
    if timed.sum() < FIT.least_stops:
        return None
    places, minutes, planned = places[timed], minutes[timed], planned[timed]
    cells, place, visits = np.unique(places, axis=0, return_inverse=True, return_counts=True)
    place = place.ravel()
    means = np.bincount(place, minutes) / visits
    variances = np.bincount(place, (minutes - means[place]) ** 2) / visits
    # A short history understates how far the next stop may stray: this is Student's correction.
    history = {
        tuple(cells[k].tolist()): (
            float(means[k]),
            math.sqrt(variances[k] * (visits[k] + 1) / (visits[k] - 3)),
        )
        for k in np.flatnonzero(visits >= FIT.least_stops)
    }
    # A new customer is more like the other rare places than like the depot.
    rare = visits[place] < FIT.least_stops
    others = minutes[rare] if rare.sum() >= FIT.least_stops else minutes
    if (~np.isnan(planned)).sum() < FIT.least_stops:
        planned = np.where(rare, others.mean(), means[place])
    size = np.nansum(planned**2)
    spread = math.sqrt(np.nansum((minutes - planned) ** 2) / size) if size else 0.0
    return ServiceModel(float(others.mean()), float(others.std(ddof=1)), spread, history)

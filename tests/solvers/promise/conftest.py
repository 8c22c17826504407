from dataclasses import replace

import numpy as np
import pytest

from planner.model.promise import Policy
from planner.model.trip import Legs, Trip
from planner.solvers.promise.design import promise_trip
from planner.solvers.promise.forecast import forecast
from planner.solvers.travel.laws import triangle_bounds


@pytest.fixture
def make_trip():
    """A trip from its legs' means and deviations. Other fields of a trip may be given too."""

    def make(mean, sd, law="normal", *, bounds=None, samples=(), factor=(1.0,), **fields):
        mean, sd = (np.array(each, dtype=float) for each in np.broadcast_arrays(mean, sd))
        low, high = triangle_bounds(mean, sd) if bounds is None else np.array(bounds, dtype=float)
        trip = Trip.of_legs(Legs(law, mean, sd, low, high, samples, np.array(factor)))
        return replace(trip, **{name: value + 0 * mean for name, value in fields.items()})

    return make


@pytest.fixture
def promise():
    """A trip's promises, unrounded unless asked."""

    def make(trip, method, arrivals="auto", round=0, **options):
        law = forecast(trip, arrivals, np.random.default_rng(0))
        return promise_trip(trip, law, Policy(method, round=round, **options))

    return make

"""Promise windows on every trip of a run, and simulate them, within the time limit."""

import logging
import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from planner.model import limits
from planner.model.control import Deadline, OutOfTime, Progress
from planner.model.cut_short import warn_cut_short
from planner.model.promise import ArrivalLaw, Policy, PromisedTrip, Promises
from planner.model.trip import Trip
from planner.solvers.engine.parallel.workers import within
from planner.solvers.promise.design import promise_trip
from planner.solvers.promise.forecast import exact_law, forecast
from planner.solvers.promise.sampling import sample_days
from planner.solvers.promise.simulation import Comparison
from planner.solvers.promise.simulation import simulate as simulate_trip

log = logging.getLogger("planner")

_GRACE = 0.5
"""A vehicle's simulation is abandoned this many seconds past the deadline."""


def promise_trips(
    trips: list[Trip],
    policy: Policy,
    asked: ArrivalLaw,
    rng: np.random.Generator,
    deadline: Deadline,
    progress: Progress,
    told: Mapping[str, tuple[float, float]],
) -> tuple[list[ArrivalLaw], list[Promises]]:
    if asked in ("convolution", "hybrid") and trips and np.ptp(trips[0].legs.factor) > 0:
        log.warning(
            f"--arrivals {asked} convolves legs without the factor that they share, so windows "
            "will be too narrow. Use --arrivals sampling to carry it."
        )
    laws, promises, hurried = [], [], 0
    for number, trip in enumerate(trips):
        progress("Promising", number / len(trips) / 2)
        law = exact_law(trip) if asked == "auto" else asked
        if deadline.passed and law != "normal":
            law, hurried = "normal", hurried + 1
        laws.append(law)
        promises.append(promise_trip(trip, forecast(trip, law, rng), policy, told))
    if hurried:
        warn_cut_short(
            "arrivals",
            f"Time ran out, so {hurried} vehicle(s) have the quicker normal arrival law. "
            "Raise --time-limit.",
        )
    return laws, promises


def promised_trip(trip: Trip, promises: Promises, policy: Policy) -> PromisedTrip:
    """The one width of `uniform` stays as it is when windows are updated."""
    if policy.method == "uniform":
        trip = replace(trip, width=np.maximum(promises.unrounded.width, 0))
    return PromisedTrip(trip, promises.windows)


def simulate_trips(
    promised: list[PromisedTrip],
    policy: Policy,
    days: int,
    notice: float,
    rng: np.random.Generator,
    deadline: Deadline,
    progress: Progress,
) -> list[Comparison]:
    longest, cure = max(len(each.trip) for each in promised), "Simulate fewer days."
    limits.check_limit("--simulate", "stops", days * longest, limits.MAX_SIMULATED_STOPS, cure)
    compared: list[Comparison] = []
    cutoff = deadline.afresh().with_grace(_GRACE)
    for number, each in enumerate(promised):
        if deadline.passed and compared:
            break
        progress("Simulating updates", (1 + number / len(promised)) / 2)
        sampled = sample_days(each.trip, days, rng)
        minutes = math.ceil(sampled.start.max() - each.trip.depart)
        most, cure = limits.MAX_SIMULATED_MINUTES, "Give times in minutes, or split the route."
        limits.check_limit("--simulate", "minutes in a trip", minutes, most, cure)
        try:
            compared.append(within(cutoff, partial(simulate_trip, each, policy, sampled, notice)))
        except OutOfTime:
            break
    if len(compared) < len(promised):
        warn_cut_short(
            "simulation",
            f"Time ran out, so only {len(compared)} vehicle(s) were simulated. "
            "Raise --time-limit, or simulate fewer days.",
        )
    return compared

"""One trip's promises are made here, by any of the methods."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from planner.model.arrays import Floats
from planner.model.promise import Policy, Promises, Windows
from planner.model.trip import Trip
from planner.solvers.promise.arrivals import Arrivals, chance_inside, minutes_outside
from planner.solvers.promise.rounding import round_outwards
from planner.solvers.promise.windows import (
    fixed_windows,
    optimal_windows,
    uniform_windows,
    width_cost,
)
from planner.solvers.travel.laws import triangle_bounds

if TYPE_CHECKING:
    from planner.solvers.promise.robust import BoundedLegs


def promise_trip(
    trip: Trip,
    arrivals: Arrivals,
    policy: Policy,
    told: Mapping[str, tuple[float, float]] | None = None,
) -> Promises:
    """The orders that were already `told` a window keep it."""
    earliest = np.maximum(trip.earliest, 0)
    opens = np.minimum(trip.opens, trip.latest)
    # A window starts before the departure only where its given width would not fit otherwise.
    given = np.maximum(np.fmin(opens, trip.latest - trip.width), earliest)
    if policy.method == "robust":
        # Imported here, so that the other methods do not wait for the compiler to load.
        from planner.solvers.promise import robust

        exact = robust.robust_windows(bounded_legs(trip), trip.width, given, trip.latest).windows
    elif policy.method == "uniform":
        orders = trip.is_order
        own = uniform_windows(arrivals.only(orders), policy, opens[orders], trip.latest[orders])
        exact = Windows(*(ends[np.cumsum(orders) - orders] for ends in own))
    else:
        first = given if policy.method == "fixed" else opens
        exact = stop_windows(arrivals, policy, trip.width, first, trip.latest)
    windows = round_outwards(exact, policy.round, earliest, trip.latest)
    if told:
        ends = zip(trip.order_ids, zip(*windows, strict=True), strict=True)
        windows = Windows(*np.array([told.get(name, own) for name, own in ends]).T)
    early, late = minutes_outside(arrivals, windows)
    if policy.method == "robust":
        cost = robust.violation_index(bounded_legs(trip), windows)
    else:
        cost = window_cost(policy, windows.width, early, late)
    on_time = chance_inside(arrivals, windows)
    return Promises(windows, exact, arrivals.mean, on_time, early, late, cost)


def stop_windows(
    arrivals: Arrivals, policy: Policy, width: Floats, earliest: Floats, latest: Floats
) -> Windows:
    """Choose each stop's window on its own. Methods that choose no width for it keep `width`."""
    if policy.method == "coverage":
        return arrivals.narrowest(policy.coverage, earliest, latest)
    if policy.method == "optimal":
        return optimal_windows(arrivals, policy, earliest, latest)
    return fixed_windows(arrivals, width, earliest, latest, policy.late_weight)


def window_cost(policy: Policy, width: Floats, early: Floats, late: Floats) -> Floats:
    """Give what the method minimises: with a given width, the minutes outside the window."""
    if policy.method == "coverage":
        return width
    outside = policy.late_weight * late + (1 - policy.late_weight) * early
    if policy.method in ("optimal", "uniform"):
        return outside + width_cost(width, policy)
    return 2 * outside


def bounded_legs(trip: Trip) -> "BoundedLegs":
    from planner.solvers.promise.robust import BoundedLegs

    legs = trip.legs
    service = np.array([trip.service, *triangle_bounds(trip.service, trip.service_sd)])
    before = np.pad(service[:, :-1], ((0, 0), (1, 0)))
    driving = np.array([legs.mean, legs.low, legs.high])
    mean, low, high = (_at_hours(trip, driving, service) if trip.by_hour else driving) + before
    return BoundedLegs(mean, low, high, trip.depart, trip.earliest)


def _at_hours(trip: Trip, driving: Floats, service: Floats) -> Floats:
    """Give each leg's mean on the mean day, and its bounds over mean, quickest and slowest days."""
    clocks, timed = np.full(3, float(trip.depart)), np.empty_like(driving)
    for stop, free in enumerate(driving.T):
        arrivals = trip.by_hour.arrive(clocks, free[:, None])
        minutes = np.maximum(arrivals - clocks, 0)
        timed[:, stop] = minutes[0, 0], minutes[1].min(), minutes[2].max()
        clocks = np.maximum(arrivals.diagonal(), trip.earliest[stop]) + service[:, stop]
    return timed

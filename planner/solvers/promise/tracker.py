"""On a real day, the stops done so far decide which updates are due."""

import logging
from collections.abc import Collection, Mapping

import numpy as np

from planner.model.clock import TOLERANCE, hhmm, hhmm_outwards
from planner.model.listing import some
from planner.model.promise import Policy, PromisedTrip, Update
from planner.model.trip import Trip
from planner.solvers.promise.live import Position, due_windows, learn_pace, next_order
from planner.solvers.promise.moments import Pace
from planner.solvers.promise.parameters import UPDATES

log = logging.getLogger("planner")

DEPOT = -1


def due_updates(
    promised: PromisedTrip,
    policy: Policy,
    done: Mapping[int, float],
    told: Collection[int],
    now: float,
    notice: float,
) -> list[Update]:
    """`done` gives the time at which stops, or the `DEPOT`, were left. All count from 0."""
    trip, first = promised
    next_stop = max(done, default=DEPOT) + 1
    _warn_if_passed(promised, done, told)
    # Before the vehicle leaves nothing has been learnt, and each customer has only one update.
    if next_stop == len(trip) or (not done and now <= trip.depart):
        return []
    left = np.full((len(trip) + 1, 1), np.nan)
    left[[stop + 1 for stop in done], 0] = list(done.values())
    latest = max(done.values(), default=trip.depart)
    if done and latest > left[next_stop, 0]:
        log.warning(
            f"Vehicle {trip.vehicle} has left its planned order. "
            f"It is taken to go on to order {next(filter(None, trip.order_ids[next_stop:]))}."
        )
    pace = learn_pace(trip, left)
    pace = Pace(pace.mean[next_stop], pace.variance[next_stop])
    at = Position(np.array([next_stop]), np.array([latest]), pace)
    _warn_if_overdue(trip, at, now)
    flags = np.zeros((len(trip), 1), dtype=bool)
    flags[list(told)] = True

    due = due_windows(promised, policy, at, flags, now, notice)
    updates = []
    for stop, start, end, on_time, hopeless in zip(
        due.stop, *due.windows, due.on_time, due.hopeless, strict=True
    ):
        name = trip.order_ids[stop]
        if hopeless:
            log.warning(
                f"Vehicle {trip.vehicle} will miss the window booked for order {name}, which ends "
                f"at {hhmm(trip.latest[stop])}. No window is sent: contact the customer."
            )
            continue
        changed = bool(abs(start - first.start[stop]) + abs(end - first.end[stop]) > TOLERANCE)
        updates.append(
            Update(trip.vehicle, name, float(start), float(end), float(on_time), changed, now)
        )
    return updates


def unreported(trip: Trip, done: Collection[int]) -> list[int]:
    """List the stops before the furthest that is done, of which nothing has been heard."""
    before = range(max(done, default=DEPOT))
    return [stop for stop in before if stop not in done and trip.order_ids[stop]]


def _warn_if_passed(promised: PromisedTrip, done: Collection[int], told: Collection[int]) -> None:
    """A stop that was passed may be served or put off, so a new window for it would be a guess."""
    trip, first = promised

    def with_window(stop: int) -> str:
        window = "-".join(hhmm_outwards(first.start[stop], first.end[stop]))
        return f"{trip.order_ids[stop]} ({'as updated' if stop in told else window})"

    if passed := unreported(trip, done):
        log.warning(
            f"Vehicle {trip.vehicle} has left order {trip.order_ids[max(done)]}, but "
            f"{len(passed):,} earlier order(s) are not reported done, and keep their windows: "
            f"{some(passed, text=with_window)}. Add those that were served to the progress. "
            "If the vehicle has to go back, later stops may be reached after their windows."
        )


def _warn_if_overdue(trip: Trip, at: Position, now: float) -> None:
    (stop,), arrival = next_order(trip, at._replace(pace=Pace(np.ones(1), np.zeros(1))))
    usual = max(arrival.mean[0], trip.earliest[stop]) + trip.service[stop]
    if now > usual + UPDATES.overdue * (trip.legs.sd[stop] + trip.service_sd[stop]) + UPDATES.grace:
        log.warning(
            f"Vehicle {trip.vehicle} should have left order {trip.order_ids[stop]} by about "
            f"{hhmm(usual)}. Its windows assume that it does so now. Is its progress current?"
        )

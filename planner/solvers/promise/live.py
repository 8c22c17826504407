"""DWOS (Bekker et al., section 6) gives each customer one new window, once its start is near.

Everything here works on a batch of days at once. A real day is a batch of one, so the simulation
runs the very code that sends updates.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from planner.model.arrays import Bools, Floats, Ints
from planner.model.clock import TOLERANCE
from planner.model.promise import Policy, PromisedTrip, Windows
from planner.model.trip import Trip
from planner.solvers.promise.arrivals import NormalArrivals, chance_inside
from planner.solvers.promise.design import stop_windows
from planner.solvers.promise.moments import Clock, Pace
from planner.solvers.promise.parameters import UPDATES
from planner.solvers.promise.rounding import round_outwards


class Position(NamedTuple):
    """On each day, the vehicle is bound for `next_stop`, and `left` the one before at that time."""

    next_stop: Ints
    left: Floats
    pace: Pace


class Due(NamedTuple):
    """A stop is due when its new window starts within the notice."""

    day: Ints
    stop: Ints
    windows: Windows
    on_time: Floats
    hopeless: Bools


def learn_pace(trip: Trip, left: Floats) -> Pace:
    """Estimate the trip's factor at each departure, from the legs driven until then.

    `left` has a row for the depot and then each stop, a column for each day, and NaN if unknown.
    """
    legs, prior = trip.legs, trip.legs.factor.var()
    mean, sd = legs.mean[:, None], legs.sd[:, None]
    with np.errstate(invalid="ignore"):
        driving = trip.by_hour.free_minutes(left[:-1], left[1:] - trip.service[:, None])
    # A leg that may have ended in a wait says nothing of the traffic.
    seen = ~np.isnan(driving) & (
        trip.by_hour.arrive(left[:-1], mean - 2 * sd) >= trip.earliest[:, None]
    )
    variance = (1 + prior) * sd**2 + trip.service_sd[:, None] ** 2 + 1e-9
    # One hold-up is not a slow day, so no leg counts for more than three deviations.
    most = 3 * np.sqrt(variance + prior * mean**2)
    delay = np.minimum(np.maximum(driving - mean, -most), most)
    totals = np.zeros((3, *left.shape))
    for total, term in zip(totals, (mean, variance, delay), strict=True):
        np.cumsum(np.where(seen, term, 0), axis=0, out=total[1:])
    planned, noise, lost = totals
    gain = prior * planned / np.maximum(prior * planned**2 + noise, 1e-12)
    return Pace(np.maximum(1 + gain * lost, 0.1), prior * (1 - gain * planned))


def due_windows(
    promised: PromisedTrip, policy: Policy, at: Position, told: Bools, now: float, notice: float
) -> Due:
    """`told` has a row for each stop and a column for each day."""
    trip, horizon = promised.trip, now + notice
    days = np.arange(len(at.left))
    widths = np.nan_to_num(trip.width)
    lead = policy.round + widths.max()
    # Those who were promised the van by now are looked at too, however far away it is.
    expecting = np.flatnonzero(promised.windows.start <= horizon).max(initial=-1)
    found: list[tuple[Ints, Floats, Floats, Bools]] = []
    upcoming, reached = next_order(trip, at)
    for stop, clock, ahead in _walk(trip, upcoming, reached, at.pace, now):
        sd = clock.sd
        near = ahead & ((clock.mean - UPDATES.reach * sd <= horizon + lead) | (stop <= expecting))
        if found and not near.any():
            break
        found.append((stop, clock.mean, sd, near))
    stops, centre, spread, asked = map(np.array, zip(*found, strict=True))
    asked &= ~told[stops, days] & trip.is_order[stops]
    day, stop = np.nonzero(asked)[1], stops[asked]

    earliest, latest = trip.earliest[stop], trip.latest[stop]
    floor = np.maximum(earliest, now)
    arrivals = NormalArrivals(centre[asked], spread[asked], floor)
    exact = stop_windows(arrivals, policy, widths[stop], np.minimum(floor, latest), latest)
    start, end = windows = round_outwards(exact, policy.round, earliest, latest)
    hopeless = arrivals.cdf(latest + TOLERANCE) < UPDATES.least_chance
    due = (start <= horizon + TOLERANCE) | hopeless
    on_time = chance_inside(arrivals, windows)
    if (next_up := due & (stop == upcoming[day]) & (earliest < now)).any():
        arrival = Clock(*(each[day[next_up]] for each in reached))
        begun, in_time = _begun(trip, stop[next_up], arrival, start[next_up], now)
        on_time[next_up] = (1 - begun) * on_time[next_up] + in_time
    return Due(day[due], stop[due], Windows(start[due], end[due]), on_time[due], hopeless[due])


def next_order(trip: Trip, at: Position) -> tuple[Ints, Clock]:
    """Give the next order and the arrival there, past any pause: progress does not report those."""
    stop, clock = at.next_stop, Clock(at.left, *np.zeros((2, len(at.left))))
    arrival = clock.drive(trip.legs.mean[stop], trip.legs.sd[stop], at.pace, trip.by_hour)
    while (pause := ~trip.is_order[stop]).any():
        clock, stop = _leave(trip, stop, arrival), stop + pause
        onward = clock.drive(trip.legs.mean[stop], trip.legs.sd[stop], at.pace, trip.by_hour)
        arrival = Clock(*np.where(pause, onward, arrival))
    return stop, arrival


def _leave(trip: Trip, stop: Ints, arrival: Clock) -> Clock:
    start = arrival.wait_until(trip.earliest[stop]) if trip.may_wait else arrival
    return start.serve(trip.service[stop], trip.service_sd[stop])


def _begun(
    trip: Trip, stop: Ints, arrival: Clock, start: Floats, now: float
) -> tuple[Floats, Floats]:
    """Give the chance that service has begun at the next stop, and that it did so after `start`.

    Progress says only that the stop has not been left, so a window may come after the van.
    """
    leaving = _leave(trip, stop, arrival)

    def after(clock: Clock, time: Floats | float) -> Floats:
        return ndtr(np.maximum((clock.mean - time) / clock.sd, -UPDATES.overdue))

    not_left = after(leaving, now)
    driving = np.minimum(after(arrival, now - TOLERANCE) / not_left, 1)
    since = np.where(start <= trip.earliest[stop], 1, after(arrival, start) / not_left)
    return 1 - driving, np.clip(since, driving, 1) - driving


def _walk(
    trip: Trip, first: Ints, arrival: Clock, pace: Pace, now: float
) -> Iterator[tuple[Ints, Clock, Bools]]:
    """Yield each stop in turn, the arrival there, and the days on which it is still ahead."""
    legs, last, clock = trip.legs, len(trip) - 1, arrival
    for offset in range(max(len(trip) - int(first.min()), 1)):
        ahead = first + offset <= last
        stop = np.minimum(first + offset, last)
        if offset:
            arrival = clock.drive(legs.mean[stop], legs.sd[stop], pace, trip.by_hour)
        clock = _leave(trip, stop, arrival)
        if offset == 0:
            # All that is known is that the vehicle has not left this stop. It may be at the door.
            clock = clock.given_after(now)
            ahead &= clock.mean - trip.service[stop] >= now - TOLERANCE
            arrival = arrival.given_after(np.where(trip.earliest[stop] < now, now, -np.inf))
        yield stop, arrival, ahead

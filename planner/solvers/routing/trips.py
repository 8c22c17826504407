"""A trip runs from one loading to the next, and its summaries give its load and ready time.

A visit's prefix runs from the start of its trip through the visit, and its suffix from the visit
to the end of the trip. At the tour's two ends both are empty.
"""

from typing import Any, NamedTuple

from planner.model.arrays import Records
from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.routing.data import RELOAD_BEFORE, RELOAD_BEHIND, DayData


class Trip(NamedTuple):
    load: tuple[float, float, float, float]
    """There is an entry for each capacity."""
    ready: float


@inlined
def no_trip() -> Trip:
    return Trip((0.0, 0.0, 0.0, 0.0), 0.0)


@inlined
def join_trips(first: Trip, second: Trip) -> Trip:
    a, b = first.load, second.load
    load = a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]
    return Trip(load, max(first.ready, second.ready))


@inlined
def carries(van: Any, trip: Trip) -> bool:
    load, most = trip.load, van.capacity
    return bool(
        (load[0] <= most[0]) & (load[1] <= most[1]) & (load[2] <= most[2]) & (load[3] <= most[3])
    )


@inlined
def stop_trip(stop: Any) -> Trip:
    return _read(stop.sizes, stop.ready)


@inlined
def trip_prefix(summary: Any) -> Trip:
    return _read(summary.prefix_load, summary.prefix_ready)


@inlined
def trip_suffix(summary: Any) -> Trip:
    return _read(summary.suffix_load, summary.suffix_ready)


@inlined
def trip_with(summaries: Records, after: int, stop: Any, starts: int, ends: int) -> Trip:
    """Summarise the trip of a stop that is put after that visit. It may start or end the trip."""
    trip = join_trips(no_trip() if starts else trip_prefix(summaries[after]), stop_trip(stop))
    return trip if ends else join_trips(trip, trip_suffix(summaries[after + 1]))


@inlined
def _read(load: Any, ready: float) -> Trip:
    return Trip((load[0], load[1], load[2], load[3]), ready)


@inlined
def _write(load: Any, trip: Trip) -> float:
    load[0], load[1], load[2], load[3] = trip.load
    return trip.ready


@inlined
def label_trips(
    day: DayData, van: Any, visits: Records, summaries: Records, length: int, first: int, last: int
) -> int:
    """Summarise the trips that hold the visits from `first` to `last`.

    Returns the first visit that overloads the vehicle, or 0.
    """
    start, end = summaries[0], summaries[length + 1]
    start.prefix_ready = _write(start.prefix_load, no_trip())
    end.suffix_ready = _write(end.suffix_load, no_trip())
    trip = trip_prefix(summaries[first - 1])
    for position in range(first, length + 1):
        visit, summary = visits[position], summaries[position]
        if visit.reload:
            if position > last:
                break
            trip = no_trip()
        trip = join_trips(trip, stop_trip(day.stops[visit.place]))
        summary.prefix_ready = _write(summary.prefix_load, trip)
        if not carries(van, trip):
            return position
    trip = trip_suffix(summaries[last + 1])
    for position in range(last, 0, -1):
        summary = summaries[position]
        if visits[position + 1].reload:
            if position < first - 1:
                break
            trip = no_trip()
        trip = join_trips(stop_trip(day.stops[visits[position].place]), trip)
        summary.suffix_ready = _write(summary.suffix_load, trip)
    return 0


@inlined
def ready_at(day: DayData, summary: Any) -> float:
    """Tell when the goods are ready for a trip that begins with this visit."""
    return float(summary.suffix_ready if day.uses.ready else 0.0)


@inner
def overloaded(
    day: DayData, van: Any, visits: Records, length: int, after: int, customer: int, way: int
) -> int:
    """Give the first visit by which deliveries and pickups together pass a capacity, or 0.

    Unless `customer` is 0, it counts as if it followed visit `after`, with the reloads of `way`.
    """
    added = 1 if customer else 0
    for kind in range(day.uses.capacities):
        loaded = rise = peak = 0.0
        for position in range(1, length + 1 + added):
            visit = visits[position - added if position > after else position]
            place, reload = visit.place + 0, visit.reload + 0
            if added and position == after + 1:
                place, reload = customer, way & RELOAD_BEFORE
            elif added and position == after + 2:
                reload = way & RELOAD_BEHIND
            if reload:
                loaded = rise = peak = 0.0
            stop = day.stops[place]
            loaded, rise = loaded + stop.sizes[kind], rise + stop.pickups[kind] - stop.sizes[kind]
            peak = max(peak, rise)
            if loaded + peak > van.capacity[kind]:
                return position
    return 0

"""How plans fare on driving times that they were not trained on."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.clock import TOLERANCE
from planner.model.control import Deadline
from planner.model.promise import Windows
from planner.model.routes import Itinerary
from planner.solvers.promise.arrivals import SampledArrivals
from planner.solvers.promise.windows import fixed_windows
from planner.solvers.risk.criterion import ROBUST_WINDOW
from planner.solvers.risk.day import Day, Tours, distance_of
from planner.solvers.risk.paths import robust_promises, tour_risks
from planner.solvers.risk.traffic import Traffic
from planner.solvers.routing.checker import legs
from planner.solvers.routing.departures import MARGIN, whole_five

Samples = Mapping[tuple[int, int], Floats]

_TIMED_STOPS = 40


class Promised(NamedTuple):
    windows: Windows
    kept: Floats
    minutes_outside: Floats


@dataclass(frozen=True, eq=False)
class Score:
    """An entry for each stop in driving order. Place 0 is a vehicle's return to the depot.

    `risk` is the criterion's value in training. The rest is measured on held-out samples.
    """

    tours: Tours
    distance: float
    vehicle: Ints
    place: Ints
    risk: Floats
    late_chance: Floats
    late_minutes: Floats
    wait: Floats
    mean_delay: Floats
    """The mean start less the deadline: above 0 for a stop that is late on average."""
    promised: Promised | None
    itineraries: tuple[Itinerary, ...] = ()
    vehicle_cost: float = 0.0

    @property
    def cost(self) -> float:
        """What a budget limits, in units of distance."""
        return self.distance + self.vehicle_cost


def score(day: Day, traffic: Traffic, plans: Sequence[Tours], later: bool = False) -> list[Score]:
    """Plans that drive the same arc meet the same times on it.

    With `later`, a vehicle leaves later where it would wait at its first stop in every sample.
    """
    arcs = sorted({arc for tours in plans for tour in tours for arc in legs(tour)})
    tails, heads = np.array(arcs, dtype=np.int64).reshape(-1, 2).T
    samples = dict(zip(arcs, traffic.held_out(tails, heads), strict=True))
    return [score_plan(_leaving_later(day, t) if later else day, samples, t) for t in plans]


def seconds_to_score(day: Day, traffic: Traffic, tours: Tours) -> float:
    """Estimate how long `score` takes for one plan, from the first stops of its longest tour."""
    longest = max(tours, key=len, default=())
    part = tuple(tour[:_TIMED_STOPS] if tour is longest else () for tour in tours)
    if not longest:
        return 0.0
    score(day, traffic, [tuple(tour[:1] for tour in part)])  # Loads the kernels, untimed.
    watch = Deadline()
    score(day, traffic, [part])
    return watch.elapsed * sum(map(len, tours)) / sum(map(len, part))


def _leaving_later(day: Day, tours: Tours) -> Day:
    vehicles, measure = day.vehicles.copy(), day.measure
    for vehicle, tour in zip(vehicles, tours, strict=True):
        if tour:
            row = measure.row[0, tour[0]]
            slowest = (day.bounds if measure.kind == ROBUST_WINDOW else measure.legs)[row].max()
            wanted = whole_five(max(measure.stops["earliest"][tour[0]] - MARGIN - slowest, 0))
            vehicle["opens"] = max(vehicle["opens"], wanted)
    return day._replace(vehicles=vehicles)


def simulate(
    day: Day, samples: Samples, vehicle: int, tour: Sequence[int]
) -> Iterator[tuple[Floats, Floats]]:
    """The sampled arrivals and starts at each stop, and last at the depot."""
    stops, start = day.measure.stops, day.vehicles["opens"][vehicle]
    for tail, head in legs(tour):
        arrival = start + stops["service"][tail] + samples[tail, head]
        start = np.maximum(arrival, stops["earliest"][head])
        yield arrival, start


def promise(day: Day, vehicle: int, tour: Sequence[int]) -> Windows:
    """The windows that go with a window criterion. The last, for the return, is the shift."""
    if day.measure.kind == ROBUST_WINDOW:
        return robust_promises(day, vehicle, tour).windows
    training = {arc: day.measure.legs[day.measure.row[arc]] for arc in legs(tour)}
    starts = np.array([start for _, start in simulate(day, training, vehicle, tour)])
    stops, shift = day.measure.stops[list(tour)], day.vehicles[vehicle]
    arrivals = SampledArrivals.of(starts[:-1])
    start, end = fixed_windows(arrivals, stops["width"], stops["earliest"], stops["latest"])
    return Windows(np.append(start, shift["opens"]), np.append(end, shift["closes"]))


def score_plan(day: Day, samples: Samples, tours: Tours) -> Score:
    sets_windows = day.measure.kind >= ROBUST_WINDOW
    rows, promises = [], []
    for vehicle, tour in enumerate(tours):
        if not tour:
            continue
        risks = tour_risks(day, vehicle, tour)
        windows = promise(day, vehicle, tour) if sets_windows else None
        for stop, (arrival, start) in enumerate(simulate(day, samples, vehicle, tour)):
            place = tour[stop] if stop < len(tour) else 0
            latest = (
                day.measure.stops["latest"][place] if place else day.vehicles["closes"][vehicle]
            )
            delay = start - latest
            late = (delay > TOLERANCE).mean(), np.maximum(delay, 0).mean()
            rows.append(
                (vehicle, place, risks[stop], *late, (start - arrival).mean(), delay.mean())
            )
            if windows:
                opens, closes = windows.start[stop], windows.end[stop]
                outside = np.maximum(np.maximum(opens - start, start - closes), 0)
                promises.append((opens, closes, (outside <= TOLERANCE).mean(), outside.mean()))
    vehicles, places, *figures = np.array(rows).reshape(-1, 7).T
    first, last, kept, minutes = np.array(promises).reshape(-1, 4).T
    promised = Promised(Windows(first, last), kept, minutes) if sets_windows else None
    risk, late_chance, late_minutes, wait, mean_delay = figures
    return Score(
        tours, distance_of(day, tours), vehicles.astype(np.int64), places.astype(np.int64),
        risk, late_chance, late_minutes, wait, mean_delay, promised,
        tuple(map(Itinerary, day.vehicles["opens"].tolist())),
    )  # fmt: skip

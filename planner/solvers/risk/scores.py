"""Plans are scored on driving times that they were not trained on."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints, Records
from planner.model.clock import TOLERANCE
from planner.model.control import Deadline
from planner.model.promise import Windows
from planner.model.routes import NO_BREAK, Itinerary, Routes, each_tour
from planner.solvers.promise.arrivals import SampledArrivals
from planner.solvers.promise.sampling import drive_days
from planner.solvers.promise.windows import fixed_windows
from planner.solvers.risk.criterion import ROBUST_WINDOW
from planner.solvers.risk.day import ORDER, PAUSE, Day, hours_count
from planner.solvers.risk.tours import driven_arcs, halts_of, robust_promises, tour_risks
from planner.solvers.risk.traffic import Traffic
from planner.solvers.routing.checker import tour_faults
from planner.solvers.routing.departures import MARGIN, whole_five

Samples = Mapping[tuple[int, int], Floats]

_TIMED_STOPS = 40


class Promised(NamedTuple):
    windows: Windows
    kept: Floats
    minutes_outside: Floats


@dataclass(frozen=True, eq=False)
class Score:
    """Each stop has an entry, in driving order. Place 0 is a vehicle's return to the depot.

    `risk` is the criterion's value in training. The rest is measured on held-out samples.
    """

    routes: Routes
    vehicle: Ints
    place: Ints
    risk: Floats
    late_chance: Floats
    late_minutes: Floats
    wait: Floats
    mean_delay: Floats
    """The mean start less the deadline is above 0 for a stop that is late on average."""
    promised: Promised | None


def score(day: Day, traffic: Traffic, plans: Sequence[Routes], later: bool = False) -> list[Score]:
    """Score plans on held-out samples. Those that drive the same arc meet the same times on it.

    With `later`, a vehicle leaves later where it would wait at its first stop in every sample.
    """
    plans = [_leaving_later(day, routes) if later else routes for routes in plans]
    arcs = sorted({arc for routes in plans for arc in driven_arcs(day, routes)})
    tails, heads = np.array(arcs, dtype=np.int64).reshape(-1, 2).T
    samples = dict(zip(arcs, traffic.held_out(tails, heads), strict=True))
    return [_score_plan(day, samples, routes) for routes in plans]


def seconds_to_score(day: Day, traffic: Traffic, routes: Routes) -> float:
    """Estimate how long `score` takes for one plan, from the first stops of its longest tour."""
    longest = max(routes.tours, key=len, default=())
    if not longest:
        return 0.0
    for stops in (1, _TIMED_STOPS):  # The first time loads the kernels.
        watch = Deadline()
        part = tuple(tour[:stops] if tour is longest else () for tour in routes.tours)
        score(day, traffic, [replace(routes, tours=part)])
    return watch.elapsed * sum(map(len, routes.tours)) / sum(map(len, part))


def _leaving_later(day: Day, routes: Routes) -> Routes:
    """Where hours are paid or limited, the search has chosen the departure, and it stays."""
    problem, measure = day.problem, day.measure
    plans = list(routes.itineraries or (Itinerary(float(van.opens)) for van in problem.vehicles))
    for number, tour, _ in each_tour(routes):
        van, plan = problem.vehicles[number], plans[number]
        row = measure.row[problem.home(van), tour[0]]
        slowest = (day.bounds if measure.kind == ROBUST_WINDOW else measure.legs)[row].max()
        due = measure.stops["earliest"][tour[0]] - MARGIN
        wanted = whole_five(max(float(problem.features.by_hour.arrive(due, -slowest)), 0))
        if hours_count(van) or wanted <= plan.departure:
            continue
        # A break before the first stop would now delay it, so that one is never kept.
        others = (Itinerary(wanted, plan.reloads, r) for r in (NO_BREAK, plan.rest or NO_BREAK))
        sound = (o for o in others if not (problem.rich and tour_faults(problem, van, tour, o)))
        plans[number] = next(sound, plan)
    return replace(routes, itineraries=tuple(plans))


def _timed(
    day: Day, halts: Records, legs: Samples, held_out: bool
) -> Iterator[tuple[Floats, Floats, Floats]]:
    """Give the sampled arrivals, starts and ends of each halt after the first."""
    places = halts["place"].tolist()
    overruns = np.zeros((len(halts), 1))
    if day.service:
        count = len(next(iter(legs.values())))
        overruns = day.service.overruns(halts["place"], count, held_out)
    draws = (
        (
            legs[arc] - overruns[at] if arc[0] != arc[1] else 0.0,
            halts["service"][at + 1] + overruns[at + 1] * (halts["kind"][at + 1] == ORDER),
        )
        for at, arc in enumerate(pairwise(places))
    )
    by_hour = day.problem.features.by_hour
    return drive_days(halts["latest"][0], halts["earliest"][1:], by_hour, draws)


def _promise(day: Day, vehicle: int, tour: Sequence[int], plan: Itinerary | None) -> Windows:
    """Give each halt the window that goes with a window criterion. The return's is the shift."""
    if day.measure.kind == ROBUST_WINDOW:
        return robust_promises(day, vehicle, tour, plan).windows
    halts = halts_of(day, vehicle, tour, plan)
    arcs = pairwise(halts["place"].tolist())
    training = {arc: day.measure.legs[day.measure.row[arc]] for arc in arcs}
    starts = np.array([start for _, start, _ in _timed(day, halts, training, held_out=False)])
    stops, (leaves, due) = halts[1:-1], halts["latest"][[0, -1]]
    arrivals = SampledArrivals.of(starts[:-1])
    start, end = fixed_windows(arrivals, stops["width"], stops["earliest"], stops["latest"])
    return Windows(np.append(start, leaves), np.append(end, due))


def _score_plan(day: Day, samples: Samples, routes: Routes) -> Score:
    sets_windows = day.measure.kind >= ROBUST_WINDOW
    rows, promises = [], []
    for each in each_tour(routes):
        halts, risks = halts_of(day, *each), iter(tour_risks(day, *each))
        windows = _promise(day, *each) if sets_windows else None
        for at, (arrival, start, _) in enumerate(_timed(day, halts, samples, held_out=True)):
            halt = halts[at + 1]
            if halt["kind"] == PAUSE:
                continue
            place, delay = halt["place"] * (halt["kind"] == ORDER), start - halt["latest"]
            late = (delay > TOLERANCE).mean(), np.maximum(delay, 0).mean()
            rows.append(
                (each[0], place, next(risks), *late, (start - arrival).mean(), delay.mean())
            )
            if windows:
                opens, closes = windows.start[at], windows.end[at]
                outside = np.maximum(np.maximum(opens - start, start - closes), 0)
                promises.append((opens, closes, (outside <= TOLERANCE).mean(), outside.mean()))
    vehicles, places, risk, chance, minutes, wait, delay = np.array(rows).reshape(-1, 7).T
    first, last, kept, minutes_outside = np.array(promises).reshape(-1, 4).T
    promised = Promised(Windows(first, last), kept, minutes_outside) if sets_windows else None
    return Score(
        routes, vehicles.astype(np.int64), places.astype(np.int64),
        risk, chance, minutes, wait, delay, promised,
    )  # fmt: skip

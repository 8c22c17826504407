"""These functions give one finished tour's risks and promises, whatever its vehicle."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from planner.model.arrays import Floats, Records
from planner.model.routes import Itinerary, Routes, each_tour
from planner.model.trip import Legs, Trip
from planner.solvers.promise.design import bounded_legs
from planner.solvers.promise.robust import BoundedLegs, RobustWindows, robust_windows
from planner.solvers.risk.criterion import ROBUST_WINDOW
from planner.solvers.risk.day import ORDER, PAUSE, Day
from planner.solvers.risk.paths import departure, halt_risks
from planner.solvers.routing.checker import timetable


def halts_of(day: Day, vehicle: int, tour: Sequence[int], plan: Itinerary | None) -> Records:
    """List the departure, each order and pause, and the return.

    The first halt's `latest` is the time of leaving, and the last one's the time that it is due.
    """
    van, table = day.problem.vehicles[vehicle], day.measure.stops
    leaves = plan.departure if plan else van.opens
    if day.problem.rich:
        visits, home = timetable(day.problem, van, tour, plan).visits, day.problem.home(van)
        halts = table[[0, *(visit.place * (visit.kind == "order") for visit in visits), 0]]
        halts["place"] = [home, *(visit.place for visit in visits), home]
        for halt, visit in zip(halts[1:-1], visits, strict=True):
            halt["earliest"], halt["latest"] = earliest, latest = visit.window
            halt["service"] = visit.end - visit.start
            halt["width"] = min(halt["width"], latest - earliest)
            if visit.kind != "order":
                halt["kind"], halt["latest"] = PAUSE, np.inf
    else:
        halts = table[[0, *tour, 0]]
    halts["latest"][[0, -1]] = leaves, min(van.closes, leaves + van.max_duration)
    return halts


def driven_arcs(day: Day, routes: Routes) -> list[tuple[int, int]]:
    """List the arcs of all tours in driving order, with those to and from a reload."""
    paths = (halts_of(day, *each)["place"].tolist() for each in each_tour(routes))
    return [arc for path in paths for arc in pairwise(path) if arc[0] != arc[1]]


def robust_promises(
    day: Day, vehicle: int, tour: Sequence[int], plan: Itinerary | None = None
) -> RobustWindows:
    """Work out the exact windows and indices, for which tables stand in during the search.

    There is one for each halt. The last is the return's, and is the whole shift.
    """
    return _robust(day, halts_of(day, vehicle, tour, plan))


def _robust(day: Day, halts: Records) -> RobustWindows:
    leaves, heads = halts["latest"][0], halts[1:]
    heads["earliest"][-1], heads["width"][-1] = leaves, np.inf
    arcs = halts["place"][:-1], heads["place"]
    if day.problem.rich:
        legs = _through_the_hours(day, halts)
    else:
        mean, low, high = day.bounds[day.measure.row[arcs]].T + halts["service"][:-1]
        legs = BoundedLegs(mean, low, high, leaves, heads["earliest"])
    return robust_windows(legs, heads["width"], heads["earliest"], heads["latest"])


def _through_the_hours(day: Day, halts: Records) -> BoundedLegs:
    """Keep driving apart from service, since only driving slows, and a pause may come between."""
    tails, heads = halts["place"][:-1], halts[1:]
    bounds, deviation = day.bounds[day.measure.row[tails, heads["place"]]].T, np.zeros(len(heads))
    if day.service:
        bounds[1:] -= day.service.overrun_bounds(tails)
        deviation = day.service.sd[heads["place"]] * (heads["kind"] == ORDER)
    mean, low, high = bounds * (tails != heads["place"])
    trip = replace(
        Trip.of_legs(Legs("normal", mean, mean * 0, low, high), halts["latest"][0]),
        service=heads["service"],
        service_sd=deviation,
        earliest=heads["earliest"],
        by_hour=day.problem.features.by_hour,
    )
    return bounded_legs(trip)


def tour_risks(
    day: Day, vehicle: int, tour: Sequence[int], plan: Itinerary | None = None
) -> Floats:
    """Give the risk of each order, and last of the return. An idle vehicle has none."""
    if not tour:
        return np.zeros(0)
    halts = halts_of(day, vehicle, tour, plan)
    if day.measure.kind == ROBUST_WINDOW:
        _, late, early = _robust(day, halts)
        risks = late + early
    else:
        leaves, due = halts["latest"][[0, -1]]
        risks = halt_risks(day.measure, halts, departure(day.measure, leaves), due)
    return np.asarray(risks[halts["kind"][1:] != PAUSE])

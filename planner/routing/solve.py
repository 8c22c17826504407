"""Route one day."""

import threading

import joblib
import numpy as np

from planner.compiled import kernel
from planner.draws import stream
from planner.model.control import Deadline, Progress, no_progress
from planner.model.routes import Routes, RoutingProblem
from planner.routing.alns import anneal, begin, heat_for
from planner.routing.data import (
    SLACK,
    STOP,
    DayData,
    Tours,
    Workspace,
    new_fleet,
    new_workspace,
)
from planner.routing.polish import polish

_CHAINS = 2
_SLICE_WORK = 150_000
"""Rounds times customers between two looks at the clock: a few milliseconds."""


def solve(
    problem: RoutingProblem,
    *,
    seed: int = 0,
    rounds: int | None = None,
    deadline: Deadline | None = None,
    start: Routes | None = None,
    jobs: int = 1,
    progress: Progress = no_progress,
) -> Routes:
    """The cheapest routes found, in `rounds` or by the deadline, whichever ends first.

    With neither, the effort scales with the day, and the answer is the same for any `jobs`.
    `start` need not be feasible: the customers that no longer fit are placed anew.
    """
    deadline = deadline or Deadline()
    chains = 1 if rounds is not None else jobs if deadline.limited else _CHAINS
    if rounds is None:
        small = 200 * problem.customers**2  # Enough to solve a small day, however long the limit.
        rounds = 20 * small if deadline.limited else min(small, 250_000)
    day, stopped = day_data(problem), threading.Event()

    def chain(number: int) -> Routes:
        work = new_workspace(day.customers, day.vehicles, stream(seed, "route", number))
        _load(work.trial, day.customers, start)
        _run(day, work, rounds, deadline, stopped, no_progress if number else progress)
        return read_routes(work.best, day.vehicles)

    if chains == 1:
        return chain(0)
    # Compile here, where an interrupt is heard.
    idle = new_workspace(day.customers, day.vehicles)
    _advance(day, idle, 0, 0, 0.0, 0.0)
    try:
        parallel = joblib.Parallel(min(jobs, chains), backend="threading")
        found: list[Routes] = parallel(joblib.delayed(chain)(n) for n in range(chains))
    finally:
        stopped.set()
    return min(found, key=lambda routes: routes.distance + problem.penalty * len(routes.unserved))


def day_data(problem: RoutingProblem) -> DayData:
    stops = np.zeros(problem.customers + 1, dtype=STOP)
    stops["earliest"], stops["latest"] = problem.earliest, problem.latest + SLACK
    stops["service"], stops["size"] = problem.service, problem.size
    matrices = [np.array(m, dtype=float, order="C") for m in (problem.distance, problem.minutes)]
    for matrix in matrices:
        matrix[0, 0] = 0
    distance, minutes = matrices
    distance_in, minutes_in = (m if np.array_equal(m, m.T) else m.T.copy() for m in matrices)
    fleet = new_fleet(problem.vehicles)
    counts = problem.customers, len(fleet)
    return DayData(
        distance, minutes, distance_in, minutes_in, stops, fleet, *counts, float(problem.penalty)
    )


def read_routes(tours: Tours, vehicles: int) -> Routes:
    lengths = tours.tours["length"][:vehicles]
    return Routes(
        tuple(tuple(tours.visits["place"][v, 1 : n + 1].tolist()) for v, n in enumerate(lengths)),
        tuple(sorted(tours.bank[1 : tours.bank[0] + 1].tolist())),
        float(tours.tours["distance"][:vehicles].sum()),
    )


def _load(tours: Tours, customers: int, start: Routes | None) -> None:
    left = set(range(1, customers + 1))
    for vehicle, tour in enumerate(start.tours[: len(tours.tours)] if start else ()):
        places = [place for place in dict.fromkeys(tour) if place in left]
        left.difference_update(places)
        tours.visits["place"][vehicle, 1 : len(places) + 1] = places
        tours.tours["length"][vehicle] = len(places)
    tours.bank[: len(left) + 1] = [len(left), *sorted(left)]


def _run(
    day: DayData,
    work: Workspace,
    rounds: int,
    deadline: Deadline,
    stopped: threading.Event,
    progress: Progress,
) -> None:
    """Cool in slices, by rounds or by the clock, whichever is further on."""
    own = deadline.share(0.99)
    seconds = own.remaining
    at_once, done, cooled = _SLICE_WORK // (day.customers + 50) + 1, 0, 0.0
    while cooled < 1 and not stopped.is_set():
        now = min(at_once, rounds - done) if seconds else 0
        done += now
        by_clock = own.elapsed / seconds if seconds else 1.0
        target = min(1.0, max(done / rounds if rounds else 1.0, by_clock, cooled + 1e-12))
        _advance(day, work, now, rounds, cooled, target)
        cooled = target
        progress("Routing", cooled)


@kernel
def _advance(
    day: DayData, work: Workspace, rounds: int, planned: int, start: float, end: float
) -> None:
    if start == 0:
        begin(day, work)
    if rounds and day.customers:
        anneal(day, work, rounds, heat_for(day.customers, planned), start, end)
    if end == 1:
        polish(day, work)

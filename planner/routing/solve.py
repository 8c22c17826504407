"""Route one day."""

import threading

import joblib

from planner.draws import stream
from planner.model.control import Deadline, Progress, no_progress
from planner.model.routes import Routes, RoutingProblem
from planner.routing.alns import advance
from planner.routing.arrays import day_data, load_tours, read_routes, workspace_for
from planner.routing.data import DayData, Workspace
from planner.routing.parameters import ALNS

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
    return _search(problem, seed, rounds, deadline or Deadline(), start, jobs, progress)[0]


def solve_and_judge(
    problem: RoutingProblem,
    *,
    seed: int = 0,
    deadline: Deadline | None = None,
    jobs: int = 1,
    progress: Progress = no_progress,
) -> tuple[Routes, bool]:
    """As `solve`, and whether the routes have settled: a longer search would gain little.

    Annealing always gains as it cools, so its own last steps show nothing. The evidence is a
    second search, a tenth as long. Where that one ends far off, effort still matters.
    """
    deadline = deadline or Deadline()
    first = deadline.share(1 - ALNS.trial_share)
    routes, rounds = _search(problem, seed, None, first, None, jobs, progress)
    if rounds >= min(ALNS.ample_rounds * problem.customers, _small_day_rounds(problem)):
        return routes, True
    if rounds < ALNS.few_rounds * problem.customers or deadline.passed:
        return routes, False
    trial = solve(problem, seed=seed + 1, rounds=int(ALNS.trial_share * rounds), deadline=deadline)
    apart = abs(_cost(problem, trial) - _cost(problem, routes))
    return routes, apart <= ALNS.settled_within * routes.distance


def mend(
    problem: RoutingProblem, routes: Routes, rounds: int = 0, seed: int = 0, warm: bool = False
) -> Routes:
    """The same tours, timed for this problem. Whoever they lack, or cannot keep, is inserted.

    Any `rounds` then anneal at the last temperature or, if `warm`, from halfway.
    """
    day = day_data(problem)
    work = workspace_for(day, seed)
    load_tours(work.trial, day.customers, routes)
    advance(day, work, 0, 0, 0.0, 0.5)
    advance(day, work, rounds, rounds, 0.5 if warm else 0.98, 0.99)
    return read_routes(work.best, day.vehicles)


def _cost(problem: RoutingProblem, routes: Routes) -> float:
    return routes.cost + problem.penalty * len(routes.unserved)


def _small_day_rounds(problem: RoutingProblem) -> int:
    """Enough to solve a small day. A time limit buys twenty times as many, and no more."""
    return 2000 + problem.customers**3 // 2


def _search(
    problem: RoutingProblem,
    seed: int,
    rounds: int | None,
    deadline: Deadline,
    start: Routes | None,
    jobs: int,
    progress: Progress,
) -> tuple[Routes, int]:
    """The best chain's routes, and the rounds that it ran."""
    chains = 1 if rounds is not None else jobs if deadline.limited else ALNS.chains
    if rounds is None:
        small = _small_day_rounds(problem)
        most = min(
            ALNS.most_rounds, ALNS.rich_rounds * problem.customers if problem.rich else small
        )
        rounds = 20 * small if deadline.limited else min(small, most)
    day, stopped = day_data(problem), threading.Event()

    def chain(number: int) -> tuple[Routes, int]:
        work = workspace_for(day, stream(seed, "route", number))
        load_tours(work.trial, day.customers, start)
        done = _run(day, work, rounds, deadline, stopped, no_progress if number else progress)
        return read_routes(work.best, day.vehicles), done

    if chains == 1:
        return chain(0)
    # Compile here, where an interrupt is heard.
    idle = workspace_for(day)
    advance(day, idle, 0, 0, 0.0, 0.0)
    try:
        parallel = joblib.Parallel(min(jobs, chains), backend="threading")
        found: list[tuple[Routes, int]] = parallel(joblib.delayed(chain)(n) for n in range(chains))
    finally:
        stopped.set()
    return min(found, key=lambda each: _cost(problem, each[0]))


def _run(
    day: DayData,
    work: Workspace,
    rounds: int,
    deadline: Deadline,
    stopped: threading.Event,
    progress: Progress,
) -> int:
    """Cool in slices, by rounds or by the clock, whichever is further on. Returns the rounds."""
    own = deadline.share(0.99)
    seconds = own.remaining
    at_once, done, cooled = _SLICE_WORK // (day.customers + 50) + 1, 0, 0.0
    while cooled < 1 and not stopped.is_set():
        now = min(at_once, rounds - done) if seconds else 0
        done += now
        by_clock = own.elapsed / seconds if seconds else 1.0
        target = min(1.0, max(done / rounds if rounds else 1.0, by_clock, cooled + 1e-12))
        advance(day, work, now, rounds, cooled, target)
        cooled = target
        progress("Routing", cooled)
    return done

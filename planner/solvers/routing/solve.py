"""Route one day."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from planner.model.control import Deadline, Progress, no_progress
from planner.model.routes import Routes, RoutingProblem
from planner.model.stopping import stop_flag
from planner.solvers.engine.draws import stream
from planner.solvers.engine.parallel.workers import side_by_side
from planner.solvers.routing.alns import advance
from planner.solvers.routing.arrays import day_data, load_tours, read_routes, workspace_for
from planner.solvers.routing.data import DayData, Workspace
from planner.solvers.routing.parameters import ALNS

_BEGUN = 1e-12
"""This share of the cooling is just past its start."""
_SLICE_SECONDS = 0.01
"""Under a time limit, the search reads the clock about this often."""
_SLICES = 100
"""A search with no time limit has this many slices, as its result must not depend on a clock."""
_LEAST_SECONDS = 0.25
"""A search may take this long whatever its deadline, so that an ordinary day always gets routes."""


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
    """Find the cheapest routes that `rounds` or the deadline allow, whichever ends first.

    With neither, the effort scales with the day, and the answer is the same for any `jobs`.
    `start` need not be feasible: the customers that no longer fit are placed anew.
    """
    return _search(problem, seed, rounds, deadline or Deadline(), start, jobs, progress)[0]


def solve_and_judge(
    problem: RoutingProblem,
    *,
    seed: int = 0,
    deadline: Deadline | None = None,
    cutoff: Deadline | None = None,
    jobs: int = 1,
    progress: Progress = no_progress,
) -> tuple[Routes, bool]:
    """Solve, and tell whether the routes have settled, so that a longer search would gain little.

    Annealing always gains as it cools, so its own last steps show nothing. The evidence is a
    second search, a tenth as long. Where that one ends far off, effort still matters.

    The first routes may take until `cutoff`, if that is later than the deadline.
    """
    deadline = deadline or Deadline()
    first = deadline.share(1 - ALNS.trial_share)
    routes, rounds = _search(problem, seed, None, first, None, jobs, progress, cutoff)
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
    """Time the same tours for this problem, and insert whoever they lack or cannot keep.

    Any `rounds` then anneal at the last temperature or, if `warm`, from halfway.
    """
    day = day_data(problem)
    work = workspace_for(day, seed)
    load_tours(work.trial, day.customers, routes)
    advance(day, work, 0, 0, 0.0, 0.5)
    advance(day, work, rounds, rounds, 0.5 if warm else 0.98, 0.99)
    return read_routes(work.best, day.vehicles)


def _cost(problem: RoutingProblem, routes: Routes) -> float:
    cost = routes.cost + float(problem.weights[list(routes.unserved)].sum())
    for vehicle, tour in enumerate(routes.tours if problem.keeping else ()):
        assert problem.keeping
        kept = np.isin(problem.keeping.vehicles[list(tour)], (-1, vehicle))
        cost += problem.keeping.cost * int((~kept).sum())
    return cost


def _small_day_rounds(problem: RoutingProblem) -> int:
    """This many rounds solve a small day. A time limit buys twenty times as many, and no more."""
    return 2000 + problem.customers**3 // 2


def _search(
    problem: RoutingProblem,
    seed: int,
    rounds: int | None,
    deadline: Deadline,
    start: Routes | None,
    jobs: int,
    progress: Progress,
    cutoff: Deadline | None = None,
) -> tuple[Routes, int]:
    """Give the best chain's routes, and the rounds that it ran."""
    chains = 1 if rounds is not None else jobs if deadline.limited else ALNS.chains
    if rounds is None:
        small = _small_day_rounds(problem)
        rounds = 20 * small if deadline.limited else min(small, ALNS.most_rounds)
    day = day_data(problem)
    works = [workspace_for(day, stream(seed, "route", number)) for number in range(chains)]

    def construct(number: int, work: Workspace) -> int:
        load_tours(work.trial, day.customers, start)
        advance(day, work, 0, 0, 0.0, _BEGUN)
        return int(work.stop[0] and work.best.bank[0])

    def improve(number: int, work: Workspace) -> int:
        return _run(day, work, rounds, deadline, no_progress if number else progress)

    side_by_side([_load_router])
    least = Deadline(_LEAST_SECONDS)
    latest = max(deadline, least, cutoff or deadline, key=lambda each: each.remaining)
    left, done = _each_chain(construct, works, jobs, latest), [0] * chains
    if not any(left):
        last = max(deadline, least, key=lambda each: each.remaining)
        done = _each_chain(improve, works, jobs, last)
    found = [read_routes(work.best, day.vehicles) for work in works]
    best = min(range(chains), key=lambda number: _cost(problem, found[number]))
    return replace(found[best], cut_short=bool(left[best])), done[best]


def _each_chain(
    step: Callable[[int, Workspace], int], works: list[Workspace], jobs: int, stop_at: Deadline
) -> list[int]:
    """Take a step in every chain, in so many threads. Its kernels are stopped at the deadline."""
    results, threads = [0] * len(works), min(jobs, len(works))

    def in_turn(first: int) -> None:
        for number in range(first, len(works), threads):
            results[number] = step(number, works[number]._replace(stop=stop_flag()))

    side_by_side([partial(in_turn, first) for first in range(threads)], stop_at=stop_at)
    return results


@cache
def _load_router() -> None:
    """Load the kernel, or compile it, so that a short search does not spend its time on that."""
    nothing = np.zeros(1)
    day = day_data(
        RoutingProblem(
            np.zeros((1, 1)), np.zeros((1, 1)), nothing, nothing, nothing, nothing, (), 0.0
        )
    )
    advance(day, workspace_for(day), 0, 0, 0.0, 0.0)


def _run(day: DayData, work: Workspace, rounds: int, deadline: Deadline, progress: Progress) -> int:
    """Cool in slices, by rounds or by the clock, whichever is further on. Returns the rounds."""
    own = deadline.share(ALNS.annealing_share)
    seconds, done, cooled = own.remaining, 0, 0.0
    at_once = 1 if own.limited else max(rounds // _SLICES, 2 * ALNS.segment)
    while cooled < 1 and not work.stop[0]:
        now, began = min(at_once, rounds - done) if seconds else 0, own.elapsed
        done += now
        by_clock = began / seconds if seconds else 1.0
        target = min(1.0, max(done / rounds if rounds else 1.0, by_clock, cooled + _BEGUN))
        advance(day, work, now, rounds, cooled, target)
        if own.limited:
            growth = min(_SLICE_SECONDS / (own.elapsed - began + 1e-6), 4)
            at_once = int(at_once * growth) + 1
        cooled = target
        progress("Routing", cooled)
    return done

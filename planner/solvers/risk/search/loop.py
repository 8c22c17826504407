"""In each epoch of the search, annealing chains run side by side and are then recombined."""

import math
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from itertools import count

import joblib

from planner.model.control import Deadline, Progress, no_progress
from planner.model.routes import Routes
from planner.model.stopping import raise_if_stopped
from planner.solvers.engine.draws import stream
from planner.solvers.risk.day import Day
from planner.solvers.risk.parameters import SEARCH
from planner.solvers.risk.search.chains import Annealer, Found
from planner.solvers.risk.search.pool import Pool
from planner.solvers.risk.search.recombine import Columns

STAGE = "Lowering the risk"


@dataclass(frozen=True)
class Searched:
    """`least_risk` keeps the budget. If some of its risk is infinite, `remedy` is the shortest plan
    found at any cost with finite risk, or failing that with as much of it finite as can be.

    It has `settled` unless the time limit stopped it early, with risk left to remove.
    """

    least_risk: Found
    remedy: Found | None
    settled: bool = True


def search(
    day: Day,
    cheapest: Routes,
    budget: float,
    *,
    start: Routes | None = None,
    seed: int = 0,
    jobs: int | None = None,
    effort: float = 1.0,
    deadline: Deadline | None = None,
    progress: Progress = no_progress,
) -> Searched:
    """Find the least risk within the budget, which `cheapest` and `start` must keep.

    Without a time limit, the answer depends on the seed and the effort, but not on `jobs`.
    """
    if not len(day.served):
        return Searched(Found(cheapest, 0, 0.0), None)
    deadline = deadline or Deadline()
    runner = _ChainRunner(
        len(day.served), effort, seed, jobs or joblib.cpu_count(), deadline, progress
    )
    annealer = Annealer(day, cheapest, budget)
    best = annealer.score(start or cheapest)[0]
    if day.problem.rich:  # The search may time the same tours differently.
        best = min(best, annealer.exactly(start or cheapest), key=lambda found: found.rank)
    columns, remedy, stale = Columns(annealer), None, 0
    for epoch in count():
        finished = stale >= SEARCH.patience if deadline.limited else epoch >= SEARCH.epochs
        if finished or deadline.passed:
            break
        before = best.rank
        starts = _starts(best, cheapest, remedy, epoch)
        annealing, partitioning = SEARCH.later_shares if epoch > 1 else SEARCH.first_shares
        results = runner.run(annealer, starts, epoch, annealing)
        best = _least(best, results)
        if not deadline.passed:
            columns.add([pool for _, pool in (annealer.score(best.routes), *results)])
            if routes := columns.best(best.risk, deadline.share(partitioning)):
                best = _least(best, [annealer.score(routes)])
        if best.infinite and (remedy is None or remedy.infinite < best.infinite):
            unbounded = Annealer(day, cheapest, math.inf, finite_is_free=True)
            starts = [(plan.routes, SEARCH.start_temperature) for plan in (best, remedy) if plan]
            results = runner.run(unbounded, starts, epoch, SEARCH.remedy_share)
            remedy = _least(remedy or results[0][0], results)
            best = _least(best, [annealer.score(remedy.routes)])
        stale = 0 if best.rank < before else stale + 1
    progress(STAGE, 1.0)
    enough = sum(annealer.rounds_run) >= SEARCH.settled_rounds * len(day.served)
    settled = not deadline.limited or enough or best.risk <= annealer.floor + 1e-9
    return Searched(best, remedy if best.infinite else None, settled)


def _starts(
    best: Found, cheapest: Routes, remedy: Found | None, epoch: int
) -> list[tuple[Routes, float]]:
    """List the routes that an epoch's chains set out from, each with its first temperature."""
    if epoch == 0:
        return [(best.routes, SEARCH.start_temperature)]
    refine = best.routes, SEARCH.restart_temperature
    # Other starts than the best routes bring in routes unlike them, with a vehicle more, say.
    if remedy and remedy.infinite < best.infinite:
        return [refine, (remedy.routes, SEARCH.restart_temperature)]
    return [refine, (cheapest, SEARCH.start_temperature)]


def _least(best: Found, results: Iterable[tuple[Found, Pool]]) -> Found:
    return min([best, *(found for found, _ in results)], key=lambda found: found.rank)


class _ChainRunner:
    """An epoch's chains run in threads, since kernels release the GIL."""

    def __init__(
        self,
        customers: int,
        effort: float,
        seed: int,
        jobs: int,
        deadline: Deadline,
        progress: Progress,
    ) -> None:
        self.seed, self.jobs, self.deadline, self.progress = seed, jobs, deadline, progress
        self.chains = jobs if deadline.limited else SEARCH.chains
        rounds = SEARCH.timed_rounds if deadline.limited else SEARCH.rounds
        self.rounds = math.ceil(effort * rounds * customers)
        self.seconds, self.done = deadline.remaining, 0.0

    def run(
        self, annealer: Annealer, starts: Sequence[tuple[Routes, float]], epoch: int, share: float
    ) -> list[tuple[Found, Pool]]:
        """The chains take turns at the starts, within that share of the time left."""
        limit = self.deadline.share(share)
        with ThreadPoolExecutor(self.jobs) as threads:
            try:
                tasks = []
                for chain in range(self.chains):
                    routes, temperature = starts[(epoch + chain) % len(starts)]
                    seed = stream(self.seed, epoch, chain)
                    tasks.append(
                        threads.submit(annealer.run, routes, temperature, self.rounds, limit, seed)
                    )
                while pending := wait(tasks, timeout=0.2).not_done:
                    raise_if_stopped()
                    self._report((epoch + 1 - len(pending) / self.chains) / SEARCH.epochs)
            except BaseException:
                annealer.stop.set()
                raise
        return [task.result() for task in tasks]

    def _report(self, share_of_epochs: float) -> None:
        timed = self.deadline.limited
        done = 1 - self.deadline.remaining / self.seconds if timed else share_of_epochs
        self.done = max(self.done, done)
        self.progress(STAGE, self.done)

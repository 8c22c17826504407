"""Several searches share one time limit."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from planner.model.control import Deadline, Progress
from planner.solvers.engine.parallel.workers import Result, Workers, side_by_side


def run_searches(
    searches: Sequence[Callable[..., Result]],
    workers: Workers,
    deadline: Deadline,
    progress: Progress,
) -> list[Result]:
    """Give each search the same share of time and workers, so that none wins by effort alone.

    Each takes the keywords `workers`, `deadline` and `progress`.
    One search fills a machine, so there they run in turn. On a cluster they run side by side.
    """
    done = [0.0] * len(searches)
    results: list[Result] = []

    def follow(index: int, stage: str, share: float) -> None:
        done[index] = share
        progress("Planning the variants", sum(done) / len(done))

    while left := len(searches) - len(results):
        first, width = len(results), min(left, workers.count if workers.remote else 1)
        share = _Share(workers, width if deadline.limited else 1)
        until = deadline.share(width / left)
        results += side_by_side(
            [
                partial(searches[i], workers=share, deadline=until, progress=partial(follow, i))
                for i in range(first, first + width)
            ]
        )
    return results


class _Share(Workers):
    """One search gets this part of the workers."""

    def __init__(self, workers: Workers, among: int) -> None:
        self._workers = workers
        self.count = max(1, workers.count // among)
        self.remote, self.pace = workers.remote, workers.pace

    def map(
        self, function: Callable[..., Result], tasks: Iterable[tuple[Any, ...]]
    ) -> list[Result]:
        return self._workers.map(function, tasks)

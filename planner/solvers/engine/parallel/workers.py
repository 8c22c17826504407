"""Workers run tasks in threads, and abandon them on an error, an interrupt or a deadline."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_EXCEPTION, Future, wait
from contextlib import suppress
from typing import Any, TypeVar

import joblib

from planner.model.arrays import Ints
from planner.model.control import Deadline, OutOfTime
from planner.model.stopping import TASK_THREAD, new_flag, raise_if_stopped, stopped_by

Result = TypeVar("Result")

_WATCH_SECONDS = 0.02


class Workers:
    """Workers are local threads: kernels release the GIL, so no process has to start or compile."""

    remote = False
    pace = 1.0
    """This run's tasks were measured to do this share of the usual work a second."""

    def __init__(self, jobs: int | None = None) -> None:
        self.count: int = jobs or joblib.cpu_count()

    def map(
        self, function: Callable[..., Result], tasks: Iterable[tuple[Any, ...]]
    ) -> list[Result]:
        """Give `function(*task)` for each task, in order. The function must be pure."""
        waiting = deque(enumerate(tasks))
        results: dict[int, Result] = {}

        def next_task() -> tuple[int, tuple[Any, ...]] | None:
            raise_if_stopped()
            with suppress(IndexError):
                return waiting.popleft()
            return None

        def work() -> None:
            for number, task in iter(next_task, None):
                results[number] = function(*task)

        side_by_side([work] * min(self.count, len(waiting)))
        return [results[number] for number in range(len(results))]


def within(deadline: Deadline, job: Callable[[], Result]) -> Result:
    """Give the job's result, or abandon it and raise OutOfTime once the deadline has passed.

    That stops every `Workers.map` inside the job too. The job must leave nothing behind but its
    result, since it may run on for a moment.
    """

    def watch() -> None:
        if not deadline.remaining:
            raise OutOfTime

    watch()
    return side_by_side([job], watch)[0]


def side_by_side(
    jobs: Sequence[Callable[[], Result]],
    watch: Callable[[], None] = lambda: None,
    stop_at: Deadline | None = None,
) -> list[Result]:
    """Run each job in a thread of its own, and call `watch` while waiting.

    A thread inside a kernel cannot take Ctrl-C, so the caller's thread only waits. An executor
    would not do: Python joins its threads before it exits. The jobs' stop flag is set if one of
    them or `watch` raises, on an interrupt, and if the caller is itself stopped.

    At `stop_at` it is set too, but the jobs are waited for: they must then return what they have.
    """
    futures: list[Future[Result]] = [Future() for _ in jobs]
    flag = new_flag()
    raise_if_stopped()
    try:
        for job, future in zip(jobs, futures, strict=True):
            given = future, job, flag
            threading.Thread(target=_settle, args=given, name=TASK_THREAD, daemon=True).start()
        while True:
            done, pending = wait(futures, timeout=_WATCH_SECONDS, return_when=FIRST_EXCEPTION)
            for future in done:
                future.result()
            raise_if_stopped()
            if not pending:
                return [future.result() for future in futures]
            watch()
            if stop_at and not stop_at.remaining:
                flag[0] = 1
    except BaseException:
        # Not in a `finally`, since a result may hold a workspace that goes on reading the flag.
        flag[0] = 1
        raise


def _settle(future: Future[Result], job: Callable[[], Result], flag: Ints) -> None:
    try:
        with stopped_by(flag):
            future.set_result(job())
    except BaseException as error:
        future.set_exception(error)

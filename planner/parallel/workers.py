"""Where tasks run."""

import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_EXCEPTION, Future, wait
from typing import Any, TypeVar

import joblib

Result = TypeVar("Result")


class Workers:
    """Threads on this machine: kernels release the GIL, so no process has to start or compile."""

    remote = False

    def __init__(self, jobs: int | None = None) -> None:
        self.count: int = jobs or joblib.cpu_count()

    def map(
        self, function: Callable[..., Result], tasks: Iterable[tuple[Any, ...]]
    ) -> list[Result]:
        """`function(*task)` for each task, in order. Each must be a pure function of its task."""
        calls = [joblib.delayed(function)(*task) for task in tasks]
        threads = max(1, min(self.count, len(calls)))
        parallel = joblib.Parallel(
            threads, backend="threading", batch_size=1, pre_dispatch="n_jobs"
        )
        abandoned = threading.Event()
        try:
            wanted = (call for call in calls if not abandoned.is_set())
            return side_by_side([lambda: list(parallel(wanted))])[0]
        finally:
            abandoned.set()


def side_by_side(
    jobs: Sequence[Callable[[], Result]], watch: Callable[[], None] = lambda: None
) -> list[Result]:
    """Run each job in a thread of its own, and call `watch` while waiting.

    A thread inside a kernel cannot take Ctrl-C, so the caller's thread only waits. An executor
    would not do: Python joins its threads before it exits.
    """
    futures: list[Future[Result]] = [Future() for _ in jobs]
    for job, future in zip(jobs, futures, strict=True):
        threading.Thread(target=_settle, args=(future, job), daemon=True).start()
    while True:
        done, pending = wait(futures, timeout=0.1, return_when=FIRST_EXCEPTION)
        for future in done:
            future.result()
        if not pending:
            return [future.result() for future in futures]
        watch()


def _settle(future: Future[Result], job: Callable[[], Result]) -> None:
    try:
        future.set_result(job())
    except BaseException as error:
        future.set_exception(error)

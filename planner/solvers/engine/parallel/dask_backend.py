"""This joblib backend sends tasks to Dask.

joblib's own does not suit long runs. With one worker it runs everything on the client, it
scatters data that then dies with its worker, and it waits for ever on a task that Dask gave up.
"""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

import joblib

from planner import __version__
from planner.solvers.engine.parallel.packing import Packer, Reply, run_packed


class DaskBackend(joblib.ParallelBackendBase):
    """A backend serves one `Parallel` call. Tasks depend on nothing, so any worker can redo one."""

    supports_retrieve_callback = True

    def __init__(self, client: Any) -> None:
        super().__init__(nesting_level=0)
        self.compile_seconds = 0.0
        self._client = client
        self._packer = Packer()
        self._running: set[Any] = set()

    def effective_n_jobs(self, n_jobs: int) -> int:
        return 2  # Any number but 1. Every task is sent at once, and the scheduler shares them out.

    def submit(self, func: Callable[[], Any], callback: Callable[..., None]) -> Future[Reply]:
        packed, large = self._packer.pack(func)
        answer: Future[Reply] = Future()
        answer.add_done_callback(callback)

        def send(enclosed: dict[str, Any]) -> None:
            task = self._client.submit(run_packed, __version__, packed, enclosed, pure=False)
            self._running.add(task)
            task.add_done_callback(receive)

        def receive(task: Any) -> None:
            try:
                reply = task.result()
                if reply is None:
                    send(large)
                else:
                    answer.set_result(reply)
            except BaseException as error:
                answer.set_exception(error)
            self._running.discard(task)

        send(dict.fromkeys(large))
        return answer

    def retrieve_result_callback(self, out: Future[Reply]) -> Any:
        reply = out.result()
        self.compile_seconds = max(self.compile_seconds, reply.compile_seconds)
        return reply.result

    def abort_everything(self, ensure_ready: bool = True) -> None:
        for task in list(self._running):
            task.release()

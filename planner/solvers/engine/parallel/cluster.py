"""Tasks can run on a Dask cluster, whose workers need the package but no shared disk."""

import logging
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

import joblib

from planner.model.control import Deadline
from planner.model.errors import InputError, MissingExtraError, PlannerError
from planner.solvers.engine.parallel.dask_backend import DaskBackend
from planner.solvers.engine.parallel.workers import Result, Workers, side_by_side

log = logging.getLogger("planner")

CONNECT_SECONDS = 4
WAIT_SECONDS = 60
"""A cluster may have no worker for this long before this machine takes over."""


@contextmanager
def open_workers(jobs: int | None, address: str | None, deadline: Deadline) -> Iterator[Workers]:
    """Open the cluster at `address`, or else this machine's cores."""
    if address is None:
        yield Workers(jobs)
        return
    client = _connect(address)
    try:
        yield Cluster(client, address, Workers(jobs), deadline)
    finally:
        _close(client)


def _close(client: Any) -> None:
    # A client that is closed while it tries to reconnect logs a traceback, of no use to anyone.
    dask_log = logging.getLogger("distributed.client")
    usual, dask_log.disabled = dask_log.disabled, True
    try:
        with suppress(OSError):
            client.close(timeout=0.5)
    finally:
        dask_log.disabled = usual


def _connect(address: str) -> Any:
    try:
        from distributed import Client
        from distributed.comm import get_address_host_port
    except ImportError as error:
        raise MissingExtraError("--cluster", "cluster") from error
    try:
        get_address_host_port(address, strict=False)
    except (ValueError, TypeError, NotImplementedError, ImportError) as error:
        raise InputError(
            f"--cluster {address}: not an address. Give the one that `dask scheduler` prints, "
            "as in tcp://HOST:8786."
        ) from error
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, RuntimeError, TypeError) as error:
        raise PlannerError(
            f"Cannot reach a Dask scheduler at {address} ({error}). Start one with "
            "`dask scheduler`, or leave out --cluster to run on this machine."
        ) from error


class _NoWorkersError(Exception):
    """The cluster has no worker, and the wait for one is over."""


class Cluster(Workers):
    """A cluster that has no workers is waited for, and then stood in for until it has one."""

    remote = True

    def __init__(self, client: Any, address: str, local: Workers, deadline: Deadline) -> None:
        self._client, self._address, self._local = client, address, local
        self._patience = deadline.share(0.5)
        self._counted = -1.0
        self._wait: Deadline | None = None
        """The wait for a worker ends then. It is None while there is one."""
        self.count = 1
        try:
            self._watch()
            while self._wait:
                time.sleep(0.1)
                self._watch()
        except _NoWorkersError:
            self._go_local()

    def map(
        self, function: Callable[..., Result], tasks: Iterable[tuple[Any, ...]]
    ) -> list[Result]:
        tasks = list(tasks)
        if not self.remote:
            self._go_back()
        if self.remote:
            try:
                return self._map_remotely([joblib.delayed(function)(*task) for task in tasks])
            except _NoWorkersError:
                self._go_local()
        return self._local.map(function, tasks)

    def _map_remotely(self, calls: list[Any]) -> list[Any]:
        backend = DaskBackend(self._client)
        parallel = joblib.Parallel(-1, backend=backend, batch_size=1, pre_dispatch="all")
        compiled = Deadline.compile_seconds
        try:
            results = side_by_side([lambda: list(parallel(calls))], self._watch)[0]
        except (PlannerError, _NoWorkersError):
            raise
        except Exception as error:
            if isinstance(error, CancelledError) or self._client.status != "running":
                raise self._lost() from error
            raise PlannerError(
                f"The cluster at {self._address} could not run a task: {error!r}. See its logs. "
                "The scheduler and every worker need slot-planner installed."
            ) from error
        finally:
            backend.abort_everything()
        Deadline.compile_seconds = max(Deadline.compile_seconds, compiled + backend.compile_seconds)
        return results

    def _watch(self) -> None:
        """Follow the number of workers, and raise if the run cannot go on there."""
        if time.monotonic() - self._counted < 0.5:
            return
        threads, wait = self._threads(), self._wait
        if threads:
            self.count, wait = threads, None
        elif wait is None:
            wait = Deadline(min(WAIT_SECONDS, self._patience.remaining))
            log.warning(
                "The cluster at %s has no workers. Waiting for one, for up to %.0f s.",
                self._address,
                wait.remaining,
            )
        self._wait = wait
        if wait and not wait.remaining:
            raise _NoWorkersError
        self._counted = time.monotonic()

    def _threads(self) -> int:
        if self._client.status != "running":
            raise self._lost()
        try:
            return sum(self._client.nthreads().values())
        except OSError as error:
            raise self._lost() from error

    def _go_local(self) -> None:
        log.warning(
            "The cluster at %s still has no workers. Going on with this machine's cores until it "
            "has one. Check that its jobs were accepted, and that they can reach that address.",
            self._address,
        )
        self.remote, self.count = False, self._local.count

    def _go_back(self) -> None:
        """Return to the cluster if it has a worker. The run does not need its scheduler by now."""
        with suppress(PlannerError):
            if threads := self._threads():
                log.info("The cluster at %s has a worker. Going on there.", self._address)
                self.remote, self.count, self._wait = True, threads, None

    def _lost(self) -> PlannerError:
        return PlannerError(
            f"Lost the Dask scheduler at {self._address}. Start it and run the command again; "
            "with --resume, a plan goes on from its checkpoint."
        )

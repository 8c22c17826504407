"""Two processes compile at once, since numba compiles one function at a time in each."""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress

from planner.solvers.engine.jit.store import cache_root
from planner.solvers.engine.jit.watch import WATCH
from planner.solvers.engine.parallel.workers import side_by_side

_RUN = "import pickle, sys; pickle.load(sys.stdin.buffer)()"


def compile_both(here: Callable[[], None], there: Callable[[], None]) -> None:
    """Call `here`. If that has to compile, another process calls `there`, and fills the cache.

    Should that process fail, its kernels are compiled here when they are first needed.
    """
    other = _Other(there)
    WATCH.observers.append(other.start)
    try:
        side_by_side([here])
        if other.process:
            with WATCH.compiling():
                other.process.wait()
    finally:
        WATCH.observers.remove(other.start)
        if other.process:
            other.process.kill()
            other.process.wait()


class _Other:
    def __init__(self, job: Callable[[], None]) -> None:
        self.job, self.wanted = job, cache_root() is not None
        self.process: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        if not self.wanted:
            return
        self.wanted = False
        with suppress(OSError), tempfile.TemporaryFile() as given:
            pickle.dump(self.job, given)
            given.seek(0)
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-c", _RUN],
                stdin=given,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            )

"""A watch tells the rest of the program when compiling begins and ends."""

import gc
import logging
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from planner.model.control import Deadline


class _CompileWatch:
    """The watch says once that compilation has begun, and keeps its time off every deadline."""

    def __init__(self) -> None:
        self.observers: list[Callable[[], None]] = []
        """Each observer is called whenever a function begins to compile."""
        self._lock = threading.Lock()
        self._depth = 0
        self._said = False
        self._collecting = True

    def begin(self) -> None:
        with self._lock:
            if self._depth == 0:
                Deadline.compiling_since = time.monotonic()
                self._collecting = gc.isenabled()
                gc.disable()  # It would take a tenth of the time.
            self._depth += 1
            said, self._said = self._said, True
        if not said:
            logging.getLogger("planner").info(
                "Compiling the solver for this machine. Only the first run waits for this."
            )
        for observer in tuple(self.observers):
            observer()

    def end(self) -> None:
        with self._lock:
            self._depth -= 1
            if self._depth == 0:
                Deadline.compile_seconds += time.monotonic() - Deadline.compiling_since
                Deadline.compiling_since = math.inf
                if self._collecting:
                    gc.enable()

    @contextmanager
    def compiling(self) -> Iterator[None]:
        try:
            self.begin()
            yield
        finally:
            self.end()


WATCH = _CompileWatch()

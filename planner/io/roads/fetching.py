"""Whatever a command fetches while it reads keeps to its time limit and shows its progress."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from planner.model.control import Deadline, Progress, no_progress

STAGE = "Fetching road times"
SECONDS_BETWEEN_LINES = 5.0

_command: ContextVar[tuple[Deadline | None, Progress]] = ContextVar(
    "fetching", default=(None, no_progress)
)


@contextmanager
def fetching(deadline: Deadline | None, progress: Progress) -> Iterator[None]:
    token = _command.set((deadline, progress))
    try:
        yield
    finally:
        _command.reset(token)


class Fetch:
    """Count the tiles of one table as they arrive."""

    def __init__(self, tiles: int, done: int) -> None:
        deadline, self._progress = _command.get()
        self.deadline = deadline or Deadline()
        self.tiles, self.done = tiles, done
        self._next_line = 0.0

    def show(self) -> None:
        # The callback's share is that of the whole job, which has yet to begin.
        self._progress(STAGE, 0.0)
        if time.monotonic() >= self._next_line:
            self._next_line = time.monotonic() + SECONDS_BETWEEN_LINES
            self.say(f"{STAGE}: {self.done} of {self.tiles} tiles.")

    @staticmethod
    def say(text: str) -> None:
        """Log a line for whoever watches, which is not kept among the run's notes."""
        logging.getLogger("planner").info(text, extra={"passing": True})

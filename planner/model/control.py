"""How a caller follows and bounds a solver."""

import math
import time
from collections.abc import Callable
from typing import ClassVar

Progress = Callable[[str, float], None]
"""Called with the stage under way, in plain words, and the share of the job done, from 0 to 1."""


def no_progress(stage: str, done: float) -> None:
    """The progress callback of a caller who does not watch."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """For a stage that takes the job from the share `start` to the share `end`."""
    return lambda stage, done: progress(stage, start + done * (end - start))


class SentOnce:
    """Marks a task's argument that is large and never changes, so a worker may keep it."""


class Deadline:
    """A time limit that stands still while kernels compile. `None` seconds means no limit."""

    compile_seconds: ClassVar[float] = 0.0
    compiling_since: ClassVar[float] = math.inf

    def __init__(self, seconds: float | None = None) -> None:
        self._seconds = math.inf if seconds is None else seconds
        self._start = self.now()

    @classmethod
    def now(cls) -> float:
        return min(time.monotonic(), cls.compiling_since) - cls.compile_seconds

    @property
    def limited(self) -> bool:
        return math.isfinite(self._seconds)

    @property
    def elapsed(self) -> float:
        return self.now() - self._start

    @property
    def remaining(self) -> float:
        return max(0.0, self._seconds - self.elapsed)

    @property
    def passed(self) -> bool:
        return self.remaining == 0

    def share(self, fraction: float) -> "Deadline":
        """A deadline at that fraction of the time left."""
        return Deadline(self.remaining * fraction if self.limited else None)

    def less(self, seconds: float) -> "Deadline":
        """A deadline that many seconds earlier."""
        return Deadline(max(0.0, self.remaining - seconds))

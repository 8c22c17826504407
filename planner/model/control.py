"""A caller follows a solver through a progress callback, and bounds it with a deadline."""

import math
import time
from collections.abc import Callable
from typing import ClassVar

from planner.model.stopping import stopped

_GRACE_SHARE = 0.05

Progress = Callable[[str, float], None]
"""The callback gets the stage under way, in plain words, and the share done, from 0 to 1."""


def no_progress(stage: str, done: float) -> None:
    """Ignore the progress, for a caller who does not watch."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """Scale the progress of a stage that takes the job from the share `start` to `end`."""
    return lambda stage, done: progress(stage, start + done * (end - start))


class OutOfTime(Exception):
    """Work was abandoned at a deadline, and none of its result is kept."""


class SentOnce:
    """A task's argument of this type is large and never changes, so a worker may keep it."""


class Deadline:
    """A deadline stands still while kernels compile. `None` seconds means no limit."""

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
        """Say whether the time is up, or the calling thread's work has been abandoned."""
        return self.remaining == 0 or stopped()

    def share(self, fraction: float) -> "Deadline":
        """Give a deadline at that fraction of the time left."""
        return self._no_later(self.remaining * fraction) if self.limited else Deadline()

    def less(self, seconds: float) -> "Deadline":
        """Give a deadline that many seconds earlier."""
        return self._no_later(max(0.0, self.remaining - seconds))

    def afresh(self) -> "Deadline":
        """Give the same deadline, or one that is now if it has passed. Graces count from that."""
        return Deadline(self.remaining)

    def with_grace(self, seconds: float) -> "Deadline":
        """Give a deadline that is later by that many seconds, or by a twentieth if that is more."""
        return Deadline(self._seconds + max(seconds, _GRACE_SHARE * self._seconds) - self.elapsed)

    def _no_later(self, seconds: float) -> "Deadline":
        # A part of a deadline that has passed is as overdue, so that graces do not add up.
        return Deadline(min(seconds, self._seconds - self.elapsed))

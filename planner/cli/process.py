"""The process that a command runs in: when it began, and how it is stopped."""

import signal
import time
from types import FrameType

_GRACE = 3.0
"""Seconds after a signal in which more are ignored, while the best so far is written."""

_began: float | None = None
_signalled: float | None = None


def begin_command(*, own_process: bool) -> None:
    """Start the clock. Python's start-up is all computing, so the CPU time so far is its age."""
    global _began
    _began = time.monotonic() - (time.process_time() if own_process else 0.0)


def time_left(time_limit: float | None) -> float | None:
    """What start-up and imports have left of `--time-limit`."""
    if time_limit is None or _began is None:
        return time_limit
    return max(1e-3, time_limit - (time.monotonic() - _began))


def stop_on_signals() -> None:
    """Treat SIGTERM as Ctrl-C."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, _interrupt)


def signalled() -> bool:
    return _signalled is not None


def _interrupt(number: int, frame: FrameType | None) -> None:
    global _signalled
    # `timeout` and job schedulers signal both a process and its group.
    if _signalled is None or time.monotonic() - _signalled > _GRACE:
        _signalled = time.monotonic()
        raise KeyboardInterrupt

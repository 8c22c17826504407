"""Track when a command's process began, and stop it on a signal."""

import signal
import sys
import threading
import time
from types import FrameType

_GRACE = 3.0
"""Further signals are ignored for this many seconds, while the best so far is written."""

_began: float | None = None
_signalled: float | None = None
_lost = False


def begin_command(*, own_process: bool) -> None:
    """Start the clock. Python's start-up is all computing, so the CPU time so far is its age."""
    global _began
    _began = time.monotonic() - (time.process_time() if own_process else 0.0)


def time_left(time_limit: float | None) -> float | None:
    """Return what start-up and imports have left of `--time-limit`."""
    if time_limit is None or _began is None:
        return time_limit
    return max(1e-3, time_limit - (time.monotonic() - _began))


def stop_on_signals() -> None:
    """Treat SIGTERM as Ctrl-C."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, _interrupt)
    sys.unraisablehook = _interrupt_again


def signalled() -> bool:
    return _signalled is not None


def _interrupt(number: int, frame: FrameType | None) -> None:
    global _signalled, _lost
    # `timeout` and job schedulers signal both a process and its group.
    if _lost or _signalled is None or time.monotonic() - _signalled > _GRACE:
        _signalled, _lost = time.monotonic(), False
        raise KeyboardInterrupt


def _interrupt_again(unraisable: "sys.UnraisableHookArgs") -> None:
    """An interrupt inside a finaliser or a C library's callback would be printed, and then lost."""
    global _lost
    if not issubclass(unraisable.exc_type, KeyboardInterrupt):
        sys.__unraisablehook__(unraisable)
        return
    threading.Timer(0.05, signal.raise_signal, [signal.SIGTERM]).start()
    _lost = True

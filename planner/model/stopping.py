"""A flag tells a thread's kernels that their result is no longer wanted.

A kernel cannot hear a signal or read a clock, so it polls an array that another thread sets.
"""

import functools
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from planner.model.arrays import Ints

TASK_THREAD = "slot-planner task"
"""Each thread that runs under a flag has this name."""

_current = threading.local()


class Stopped(BaseException):
    """Abandoned work ends with this exception, which passes error handlers as an interrupt does."""


def new_flag() -> "Ints":
    import numpy as np  # The command line imports this module before it needs anything heavy.

    return np.zeros(1, np.int64)


_never_set = functools.cache(new_flag)


def stop_flag() -> "Ints":
    """Give this thread's flag, whose one entry is nonzero once its work should stop.

    Outside `stopped_by`, it is a flag that all threads share, and that nothing may set.
    """
    flag: Ints | None = getattr(_current, "flag", None)
    return _never_set() if flag is None else flag


@contextmanager
def stopped_by(flag: "Ints") -> Iterator[None]:
    """Make `flag` this thread's flag until the block ends."""
    outer = getattr(_current, "flag", None)
    _current.flag = flag
    try:
        yield
    finally:
        _current.flag = outer


def stopped() -> bool:
    flag = getattr(_current, "flag", None)
    return flag is not None and bool(flag[0])


def raise_if_stopped() -> None:
    """Call this before keeping what a kernel gave, since a stopped kernel leaves work undone."""
    if stopped():
        raise Stopped

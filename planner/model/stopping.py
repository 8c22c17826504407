"""The flag that tells a thread's kernels that their result is no longer wanted.

A kernel cannot hear a signal or read a clock, so it polls an array that another thread sets.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from planner.model.arrays import Ints

_NEVER: Ints = np.zeros(1, np.int64)
_current = threading.local()


def stop_flag() -> Ints:
    """Give this thread's flag, whose one entry is nonzero once its work should stop.

    Outside `stopped_by`, it is a flag that all threads share, and that nothing may set.
    """
    flag: Ints = getattr(_current, "flag", _NEVER)
    return flag


@contextmanager
def stopped_by(flag: Ints) -> Iterator[None]:
    """Make `flag` this thread's flag until the block ends."""
    outer = stop_flag()
    _current.flag = flag
    try:
        yield
    finally:
        _current.flag = outer

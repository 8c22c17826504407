"""The backend uses numba's internals on versions that were tried, and else its public interface.

`tried.py` and `untried.py` offer the same names. Only the first and what it imports may use
anything of numba that is not documented for its users.
"""

import re

import numba

_VERSION = tuple(map(int, re.findall(r"\d+", numba.__version__)[:2]))

if (0, 61) <= _VERSION <= (0, 68):
    from planner.solvers.engine.jit import tried as backend
else:
    from planner.solvers.engine.jit import untried as backend  # type: ignore[no-redef]

__all__ = ["backend"]

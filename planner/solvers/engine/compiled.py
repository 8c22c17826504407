"""These decorators compile kernels."""

from collections import namedtuple
from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba.extending import register_jitable

from planner.solvers.engine.jit.backend import backend

Function = TypeVar("Function", bound=Callable[..., Any])
Parameters = TypeVar("Parameters")


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    return cast(Function, backend.kernel(function, lean=False))


def lean_kernel(function: Function) -> Function:
    """Compile a `kernel` that allocates nothing. It may hold views made by `inner` code."""
    return cast(Function, backend.kernel(function, lean=True))


def inner(function: Function) -> Function:
    """Compile a function that only kernels call. It cannot allocate, so it counts no references."""
    return cast(Function, backend.inner(function))


def inlined(function: Function) -> Function:
    """Inline a short `inner` function of a hot loop, since passing tuples of arrays costs time."""
    return cast(Function, backend.inner(function, forceinline=True))


def vectorised(function: Function) -> Function:
    """Compile as `inner`, but let sums be reordered, so that several samples run at once."""
    return cast(Function, backend.inner(function, fastmath={"reassoc", "nsz"}))


by_reference = backend.by_reference
"""In a lean kernel, this gives a named tuple that the kernel's callees take as one pointer.

They read its fields as usual. It lasts until the kernel returns.
"""


def also_compiled(function: Function) -> Function:
    """Let kernels call a plain function too."""
    return cast(Function, register_jitable(**backend.INNER)(function))


def constants(parameters: Parameters) -> Parameters:
    """Turn a frozen dataclass into a named tuple, which kernels can read as a global."""
    values = vars(parameters)
    kind: Any = namedtuple(type(parameters).__name__, values)  # type: ignore[misc]
    return cast(Parameters, kind(**values))

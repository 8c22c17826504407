"""The decorators that compile kernels."""

import gc
import logging
import math
import time
from collections import namedtuple
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import overload, register_jitable

from planner.jit.cache_key import cache_key
from planner.jit.kernel_cache import KernelCache
from planner.jit.pipeline import KERNEL, LINK_ONLY, without_literals
from planner.model.control import Deadline

Function = TypeVar("Function", bound=Callable[..., Any])
Parameters = TypeVar("Parameters")

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_INNER = {"_nrt": False, "no_cpython_wrapper": True, **_OPTIONS, **LINK_ONLY}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    return _cached(function, _OPTIONS | KERNEL)


def lean_kernel(function: Function) -> Function:
    """As `kernel`, for one that allocates nothing. It may hold views made by `inner` code."""
    return _cached(function, {"_nrt": False, **_OPTIONS, **KERNEL})


def _cached(function: Function, options: dict[str, Any]) -> Function:
    dispatcher = numba.njit(**options)(function)
    if key := cache_key(function):
        dispatcher._cache = KernelCache(function.__name__, key, lean="_nrt" in options)
    return cast(Function, dispatcher)


def inner(function: Function) -> Function:
    """Compile a function that only kernels call. It cannot allocate, so it counts no references."""
    return cast(Function, without_literals(numba.njit(**_INNER)(function)))


def inlined(function: Function) -> Function:
    """As `inner`, for a short function in a hot loop: passing tuples of arrays costs time."""
    return cast(Function, without_literals(numba.njit(forceinline=True, **_INNER)(function)))


def by_kind(plain: Function, rich: Function) -> Function:
    """One of two `inlined` functions, chosen as the caller is compiled.

    The first argument is a named tuple that ends with `rich`, which is None in a plain problem.
    So a plain problem neither compiles nor runs any rich code.
    """

    def either(*arguments: Any) -> Any:
        raise NotImplementedError("Only kernels call this.")

    @overload(either, jit_options={"forceinline": True, **_INNER}, strict=False)
    def choose(*arguments: Any) -> Any:
        return cast(Any, plain if arguments[0][-1] == numba.types.none else rich).py_func

    return cast(Function, either)


def also_compiled(function: Function) -> Function:
    """A plain function that kernels may call too."""
    return cast(Function, register_jitable(**_INNER)(function))


def constants(parameters: Parameters) -> Parameters:
    """A frozen dataclass as a named tuple, which kernels can read as a global."""
    values = vars(parameters)
    kind: Any = namedtuple(type(parameters).__name__, values)  # type: ignore[misc]
    return cast(Parameters, kind(**values))


class _CompileWatch(event.Listener):
    """Says once that compilation has begun, and keeps it off every deadline."""

    depth = 0
    said = False
    collecting = True

    def on_start(self, _: event.Event | None) -> None:
        if not self.said:
            self.said = True
            logging.getLogger("planner").info(
                "Compiling the solver for this machine. Only the first run waits for this."
            )
        if self.depth == 0:
            Deadline.compiling_since = time.monotonic()
            self.collecting = gc.isenabled()
            gc.disable()  # It would take a tenth of the time.
        self.depth += 1

    def on_end(self, _: event.Event | None) -> None:
        self.depth -= 1
        if self.depth == 0:
            Deadline.compile_seconds += time.monotonic() - Deadline.compiling_since
            Deadline.compiling_since = math.inf
            if self.collecting:
                gc.enable()


WATCH = _CompileWatch()
event.register("numba:compile", WATCH)

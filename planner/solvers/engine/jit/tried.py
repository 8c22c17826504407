"""Compile with numba's internals, which start sooner and run faster than its public interface."""

from collections.abc import Callable
from typing import Any

import numba
from numba.core import event

from planner.solvers.engine.jit.addresses import call_code, code_address, kernel_name
from planner.solvers.engine.jit.cache_key import cache_key
from planner.solvers.engine.jit.kernel_cache import KernelCache
from planner.solvers.engine.jit.pipeline import Kernel, LinkOnly
from planner.solvers.engine.jit.references import by_reference
from planner.solvers.engine.jit.watch import WATCH

__all__ = ["INNER", "by_reference", "call_code", "code_address", "inner", "kernel", "kernel_name"]

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
INNER = {"_nrt": False, "no_cpython_wrapper": True, "pipeline_class": LinkOnly, **_OPTIONS}
"""numba compiles code that only kernels call with these options."""


def kernel(function: Callable[..., Any], lean: bool) -> Any:
    """Compile a function that Python calls. A `lean` one counts no references."""
    dispatcher = numba.njit(_nrt=not lean, pipeline_class=Kernel, **_OPTIONS)(function)
    if key := cache_key(function):
        dispatcher._cache = KernelCache(function.__name__, key, lean)
    return dispatcher


def inner(function: Callable[..., Any], **options: Any) -> Any:
    # Unless it is told, numba inlines all that an inlined function was the first to call.
    dispatcher = numba.njit(**INNER, **{"forceinline": False, **options})(function)
    template = dispatcher.get_call_template

    # numba would compile it again for each constant, and each width of integer, that it is given.
    def general_template(arguments: Any, keywords: Any) -> Any:
        return template(tuple(map(_general, arguments)), keywords)

    dispatcher.get_call_template = general_template
    return dispatcher


def _general(kind: Any) -> Any:
    kind = numba.types.unliteral(kind)
    narrow = isinstance(kind, numba.types.Integer) and kind.bitwidth < 64
    return numba.types.int64 if narrow else kind


class _Listener(event.Listener):
    def on_start(self, _: event.Event) -> None:
        WATCH.begin()

    def on_end(self, _: event.Event) -> None:
        WATCH.end()


event.register("numba:compile", _Listener())

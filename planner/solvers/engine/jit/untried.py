"""Compile with numba's public interface alone, for a version whose internals may have changed.

All code counts references, and kernels call each other directly.
"""

import functools
import inspect
import threading
from collections.abc import Callable, Hashable
from typing import Any

import numba
from numba.extending import overload, register_jitable

from planner.solvers.engine.jit.cache_key import cache_key
from planner.solvers.engine.jit.private_cache import compile_cached
from planner.solvers.engine.jit.signatures import type_key

INNER = {"nogil": True, "error_model": "numpy"}
"""numba compiles code that only kernels call with these options."""

_compiling = threading.RLock()


def kernel(function: Callable[..., Any], lean: bool) -> Any:
    """Wrap a function that Python calls, and compile it at the first call with each set of types.

    numba would do so by itself, but it has no public way to tell us when, or to guard its cache.
    """
    key, parameters = cache_key(function), inspect.signature(function)
    by_key: dict[Hashable, Any] = {}

    @functools.cache
    def compiled(types: tuple[Any, ...]) -> Any:
        return compile_cached(function, types, key, INNER)

    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        if keywords or len(arguments) != len(parameters.parameters):
            bound = parameters.bind(*arguments, **keywords)
            bound.apply_defaults()
            arguments = bound.args
        alike = type_key(arguments)
        if alike not in by_key:
            with _compiling:
                by_key[alike] = compiled(tuple(map(numba.typeof, arguments)))
        return by_key[alike](*arguments)

    overload(call, jit_options=INNER, strict=False)(lambda *arguments, **keywords: function)
    return call


def inner(function: Callable[..., Any], **options: Any) -> Any:
    """Compile a function that only kernels call.

    Inlining is left to LLVM. numba optimises each function with all that it calls, so to force it
    would take the router many minutes to compile.
    """
    return numba.njit(**INNER, **options | {"forceinline": False})(function)


def code_address(kernel: Any, types: tuple[Any, ...]) -> int:
    """A direct call needs no address."""
    return 0


def kernel_name(kernel: Any) -> str:
    """A direct call cannot reach the wrong kernel, so all may have one name."""
    return "its kernel"


@register_jitable(forceinline=True, **INNER)
def call_code(kernel: Any, address: int, arguments: tuple[Any, ...]) -> None:
    kernel(*arguments)


@register_jitable(forceinline=True, **INNER)
def by_reference(value: Any) -> Any:
    """Leave the named tuple as it is, to be passed by value."""
    return value

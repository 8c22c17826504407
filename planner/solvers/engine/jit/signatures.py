"""These functions tell apart and name the numba types of a kernel's arguments."""

from collections.abc import Hashable, Iterable
from typing import Any

import numba
import numpy as np


def type_key(value: Any) -> Hashable:
    """Values with equal keys have the same numba type. It is far quicker than `numba.typeof`."""
    kind: Any = type(value)
    if kind is np.ndarray:
        dtype, flags = value.dtype, value.flags
        layout = flags.c_contiguous, flags.f_contiguous, flags.writeable
        return dtype, dtype.isalignedstruct, value.ndim, layout
    if kind is float or kind is bool or value is None:
        return kind
    if kind is int:
        return kind, value >= 1 << 63  # From there it is unsigned.
    if isinstance(value, tuple):
        return kind, *map(type_key, value)
    return numba.typeof(value)


def describe(types: Iterable[Any]) -> str:
    """Spell out the types in a text that is the same in every process."""
    return ", ".join(map(_describe, types))


def _describe(kind: Any) -> str:
    # numba's name for a named tuple has neither its module nor its fields.
    named: Any = getattr(kind, "instance_class", None)
    if hasattr(named, "_fields"):
        return f"{named.__module__}.{named.__qualname__}{named._fields}({describe(kind)})"
    return str(kind)

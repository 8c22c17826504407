"""The numba types of a kernel's arguments."""

from collections.abc import Iterable
from typing import Any


def describe(types: Iterable[Any]) -> str:
    """Spell out the types in a text that is the same in every process."""
    return ", ".join(map(_describe, types))


def _describe(kind: Any) -> str:
    # numba's name for a named tuple has neither its module nor its fields.
    if named := getattr(kind, "instance_class", None):
        fields = getattr(named, "_fields", None)
        if fields is not None:
            return f"{named.__module__}.{named.__qualname__}{fields}({describe(kind)})"
    return str(kind)

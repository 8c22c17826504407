"""Compiled functions pass a named tuple to each other as one pointer.

numba passes each array of a tuple as seven or more words. The router's tuples come to a hundred,
which makes every call slow to compile and slow to run.
"""

import hashlib
from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model


class _Reference(types.Type):
    def __init__(self, held: Any) -> None:
        self.held = held
        # Every function's symbol spells out its arguments' types, so the name is kept short.
        super().__init__(f"Reference{hashlib.sha256(held.name.encode()).hexdigest()[:12]}")

    def field(self, name: str) -> Any:
        kind = self.held[self.held.fields.index(name)]
        return _Reference(kind) if isinstance(kind, types.BaseNamedTuple) else kind


@register_model(_Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.held).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        return kind.field(name) if name in kind.held.fields else None


@lower_getattr_generic(_Reference)
def _read_field(context: Any, builder: Any, kind: _Reference, pointer: Any, name: str) -> Any:
    field = cgutils.gep_inbounds(builder, pointer, 0, kind.held.fields.index(name))
    return field if isinstance(kind.field(name), _Reference) else builder.load(field)


@intrinsic
def by_reference(typing: Any, value: Any) -> Any:
    """Copy a named tuple to the caller's stack, and point to it."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return cgutils.alloca_once_value(builder, values[0])

    return _Reference(value)(value), generate

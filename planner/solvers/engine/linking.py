"""One kernel calls another by its address, so that the callee is compiled only once.

A direct call would optimise the callee again inside each caller, which more than doubles the time
that a first plan spends compiling.
"""

import hashlib
import re
from collections.abc import Hashable
from typing import Any, NamedTuple

import numba
from numba.extending import overload

from planner.solvers.engine.jit.backend import backend
from planner.solvers.engine.jit.signatures import describe, type_key


class Address(NamedTuple):
    """An address locates a kernel's code in this process, and means nothing to another."""

    code: int
    signature: int
    """The signature hashes the kernel's name and the types that the code takes."""


_addresses: dict[Hashable, Address] = {}


def address_of(kernel: Any, *arguments: Any) -> Address:
    """Find the code of a kernel that returns nothing, for arguments of the same types as these."""
    key = kernel, type_key(arguments)
    address = _addresses.get(key)
    if address is None:
        types = tuple(map(numba.typeof, arguments))
        signature = _signature(backend.kernel_name(kernel), types)
        address = _addresses[key] = Address(backend.code_address(kernel, types), signature)
    return address


def call_at(kernel: Any, address: Address, arguments: tuple[Any, ...]) -> None:
    """Call the kernel from another. It is a TypeError if the address is for other types."""
    raise NotImplementedError("Only kernels call this.")


@overload(call_at, jit_options={"forceinline": True, **backend.INNER}, strict=False)
def _checked_call(kernel: Any, address: Any, arguments: Any) -> Any:
    if getattr(address, "instance_class", None) is not Address:
        raise numba.TypingError(f"call_at takes an Address from address_of, and not {address}.")
    name, call_code = backend.kernel_name(kernel), backend.call_code
    # The caller's types are known as it is compiled, so a call only compares two integers.
    signature = _signature(name, arguments)
    message = (
        f"call_at passes ({', '.join(map(_briefly, arguments))}) to {name}, "
        "but address_of was given other types or another kernel."
    )

    def call(kernel: Any, address: Any, arguments: Any) -> None:
        if address.signature != signature:
            raise TypeError(message)
        call_code(kernel, address.code, arguments)

    return call


def _signature(name: str, types: Any) -> int:
    return int.from_bytes(hashlib.sha256(f"{name}({describe(types)})".encode()).digest()[:7])


def _briefly(kind: Any) -> str:
    """Shorten a type's name, since named tuples and records would take pages."""
    named = getattr(kind, "instance_class", None)
    return named.__name__ if named else re.sub(r"Record\(.*\)(?=, \d+d)", "record", str(kind))

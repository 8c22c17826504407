"""Find a kernel's machine code, and call it by numba's own convention."""

from typing import Any

import numba
from numba.core import cgutils
from numba.extending import intrinsic


def code_address(kernel: Any, types: tuple[Any, ...]) -> int:
    """Compile the kernel for these types, and tell where this process has its code."""
    kernel.compile(types)
    found = kernel.overloads[types]
    if found.signature.return_type != numba.types.none:
        raise TypeError(f"{kernel.__name__} is called by its address, so it must return nothing.")
    return int(found.library.get_pointer_to_function(found.fndesc.llvm_func_name))


def kernel_name(kernel: Any) -> str:
    """Name a kernel, given either itself or its numba type."""
    function = getattr(kernel, "dispatcher", kernel).py_func
    return f"{function.__module__}.{function.__qualname__}"


@intrinsic
def call_code(typing: Any, kernel: Any, address: Any, arguments: Any) -> Any:
    """Call the code at the address, with no check of the arguments, and link none of it."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        convention, kinds = context.call_conv, tuple(arguments)
        pointer = convention.get_function_type(numba.types.none, kinds).as_pointer()
        status, _ = convention.call_function(
            builder,
            builder.inttoptr(values[1], pointer),
            numba.types.none,
            kinds,
            cgutils.unpack_tuple(builder, values[2]),
        )
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return context.get_dummy_value()

    return numba.types.none(kernel, address, arguments), generate

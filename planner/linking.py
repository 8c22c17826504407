"""A numba pipeline that shortens compiling to about a third, and calls that link nothing.

numba optimises each function together with all that it calls, and makes machine code of it. So a
kernel that is six calls deep pays six times for its innermost code. This pipeline stops at LLVM's
IR, and leaves both steps to the kernel. It leans on numba's internals, so it is used only from 0.61
to 0.68, which were both tried.
"""

from typing import Any

import numba
from numba.core import cgutils, codegen, compiler
from numba.extending import intrinsic

_TRIED = (0, 61) <= numba.version_info.short <= (0, 68)


class _KernelLibrary(codegen.JITCodeLibrary):
    """One run of LLVM's passes, where numba makes three."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        passes = self._codegen._module_pass_manager()
        if isinstance(passes, tuple):  # From numba 0.62, with their builder.
            passes[0].run(self._final_module, passes[1])
        else:
            passes.run(self._final_module)


class _LinkOnlyLibrary(_KernelLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        """numba asks for it only to call `set_env`."""
        return self

    def set_env(self, name: str, environment: object) -> None:
        """There is no machine code to hold one."""


class _Kernel(compiler.Compiler):
    library: type = _KernelLibrary

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class _LinkOnly(_Kernel):
    library = _LinkOnlyLibrary


KERNEL = {"pipeline_class": _Kernel} if _TRIED else {}
LINK_ONLY = {"pipeline_class": _LinkOnly} if _TRIED else {}
"""Options for `numba.njit`."""


def without_literals(function: Any) -> Any:
    """numba would compile it again for each constant that it is called with."""
    template = function.get_call_template

    def plain(arguments: Any, keywords: Any) -> Any:
        return template(tuple(map(numba.types.unliteral, arguments)), keywords)

    if _TRIED:
        function.get_call_template = plain
    return function


_addresses: dict[tuple[Any, bool], int] = {}


def address_of(kernel: Any, *arguments: Any, rich: bool = False) -> int:
    """Where this process has the kernel's code for such arguments. It must return nothing.

    Typing them is slow, so it is done once for plain problems and once for `rich` ones.
    """
    if (kernel, rich) not in _addresses:
        kinds = tuple(map(numba.typeof, arguments))
        kernel.compile(kinds)
        found = kernel.overloads[kinds]
        address = found.library.get_pointer_to_function(found.fndesc.llvm_func_name)
        _addresses[kernel, rich] = int(address)
    return _addresses[kernel, rich]


def _call_at(typing: Any, address: Any, arguments: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        convention, kinds = context.call_conv, tuple(arguments)
        pointer = convention.get_function_type(numba.types.none, kinds).as_pointer()
        status, _ = convention.call_function(
            builder,
            builder.inttoptr(values[0], pointer),
            numba.types.none,
            kinds,
            cgutils.unpack_tuple(builder, values[1]),
        )
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return context.get_dummy_value()

    return numba.types.none(address, arguments), generate


call_at = intrinsic(_call_at)
"""In a kernel, `call_at(address, arguments)`. Their types must be those given to `address_of`."""

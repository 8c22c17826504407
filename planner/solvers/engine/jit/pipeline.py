"""This numba pipeline shortens compiling to about a third.

numba optimises each function together with all that it calls, and makes machine code of it. So a
kernel that is six calls deep pays six times for its innermost code. This pipeline stops at LLVM's
IR, and leaves both steps to the kernel.
"""

from typing import Any

from numba.core import codegen, compiler


class _KernelLibrary(codegen.JITCodeLibrary):
    """This library runs LLVM's passes once, where numba runs them three times."""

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
        """There is no machine code to hold an environment."""


class Kernel(compiler.Compiler):
    """This pipeline compiles code that Python calls."""

    library: type = _KernelLibrary

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class LinkOnly(Kernel):
    """This pipeline is for code that only kernels call, and makes no machine code."""

    library = _LinkOnlyLibrary

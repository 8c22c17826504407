"""A numba pipeline for functions that only kernels call.

numba optimises each function together with all that it calls, and makes machine code of it. So a
kernel that is six calls deep pays six times for its innermost code. This pipeline stops at LLVM's
IR, and leaves both steps to the kernel. It leans on numba's internals, and so is used only with
the versions on which it was tried. With any other, the first run just takes longer.
"""

from typing import Any

import numba
from numba.core import codegen, compiler

_TRIED = (0, 61) <= numba.version_info.short <= (0, 68)


class _LinkOnlyLibrary(codegen.JITCodeLibrary):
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


class _LinkOnly(compiler.Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _LinkOnlyLibrary(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


LINK_ONLY = {"pipeline_class": _LinkOnly} if _TRIED else {}
"""Options for `numba.njit`."""

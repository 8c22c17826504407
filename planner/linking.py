"""A numba pipeline that shortens the compiling of rich problems to a third.

numba optimises each function together with all that it calls, and makes machine code of it. So a
kernel that is six calls deep pays six times for its innermost code. This pipeline stops at LLVM's
IR, and leaves both steps to the kernel. The result runs about 4% slower, so plain problems do
without. It leans on numba's internals, so it is used only from 0.61 to 0.68, which were both tried.
"""

import os
from typing import Any

import numba
from numba.core import codegen, compiler

_TRIED = (0, 61) <= numba.version_info.short <= (0, 68)
ALWAYS = bool(os.environ.get("PLANNER_TESTS"))
"""The tests spend more time compiling than running, so there plain problems use it too."""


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


def _is_rich(kind: Any) -> bool:
    return bool(
        isinstance(kind, numba.types.BaseNamedTuple)
        and kind.fields[-1] == "rich"
        and kind[-1] != numba.types.none
    )


class _LinkOnly(compiler.Compiler):
    def compile_extra(self, function: Any) -> Any:
        if ALWAYS or any(map(_is_rich, self.state.args)):
            generator = self.state.targetctx.codegen()
            self.state.library = _LinkOnlyLibrary(generator, function.__qualname__)
        return super().compile_extra(function)


LINK_ONLY = {"pipeline_class": _LinkOnly} if _TRIED else {}
"""Options for `numba.njit`."""

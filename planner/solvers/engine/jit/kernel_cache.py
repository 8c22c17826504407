"""This cache answers a numba dispatcher's requests for compiled code from `store.py`.

numba's own cache numbers its files in an index that it writes with no lock, so two runs can each
take the other's code. It also raises on a damaged file or a full disk.
"""

import pickle
import warnings
from typing import Any

from numba.core import caching, compiler, serialize, sigutils

from planner.solvers.engine.jit import store
from planner.solvers.engine.jit.signatures import describe


class KernelCache(caching.NullCache):
    def __init__(self, kernel: str, key: str, lean: bool) -> None:
        self._kernel, self._key, self._lean = kernel, key, lean

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Code that counts no references needs none of the compiler, which takes a third of a
        # second to get ready.
        if not self._lean:
            context.refresh()
        types, name = self._entry(signature)
        if (data := store.load(name)) is None:
            return None
        try:
            stored_types, code = pickle.loads(data)
        except (AttributeError, ImportError):  # It names a class that this process lacks.
            return None
        # A class that cannot be imported is unpickled as a copy, which is another type to numba.
        return compiler.CompileResult._rebuild(context, *code) if stored_types == types else None

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:
            message = f"{self._kernel} is not cached, as it reads a large global or a pointer."
            warnings.warn(message, stacklevel=1)
            return
        types, name = self._entry(signature)
        store.save(name, serialize.dumps((types, result._reduce())))

    def _entry(self, signature: Any) -> tuple[tuple[Any, ...], str]:
        types, returned = sigutils.normalize_signature(signature)
        name = store.file_name(self._kernel, self._key, describe(types), str(returned))
        return tuple(types), name

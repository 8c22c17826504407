"""numba's own cache is made safe here, with its public interface alone.

For each kernel and set of types, numba gets a temporary folder that no other run sees. The files
that it writes there go into one file of `store.py`, and come back from it on the next run.
"""

import pickle
import tempfile
from collections.abc import Callable
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Any

import numba

from planner.solvers.engine.jit import store
from planner.solvers.engine.jit.signatures import describe
from planner.solvers.engine.jit.watch import WATCH


def compile_cached(
    function: Callable[..., Any], types: tuple[Any, ...], key: str | None, options: dict[str, Any]
) -> Any:
    """Load or compile the function for these types alone. Only one thread may be in here."""
    if key is not None and store.cache_root() is not None:
        # numba files its code under the source's path.
        name = store.file_name(
            function.__name__, key, describe(types), function.__code__.co_filename
        )
        with suppress(OSError):  # The temporary folder may be on a full disk too.
            return _through_folder(numba.njit([types], cache=True, **options), function, name)
    with WATCH.compiling():
        return numba.njit([types], **options)(function)


def _through_folder(decorator: Any, function: Callable[..., Any], name: str) -> Any:
    stored = store.load(name)
    before: dict[str, bytes] = pickle.loads(stored) if stored else {}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as temporary:
        folder = Path(temporary)
        for file, data in before.items():
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            (folder / file).write_bytes(data)
        # numba reads the folder as it decorates, so other libraries keep their own.
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, temporary
        try:
            with nullcontext() if before else WATCH.compiling():
                dispatcher = decorator(function)
        finally:
            numba.config.CACHE_DIR = usual
        files = filter(Path.is_file, folder.rglob("*"))
        after = {str(path.relative_to(folder)): path.read_bytes() for path in files}
    if not after:
        raise FileNotFoundError("numba used another folder, whose code may be out of date.")
    if after != before:
        store.save(name, pickle.dumps(after))
    return dispatcher

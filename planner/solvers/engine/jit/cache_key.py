"""A key hashes everything that decides a kernel's machine code, except its arguments' types."""

import functools
import hashlib
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from llvmlite import binding

from planner.solvers.engine.jit.sources import source_digests

_STARTED = time.time()


def cache_key(function: Callable[..., Any]) -> str | None:
    """Give None where no key can stand for the code, which then must not be cached."""
    code = function.__code__
    sources = None if code.co_freevars else _sources(Path(code.co_filename))
    if sources is None:
        return None
    name = function.__module__, function.__qualname__, code.co_firstlineno
    return _hash((name, sources, _compiler()))


@functools.cache
def _sources(module: Path) -> str | None:
    try:
        digests = source_digests(module)
        # A file that changed during this run may differ from the module that was imported.
        if any(_STARTED < path.stat().st_mtime <= time.time() for path in digests):
            return None
    except OSError:
        return None
    return _hash(sorted((path.name, digest) for path, digest in digests.items()))


@functools.cache
def _compiler() -> str:
    """Hash the versions, the processor and numba's settings, such as `NUMBA_BOUNDSCHECK`."""
    versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
    try:
        features = binding.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell them on some systems, and numba then uses none.
        features = ""
    processor = binding.get_process_triple(), binding.get_host_cpu_name(), features
    settings = sorted(
        (name, repr(value))
        for name, value in vars(numba.config).items()
        if name.isupper() and isinstance(value, int | str)
        # These change no code, and a cluster's workers set the threads.
        if "CACHE" not in name and "THREAD" not in name
    )
    return _hash((versions, processor, settings))


def _hash(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()

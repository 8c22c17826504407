"""The cache on disk has one file for each compiled form of a kernel, and no index.

A file is named after all that decides its content, and appears whole or not at all. So runs that
share the folder need no lock. A file that cannot be read or written is treated as absent.
"""

import functools
import hashlib
import logging
import os
import re
import shutil
import tempfile
import uuid
from contextlib import suppress
from pathlib import Path

import numba

from planner.solvers.engine.jit.sources import PACKAGE

MOST_BYTES = 200 << 20
"""Many versions of every kernel fit in this, as installs and processors may share the folder."""


@functools.cache
def cache_root() -> Path | None:
    """Find the first folder that can be written. With none, every run compiles."""
    user = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    folders = [PACKAGE / "__pycache__" / "kernels", Path(user) / "slot-planner" / "kernels"]
    if numba.config.CACHE_DIR:
        folders.insert(0, Path(numba.config.CACHE_DIR) / "slot-planner")
    for folder in filter(Path.is_absolute, folders):
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def file_name(kernel: str, *parts: str) -> str:
    """Name the file of the kernel's code, given all that decides that code."""
    digest = hashlib.sha256(repr(parts).encode()).hexdigest()[:32]
    return re.sub(r"\W", "", kernel) + f"-{digest}.kernel"


def load(name: str) -> bytes | None:
    """Give None if the file is missing or damaged."""
    if (root := cache_root()) is None:
        return None
    try:
        stored = (root / name).read_bytes()
    except OSError:
        return None
    # Damaged machine code may well load, and then crash or compute something else.
    checksum, data = stored[:32], stored[32:]
    if checksum != _checksum(name, data):
        return None
    with suppress(OSError):
        os.utime(root / name)  # `_prune` goes by the last use.
    return data


def save(name: str, data: bytes) -> None:
    """Write the file if the disk allows. Its checksum makes flushing it to the disk needless."""
    if (root := cache_root()) is None:
        return
    partial = root / f"{uuid.uuid4().hex}.kernel"
    try:
        root.mkdir(parents=True, exist_ok=True)
        _prune(root)
        partial.write_bytes(_checksum(name, data) + data)
        partial.replace(root / name)
    except OSError as error:
        _say_unsaved(root, error.strerror)
        with suppress(OSError):
            partial.unlink()


def _prune(root: Path) -> None:
    """Delete the files that have gone unused the longest, until the rest fit in `MOST_BYTES`."""
    files = []
    for path in root.iterdir():
        with suppress(OSError):  # Another run may be pruning too.
            if path.suffix == ".kernel":
                status = path.stat()
                files.append((status.st_mtime, status.st_size, path))
            elif re.fullmatch("[0-9a-f]{16}", path.name):  # An earlier version made these.
                shutil.rmtree(path)
    total = 0
    for _, size, path in sorted(files, reverse=True):
        total += size
        if total > MOST_BYTES:
            with suppress(OSError):
                path.unlink()


def _checksum(name: str, data: bytes) -> bytes:
    return hashlib.sha256(name.encode() + data).digest()


@functools.cache
def _say_unsaved(root: Path, reason: str | None) -> None:
    logging.getLogger("planner").info(
        f"The compiled solver cannot be kept in {root} ({reason}), so the next run compiles again."
    )

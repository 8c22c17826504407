"""These writes survive a crash, a full disk and a second process."""

import errno
import hashlib
import json
import math
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from planner.model.errors import InputError, PlannerError

LOCK = ".lock"
FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn a failure to write `path` into an error that says what to do."""
    try:
        yield
    except OSError as error:
        if error.errno in FULL:
            raise PlannerError(
                f"Cannot write {path}: the disk is full ({error.strerror}). "
                "Free some space, or give --out a folder on another disk."
            ) from error
        kind = PlannerError if error.errno == errno.EIO else InputError
        raise kind(
            f"Cannot write {path}: {error.strerror}. Give --out a folder that you can write to."
        ) from error


def write_whole(path: Path, content: str | bytes) -> None:
    """Write beside the file and then rename, so that a reader sees the old file or the new."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    with writing(path):
        try:
            with draft.open("wb") as file:
                file.write(content.encode() if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            with suppress(OSError):
                draft.unlink()


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold a folder. The system frees the lock of a process that dies, so none goes stale."""
    path = folder / LOCK
    with writing(folder):
        handle = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    if not _take(handle, path):
        os.close(handle)
        raise InputError(
            f"{folder} is in use by another run. Wait for it to end, or give --out another folder."
        )
    try:
        yield
    finally:
        with suppress(OSError):
            path.unlink()
        os.close(handle)


def _take(handle: int, path: Path) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(handle, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        # The last holder may have removed this file between our opening and locking it.
        return os.path.samestat(os.fstat(handle), path.stat())
    except (BlockingIOError, PermissionError, FileNotFoundError):
        return False
    except OSError:
        return True  # Some cluster file systems have no locks. Running there beats refusing.


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def plain(value: Any) -> Any:
    """Convert a value to JSON's own types. A number that is not finite becomes null."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, str | int) else str(value)


def json_text(value: Any) -> str:
    return json.dumps(plain(value), indent=2) + "\n"

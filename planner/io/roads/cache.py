"""An OSRM server's answers are kept on disk, as one JSON file for each tile of a table."""

import hashlib
import json
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

import numpy as np

from planner.io.runs.disk import plain, write_whole
from planner.model.arrays import Floats
from planner.model.errors import InputError, PlannerError

FORMAT = 1

_writes = ContextVar("writes", default=True)


class Tile(NamedTuple):
    """A tile is in the server's own units, with NaN where the server has no route."""

    seconds: Floats
    metres: Floats
    snap_metres: Floats
    """Each destination lies this far from the road that it was moved to."""

    def fits(self, origins: int, destinations: int) -> bool:
        table = (origins, destinations)
        shaped = [array.shape for array in self] == [table, table, (destinations,)]
        return shaped and not any(np.isinf(array).any() for array in self)


def default_folder() -> Path:
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(home or os.path.expanduser("~/.cache")) / "slot-planner" / "osrm"  # noqa: PTH111


@contextmanager
def read_only() -> Iterator[None]:
    """A cache that is opened in this block is read, but never changed."""
    token = _writes.set(False)
    try:
        yield
    finally:
        _writes.reset(token)


def may_write() -> bool:
    return _writes.get()


class TileCache:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._read_only = not may_write()
        self._writable = not self._read_only

    def path(self, request: str) -> Path:
        return self.folder / f"{hashlib.sha256(request.encode()).hexdigest()[:32]}.json"

    def load(self, request: str) -> Tile | None:
        """A file that is damaged, or of another version, is as good as absent."""
        try:
            stored = json.loads(self.path(request).read_bytes())
            if stored["format"] != FORMAT:
                return None
            return Tile(*(np.array(stored[field], dtype=float) for field in Tile._fields))
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def drop(self, request: str) -> None:
        if self._read_only:
            return
        with suppress(OSError):
            self.path(request).unlink()

    def store(self, request: str, tile: Tile) -> None:
        if not self._writable:
            return
        text = json.dumps({"format": FORMAT, **plain(tile._asdict())}, separators=(",", ":"))
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            write_whole(self.path(request), text)
        except (OSError, InputError, PlannerError):
            self._writable = False
            logging.getLogger("planner").warning(
                f"Road times cannot be kept in {self.folder}, so the next run will ask for them "
                "again. Set travel.cache to a folder that you can write to."
            )

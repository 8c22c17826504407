"""The tables of a folder, a glob or a list are read as one."""

import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from planner.io.tables.folder import (
    entries,
    is_clutter,
    is_glob,
    named_as_table,
    without_our_own,
)
from planner.io.tables.frame import Frame
from planner.model.errors import InputError
from planner.model.limits import MAX_FILES, check_limit


@dataclass(frozen=True)
class Several:
    """Like a path, the group has a `name` for messages. The disk is searched once, on demand."""

    given: tuple[Path | Frame, ...]
    """The caller may give files, folders, globs and DataFrames."""

    def __str__(self) -> str:
        return self._and_more(str(self.given[0]))

    @property
    def name(self) -> str:
        first = self.given[0]
        return self._and_more(first.name or Path(os.path.abspath(str(first))).name)  # noqa: PTH100

    @property
    def files(self) -> tuple[Path | Frame, ...]:
        return self._found[0]

    @property
    def passed_over(self) -> tuple[Path, ...]:
        """Inner folders, and files of other kinds, are not read."""
        return self._found[1]

    def _and_more(self, first: str) -> str:
        return first if len(self.given) == 1 else f"{first} and {len(self.given) - 1:,} more"

    @cached_property
    def _found(self) -> tuple[tuple[Path | Frame, ...], tuple[Path, ...]]:
        found: dict[Path | Frame, Path | Frame] = {}
        for item in self.given:
            for entry in _expanded(item):
                found.setdefault(entry.resolve() if isinstance(entry, Path) else entry, entry)
        paths = without_our_own(entry for entry in found.values() if isinstance(entry, Path))
        files = [path for path in paths if not path.is_dir()]
        # Names often lie, so they only count where some of the files are named as tables.
        tables = {*([path for path in files if named_as_table(path)] or files)}
        read = tuple(x for x in found.values() if isinstance(x, Frame) or x in tables)
        if not read:
            within = f", or a glob such as {paths[0].parent / '**' / '*.csv'}" if paths else ""
            raise InputError(f"{self}: there is no table in it. Give the path of a file{within}.")
        check_limit(self, "files", len(read), MAX_FILES, "Keep only the last year or two.")
        return read, tuple(path for path in paths if path not in tables)


def _expanded(item: Path | Frame) -> list[Path] | list[Frame]:
    if isinstance(item, Frame):
        return [item]
    if item.is_dir():
        return entries(item)
    if is_glob(item):
        if found := entries(item):
            return found
        raise InputError(f"{item}: no file matches this. Check the path.")
    if not item.exists():
        raise InputError(f"{item}: there is no such file. Check the path.")
    return [] if is_clutter(Path(item.name)) else [item]

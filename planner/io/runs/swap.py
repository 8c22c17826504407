"""Replace several files of a folder: all of them, or none."""

import errno
import os
import shutil
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from planner.io.runs.disk import FULL, write_whole, writing
from planner.model.errors import InputError

REPLACED = ".replaced"
"""This folder within a stage holds the old files until the last new one is in place."""


def swap_in(stage: Path, folder: Path, names: Sequence[str], remove: Sequence[str] = ()) -> None:
    """Take away `remove`, then move `names` from the stage to the folder, each in its order.

    A failure undoes every step, and raises `PlannerError`. After a kill at any point, or an
    `OSError` from the undoing itself, the same call finishes the job.
    """
    old, path = stage / REPLACED, folder
    old.mkdir(exist_ok=True)
    try:
        for path in (folder / name for name in remove):
            if path.is_file():
                path.replace(old / path.name)
        for path in (folder / name for name in names if (stage / name).exists()):
            if os.path.lexists(path):
                # Copied and not moved, so that a reader never finds the file missing.
                (old / path.name).unlink(missing_ok=True)
                shutil.copy2(path, old / path.name, follow_symlinks=False)
            (stage / path.name).replace(path)
    except BaseException as error:
        for name in reversed(names):
            if not (stage / name).exists():
                (folder / name).replace(stage / name)
        for name in (*(name for name in names if name not in remove), *reversed(remove)):
            if os.path.lexists(old / name) and not os.path.lexists(folder / name):
                (old / name).replace(folder / name)
        if not isinstance(error, OSError):
            raise
        with writing(path):
            if error.errno in (*FULL, errno.EIO):
                raise
        raise InputError(
            f"Cannot replace {path}: {error.strerror}. The earlier files are unchanged. "
            "Close any program that has it open, or give --out another folder."
        ) from error


def write_together(folder: Path, files: Mapping[str, bytes]) -> None:
    with (
        writing(folder),
        tempfile.TemporaryDirectory(dir=folder, prefix=".", ignore_cleanup_errors=True) as stage,
    ):
        for name, content in files.items():
            write_whole(Path(stage, name), content)
        swap_in(Path(stage), folder, list(files))

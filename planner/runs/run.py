"""What every command that writes a run shares: its folder, its record and its result."""

import logging
import math
import os
import platform
import time
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

from planner import __version__
from planner.files.roads.fetching import fetching
from planner.files.storage import run_folder
from planner.files.storage.disk import plain, sha256
from planner.model.control import Deadline, Progress, no_progress
from planner.model.errors import InputError

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class Run:
    """The folder that a command wrote, and the content of its summary.json."""

    folder: Path
    summary: dict[str, Any]


class OpenRun(logging.Handler):
    """A run under way. It hears the planner's warnings, so that the summary keeps them."""

    def __init__(self, command: str, folder: Path, seed: int | None) -> None:
        super().__init__(logging.WARNING)
        self.command, self.folder, self.seed = command, folder, seed
        self.inputs: dict[str, str | None] = {}
        self.warnings: list[str] = []
        self._started = time.monotonic()

    def emit(self, record: logging.LogRecord) -> None:
        if record.getMessage() not in self.warnings:
            self.warnings.append(record.getMessage())

    def record_inputs(self, *paths: PathLike | None) -> None:
        """Hash files that have just been read. A pipe cannot be read twice, so it has no hash."""
        for path in (Path(path) for path in paths if path is not None):
            self.inputs[str(path.resolve())] = sha256(path) if path.is_file() else None

    def finish(self, files: Mapping[str, str | bytes], summary: Mapping[str, Any]) -> Run:
        """Write the files, and a summary that also says how the run was made."""
        whole = {
            "format": run_folder.FORMAT,
            "command": self.command,
            "seed": self.seed,
            **summary,
            "warnings": self.warnings,
            "finished": datetime.now(UTC).isoformat(timespec="seconds"),
            "seconds": round(time.monotonic() - self._started, 2),
            "versions": _versions(("numpy", "numba", "scipy", "pandas")),
            "inputs": self.inputs,
            "outputs": sorted(files),
        }
        run_folder.publish(self.folder, files, whole)
        return Run(self.folder, plain(whole))


@contextmanager
def start_run(
    command: str,
    out: PathLike | None,
    *,
    writes: Collection[str] = (),
    seed: int | None = None,
    overwrite: bool = False,
    resume: bool = False,
    deadline: Deadline | None = None,
    progress: Progress = no_progress,
) -> Iterator[OpenRun]:
    """Claim a folder for the files named in `writes`. Without `out`, a new one under runs/.

    Road times that are fetched during the run keep to `deadline`, and are reported to `progress`.
    """
    if seed is not None and not 0 <= seed < 2**63:
        raise InputError(f"--seed is {seed}. Give a whole number from 0 to 2^63 - 1.")
    place = None if out is None else Path(out)
    logger = logging.getLogger("planner")
    with run_folder.claim(command, place, writes, overwrite=overwrite, resume=resume) as folder:
        run = OpenRun(command, folder, seed)
        # Any handler silences Python's fallback, which is how a script sees warnings.
        unheard = [] if logger.hasHandlers() or not logging.lastResort else [logging.lastResort]
        for handler in (run, *unheard):
            logger.addHandler(handler)
        try:
            with fetching(deadline, progress):
                yield run
        finally:
            for handler in (run, *unheard):
                logger.removeHandler(handler)


def check_effort(jobs: int | None, time_limit: float | None) -> None:
    if jobs is not None and jobs < 1:
        raise InputError(f"--jobs is {jobs}. Give 1 or more, or leave it out to use every core.")
    if time_limit is not None and not 0 <= time_limit < math.inf:
        raise InputError(f"--time-limit is {time_limit}. Give a number of seconds, such as 60.")


def _versions(libraries: Iterable[str]) -> dict[str, str]:
    own = {"slot-planner": __version__, "python": platform.python_version()}
    return own | {name: metadata.version(name) for name in libraries}

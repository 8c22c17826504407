"""A run under way holds its folder, if it has one, and records how it was made."""

import hashlib
import logging
import math
import platform
import time
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

from planner import __version__
from planner.io.roads.cache import read_only
from planner.io.roads.fetching import fetching
from planner.io.runs import run_folder
from planner.io.runs.disk import plain, sha256
from planner.io.runs.result import PathLike, Run
from planner.io.runs.stored import Unwritten
from planner.io.tables import Frame, Several, Source
from planner.model.control import Deadline, Progress, no_progress
from planner.model.cut_short import stage_cut_short
from planner.model.errors import InputError


class OpenRun(logging.Handler):
    """A run under way collects the planner's warnings, so that the summary keeps them."""

    def __init__(self, command: str, folder: Path | None, seed: int | None) -> None:
        super().__init__(logging.WARNING)
        self.command, self.folder, self.seed = command, folder, seed
        self.inputs: dict[str, str | None] = {}
        self.warnings: list[str] = []
        self.cut_short: list[str] = []
        self._started = time.monotonic()

    def emit(self, record: logging.LogRecord) -> None:
        if record.getMessage() not in self.warnings:
            self.warnings.append(record.getMessage())
        if (stage := stage_cut_short(record)) and stage not in self.cut_short:
            self.cut_short.append(stage)

    def record_inputs(self, *sources: PathLike | Source | Unwritten | None) -> None:
        """Hash what has just been read. A pipe cannot be read twice, so it has no hash."""
        for source in filter(None, sources):
            if isinstance(source, Several):
                self.record_inputs(*source.files)
            elif isinstance(source, Frame | Unwritten):
                self.inputs[str(source)] = source.sha256
            else:
                path = Path(source)
                self.inputs[str(path.resolve())] = sha256(path) if path.is_file() else None

    def hash_of(self, source: Source) -> str | None:
        """Return a recorded input's hash. For several files, their order counts but not names."""
        if isinstance(source, Several):
            first, *rest = (self.hash_of(file) for file in source.files)
            return hashlib.sha256(repr([first, *rest]).encode()).hexdigest() if rest else first
        return self.inputs[str(source.resolve() if isinstance(source, Path) else source)]

    def finish(self, files: Mapping[str, str | bytes], summary: Mapping[str, Any]) -> Run:
        """Add how the files were made to the summary, and write both if there is a folder.

        A partial run never replaces a finished one. It is then returned with no folder.
        """
        whole = {
            "format": run_folder.FORMAT,
            "command": self.command,
            "seed": self.seed,
            **summary,
            "warnings": self.warnings,
            "cut_short": self.cut_short,
            "finished": datetime.now(UTC).isoformat(timespec="seconds"),
            "seconds": round(time.monotonic() - self._started, 2),
            "versions": _versions(("numpy", "numba", "scipy", "pandas")),
            "inputs": self.inputs,
            "outputs": sorted(files),
        }
        folder = self.folder
        if folder is not None and whole.get("partial") and run_folder.holds_finished_run(folder):
            folder = None
        if folder is not None:
            run_folder.publish(folder, files, whole)
        return Run(folder, plain(whole), dict(files))


@contextmanager
def start_run(
    command: str,
    out: PathLike | None,
    *,
    write: bool = True,
    writes: Collection[str] = (),
    seed: int | None = None,
    overwrite: bool = False,
    resume: bool = False,
    deadline: Deadline | None = None,
    progress: Progress = no_progress,
) -> Iterator[OpenRun]:
    """Claim a folder for the files named in `writes`: `out`, or else a new one under runs/.

    Road times that are fetched during the run keep to `deadline`, and are reported to `progress`.
    """
    if seed is not None and not 0 <= seed < 2**63:
        raise InputError(f"--seed is {seed}. Give a whole number from 0 to 2^63 - 1.")
    if not write and (out is not None or resume):
        needs = "resume=True" if resume else "out"
        raise InputError(f"write=False uses no folder, but {needs} needs one. Leave out either.")
    logger = logging.getLogger("planner")
    with ExitStack() as stack:
        folder = None
        if write:
            place = None if out is None else Path(out)
            folder = stack.enter_context(
                run_folder.claim(command, place, writes, overwrite=overwrite, resume=resume)
            )
        else:
            stack.enter_context(read_only())
        run = OpenRun(command, folder, seed)
        # Any handler silences Python's fallback, which is how a script sees warnings.
        unheard = [] if logger.hasHandlers() or not logging.lastResort else [logging.lastResort]
        for handler in (run, *unheard):
            logger.addHandler(handler)
            stack.callback(logger.removeHandler, handler)
        stack.enter_context(fetching(deadline, progress))
        yield run


def check_effort(jobs: int | None, time_limit: float | None) -> None:
    if jobs is not None and jobs < 1:
        raise InputError(f"--jobs is {jobs}. Give 1 or more, or leave it out to use every core.")
    if time_limit is not None and not 0 <= time_limit < math.inf:
        raise InputError(f"--time-limit is {time_limit}. Give a number of seconds, such as 60.")


def _versions(libraries: Iterable[str]) -> dict[str, str]:
    own = {"slot-planner": __version__, "python": platform.python_version()}
    return own | {name: metadata.version(name) for name in libraries}

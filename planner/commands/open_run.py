"""Open a stored run."""

from pathlib import Path

from planner.files.storage.run_folder import read_summary
from planner.runs.result import Run
from planner.runs.run import PathLike


def open_run(folder: PathLike) -> Run:
    """The `Run` of a folder that a command wrote. Its tables are read when they are asked for."""
    return Run(Path(folder), read_summary(Path(folder)))

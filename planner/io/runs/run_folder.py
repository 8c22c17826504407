"""A run's outputs appear in its folder together, and summary.json comes last."""

import itertools
import json
import shutil
import time
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from planner.io.runs.disk import json_text, locked, write_whole, writing
from planner.io.runs.swap import REPLACED, swap_in
from planner.model.errors import InputError, PlannerError

FORMAT = 1
SUMMARY = "summary.json"
CHECKPOINT = "checkpoint.json"
_STAGE = ".staged"


@contextmanager
def claim(
    command: str, out: Path | None, writes: Collection[str], *, overwrite: bool, resume: bool
) -> Iterator[Path]:
    """Make and lock the folder, or refuse it before any work is done."""
    fresh = out is None or not out.exists()
    folder = _new_folder(command) if out is None else out
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give --out a folder.")
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
    try:
        with locked(folder):
            _recover(folder)
            if not overwrite:
                refuse_to_replace(folder, writes, resume)
            yield folder
    finally:
        if fresh:
            with suppress(OSError):
                folder.rmdir()  # Succeeds only if the run left nothing.


def publish(folder: Path, files: Mapping[str, str | bytes], summary: Mapping[str, Any]) -> None:
    """Stage every file first, so that a full disk or a file in use leaves the folder as it was."""
    stage = folder / _STAGE
    try:
        with writing(folder):
            stage.mkdir()
        for name, content in {**files, SUMMARY: json_text(summary)}.items():
            write_whole(stage / name, content)
        _recover(folder)
    except BaseException:
        _recover(folder)
        raise


def read_summary(folder: Path) -> dict[str, Any]:
    path = folder / SUMMARY
    try:
        summary = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(
            f"Cannot read {path}: {error.strerror}. Name the folder of a run that has ended."
        ) from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is damaged ({error}). Run the command again.") from error
    if not isinstance(summary, dict) or "format" not in summary:
        raise InputError(f"{path} is not a planner's summary. Name the folder of a run.")
    if summary["format"] != FORMAT:
        raise InputError(
            f"{path} has format {summary['format']}, and this version reads format {FORMAT}. "
            "Upgrade slot-planner."
        )
    return summary


def earlier_summary(folder: Path) -> dict[str, Any]:
    """Read the summary of the folder's run. It is empty if there is none that can be read."""
    try:
        return read_summary(folder)
    except InputError:
        return {}


def holds_finished_run(folder: Path) -> bool:
    summary = earlier_summary(folder)
    return bool(summary) and not summary.get("partial")


def _new_folder(command: str) -> Path:
    stem = f"{command}-{time.strftime('%Y%m%d-%H%M%S')}"
    with writing(Path("runs")):
        Path("runs").mkdir(exist_ok=True)
        for number in itertools.count(1):
            folder = Path("runs", stem if number == 1 else f"{stem}-{number}")
            with suppress(FileExistsError):
                folder.mkdir()
                break
    return folder


def refuse_to_replace(folder: Path, writes: Collection[str], resume: bool = False) -> None:
    earlier = earlier_summary(folder)
    planned = earlier.get("command") in ("plan", "backtest")
    stopped = (folder / CHECKPOINT).exists() or (planned and earlier.get("partial"))
    if resume and (stopped or planned):
        return
    cure = "Give --out another folder, or add --overwrite to replace it."
    if stopped:
        raise InputError(f"{folder} holds an unfinished plan, which --resume goes on with. {cure}")
    if earlier:
        raise InputError(f"{folder} already holds a finished run. {cure}")
    for name in (*writes, SUMMARY):
        if (folder / name).exists():
            raise InputError(f"{folder / name} already exists. {cure}")


def _recover(folder: Path) -> None:
    """Move a complete stage into place, also one left by a killed run, and drop any other."""
    stage = folder / _STAGE
    with writing(folder):
        if (stage / SUMMARY).exists():
            try:
                _swap_run(stage, folder)
            except PlannerError:
                (stage / SUMMARY).unlink()  # First, as it is what marks the stage as complete.
                shutil.rmtree(stage, ignore_errors=True)
                raise
        shutil.rmtree(stage, ignore_errors=True)
        for draft in folder.glob(f".{CHECKPOINT}.*.part"):
            draft.unlink()


def _swap_run(stage: Path, folder: Path) -> None:
    """An old report must not stand beside a new schedule. Another command's files are kept."""
    new = earlier_summary(stage)
    old = earlier_summary(folder) or earlier_summary(stage / REPLACED)
    names = new.get("outputs", [])
    stale = []
    if old.get("command") == new.get("command"):
        stale = [
            path.name
            for path in (*folder.iterdir(), *stage.glob(f"{REPLACED}/*"))
            if path.name in old.get("outputs", ())
            and path.name not in names
            and str((folder / path.name).resolve()) not in new["inputs"]
        ]
    swap_in(stage, folder, [*names, SUMMARY], remove=[SUMMARY, *stale])

"""`plan --resume` looks for earlier work in its folder, and checks that it may go on from it."""

import hashlib
import logging
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from planner.io.runs.checkpoint import Identity, read_checkpoint, write_checkpoint
from planner.io.runs.result import Run
from planner.io.runs.run_folder import CHECKPOINT, earlier_summary
from planner.model.errors import InputError
from planner.model.search import SearchState

log = logging.getLogger("planner")

_PARTS = {
    "config": "the config",
    "data": "the data",
    "previous": "the --from schedule",
    "seed": "--seed",
    "max_changes": "--max-changes",
    "exact": "--exact",
    "week": "the week",
}


def digest(texts: Iterable[str | None]) -> str:
    return hashlib.sha256("\n".join(text or "" for text in texts).encode()).hexdigest()


def earlier_work(folder: Path, identity: Identity, overwrite: bool) -> SearchState | Run | None:
    """Give the state to go on from, or the run if it has finished, or `None` to start afresh."""
    try:
        return _find(folder, identity)
    except InputError:
        if not overwrite:
            raise
        log.info("%s holds another plan, which this one will replace.", folder)
        return None


def leave_resumable(folder: Path, identity: Identity) -> None:
    """Let a plan that was stopped beside a finished run be resumed, even if it took no step."""
    path, saved = folder / CHECKPOINT, None
    with suppress(InputError, FileNotFoundError):
        saved = read_checkpoint(path)[0]
    if saved != identity:
        write_checkpoint(path, identity, None)
    log.warning(
        "The plan was stopped, so %s keeps its finished run. "
        "To go on, run the same command with --resume.",
        folder,
    )


def _find(folder: Path, identity: Identity) -> SearchState | Run | None:
    if (folder / CHECKPOINT).exists():
        earlier, state = read_checkpoint(folder / CHECKPOINT)
        _require_same(folder, earlier, identity)
        if state is None:
            log.info("The plan was stopped before its first step, so the search starts afresh.")
            return None
        scoring = state.scoring and state.done == 1
        where = "in the final scoring" if scoring else f"at {state.done:.0%} of the search"
        log.info("Going on from the checkpoint, %s.", where)
        return state
    summary = earlier_summary(folder)
    if summary:
        _require_same(folder, summary.get("identity", {}), identity)
    if summary and not summary.get("partial"):
        log.info("%s has already finished. Nothing was changed.", folder)
        return Run(folder, summary)
    log.info("%s has no checkpoint, so the search starts afresh.", folder)
    return None


def _require_same(folder: Path, earlier: Identity, identity: Identity) -> None:
    changed = [name for key, name in _PARTS.items() if earlier.get(key) != identity.get(key)]
    if changed:
        raise InputError(
            f"Cannot resume {folder}: {' and '.join(changed)} changed since it began. "
            "Undo that, give --out another folder, or add --overwrite to start afresh."
        )

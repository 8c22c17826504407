"""`planner update` writes the new windows that are due, and logs them as sent."""

from contextlib import nullcontext
from dataclasses import asdict
from pathlib import Path
from typing import Any

from planner.io.runs.disk import locked
from planner.io.runs.earlier import promised_source
from planner.io.runs.result import PathLike, Run
from planner.io.runs.run import start_run
from planner.io.runs.run_folder import earlier_summary
from planner.io.tables import TableLike, table_source
from planner.io.trips import updates as files
from planner.jobs.promise.live_windows import NOTICE, LiveWindows
from planner.model.errors import InputError


def update_windows(
    run: PathLike | Run,
    progress: TableLike,
    *,
    now: float | str,
    notice: float = NOTICE,
    write: bool = True,
    out: PathLike | None = None,
    overwrite: bool = False,
) -> Run:
    """Write the updates that are due to updates.csv in `out`, and add them to the run's log.

    The log, the run's own updates.csv, keeps a second call from sending anything twice. With
    `write=False` it is read, but not added to.
    """
    promised, minute = promised_source(run), files.minutes_of(now, "--now")
    folder = promised if isinstance(promised, Path) else None
    if folder and not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Name that of a run that made promises.")
    if write and not folder:
        raise InputError(
            "These promises were not written, so they have no log of who has been told. "
            "Follow them with LiveWindows, or pass write=False."
        )
    if folder and out is not None and Path(out).resolve() == folder.resolve():
        raise InputError(
            f"--out is the promise run itself, whose {files.NAME} is the log of all updates. "
            "Give --out another folder, or leave it out."
        )
    # A job that runs every minute may reuse its folder: the log keeps all that it held.
    source = str(folder.resolve()) if folder else None
    overwrite = overwrite or (out is not None and earlier_summary(Path(out)).get("run") == source)
    with (
        locked(folder) if folder and write else nullcontext(),
        start_run("update", out, write=write, writes=(files.NAME,), overwrite=overwrite) as new,
    ):
        live, done = LiveWindows(run, notice=notice), table_source(progress, "progress")
        updates = live.update(done, now=minute)
        new.record_inputs(done)
        summary: dict[str, Any] = {
            "run": source,
            "now": minute,
            "notice": notice,
            "sent": len(updates),
        }
        summary["service_assumption"] = live.service_assumption
        summary["updates"] = [asdict(update) for update in updates]
        summary["unreported"] = [{"vehicle": v, "order_id": o} for v, o in live.unreported]
        finished = new.finish({files.NAME: files.updates_csv(updates)}, summary)
        # The log comes last: after a crash, an update is sent again rather than never.
        if folder and write:
            files.add_to_log(folder, updates)
        return finished

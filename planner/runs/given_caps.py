"""The caps that go with a schedule that the user brings."""

import logging
from pathlib import Path

from planner.files.schedules.caps_file import NAME, caps_path
from planner.files.storage.run_folder import earlier_summary
from planner.files.tables import Source, TableLike
from planner.problems.case import Case
from planner.runs.earlier import caps_source
from planner.runs.result import Run

log = logging.getLogger("planner")


def caps_to_score(
    caps: TableLike | Run | None, schedule: TableLike | Run, case: Case
) -> Source | None:
    """Those that are named, or else those of a plan's whole run, if the config asks for caps."""
    if caps is not None:
        return caps_path(caps_source(caps))
    if not case.problem.cap_kinds:
        return None
    summary = schedule.summary if isinstance(schedule, Run) else {}
    if isinstance(schedule, str | Path):
        summary = earlier_summary(Path(schedule))
    if NAME in summary.get("outputs", ()):
        return caps_path(caps_source(schedule))
    log.warning(
        "booking.caps is set, but the schedule is scored without caps. Name them with --caps."
    )
    return None

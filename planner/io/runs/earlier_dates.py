"""A plan's dated weeks go with its schedule, and a folder of weekly plans has a latest one."""

import datetime as dt
import logging
import re
from pathlib import Path

from planner.io.runs.earlier import schedule_source
from planner.io.runs.result import Run, output_text
from planner.io.runs.run_folder import earlier_summary
from planner.io.runs.run_tables import table_frame
from planner.io.schedules import dates_file
from planner.io.schedules.zone_files import beside
from planner.io.tables.source import Frame, Source, TableLike
from planner.model.dates import DatedSchedule, Dates, spoken
from planner.model.schedule import Schedule


def dated_schedule(given: TableLike | Run, standing: Schedule, dates: Dates) -> DatedSchedule:
    """Join the schedule that was read from `given` with the weeks that were planned for it."""
    planned: dict[dt.date, Schedule] = {}
    for source in dates_sources(given):
        planned |= dates_file.read_dates(source, standing.windows)
    return DatedSchedule(standing, dates, planned)


def dates_sources(given: TableLike | Run) -> list[Source]:
    return files_beside(given, dates_file.EARLIER, dates_file.NAME)


def files_beside(given: TableLike | Run, *names: str) -> list[Source]:
    """Find those that the schedule's run wrote, or that lie beside a schedule.csv with no run."""
    if isinstance(given, Run) and given.folder is None:
        texts = {name: output_text(given, name) for name in names}
        return [Frame(table_frame(text, name), name) for name, text in texts.items() if text]
    path = schedule_source(given)
    if not isinstance(path, Path) or not re.fullmatch(r"schedule(-\d+)?", path.stem):
        return []
    names = tuple(beside(f"{path.stem}.csv", name) for name in names)
    written = earlier_summary(path.parent).get("outputs", names)
    return [file for name in names if name in written and (file := path.with_name(name)).is_file()]


def plan_before(given: TableLike | Run | None, monday: dt.date) -> TableLike | Run | None:
    """A folder of runs stands for its latest finished plan of an earlier week, if it has one."""
    if not isinstance(given, str | Path):
        return given
    folder = Path(given)
    if not folder.is_dir() or (folder / "schedule.csv").exists() or earlier_summary(folder):
        return given
    plans = [
        (summary["week"]["monday"], summary["finished"], run)
        for run in folder.iterdir()
        if (summary := earlier_summary(run)).get("command") == "plan" and summary.get("week")
        if not summary["partial"] and summary["week"]["monday"] < str(monday)
    ]
    log = logging.getLogger("planner")
    if not plans:
        log.warning(
            f"{folder} has no plan of a week before {spoken(monday)}, so this is the first."
        )
        return None
    log.info(f"Starting from the latest plan in {folder}: {max(plans)[2].name}.")
    return max(plans)[2]

"""An earlier run, or what it made, can be the input of a later one."""

from pathlib import Path

from planner.io.runs.result import PathLike, Run, output_text
from planner.io.runs.run_tables import table_frame
from planner.io.runs.stored import Unwritten
from planner.io.schedules.schedule_file import schedule_path
from planner.io.tables import Frame, Source, TableLike, single_source
from planner.io.trips import live_state, travel_model
from planner.model.errors import InputError


def schedule_source(given: TableLike | Run, role: str = "schedule") -> Source:
    return schedule_path(_table(given, "schedule.csv", role))


def caps_source(given: TableLike | Run) -> Source:
    return _table(given, "caps.csv", "caps")


def routes_source(given: TableLike | Run) -> Source:
    source = _table(given, "routes.csv", "routes")
    return source / "routes.csv" if isinstance(source, Path) and source.is_dir() else source


def model_source(given: PathLike | Run) -> Path | Unwritten:
    if isinstance(given, Run):
        return _file(given, travel_model.NAME)
    return travel_model.travel_model_path(given)


def promised_source(given: PathLike | Run) -> Path | Unwritten:
    """Return the folder of a run that made promises, or its live.json if it was not written."""
    if not isinstance(given, Run):
        return Path(given)
    return _file(given, live_state.NAME) if given.folder is None else Path(given.folder)


def _table(given: TableLike | Run, name: str, role: str) -> Source:
    if not isinstance(given, Run):
        return single_source(given, role)
    file = _file(given, name)
    return file if isinstance(file, Path) else Frame(table_frame(file.text, file), role)


def _file(run: Run, name: str) -> Path | Unwritten:
    if run.folder is not None:
        return Path(run.folder, name)
    if (text := output_text(run, name)) is None:
        command = run.summary.get("command")
        raise InputError(f"This {command} run has no {name}. Give a run that made one.")
    return Unwritten(name, text)

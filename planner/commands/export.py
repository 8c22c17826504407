"""Write a schedule for other software."""

import datetime as dt
import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import yaml

from planner.files.exports.calendar import next_monday, schedule_ics
from planner.files.exports.checkout import checkout_json
from planner.files.exports.geojson import Places, schedule_geojson
from planner.files.exports.workbook import schedule_xlsx
from planner.files.schedules.outlines import read_outlines
from planner.files.schedules.schedule_file import read_schedule
from planner.files.storage.disk import writing
from planner.files.storage.run_folder import SUMMARY, read_summary
from planner.files.storage.stored import Unwritten
from planner.files.storage.swap import write_together
from planner.files.tables import Frame, Source, TableLike
from planner.model.clock import WEEKDAYS
from planner.model.errors import InputError
from planner.model.outlines import Outlines
from planner.model.schedule import Schedule
from planner.runs.earlier import schedule_source
from planner.runs.result import Run, output_text
from planner.runs.run import PathLike

FORMATS = ("xlsx", "ics", "geojson", "json")

log = logging.getLogger("planner")


def export_schedule(
    run: TableLike | Run,
    *,
    to: Sequence[str] = FORMATS,
    first_date: dt.date | None = None,
    time_zone: str | None = None,
    outlines: PathLike | None = None,
    name_property: str | None = None,
    out: PathLike | None = None,
    overwrite: bool = False,
) -> dict[str, Path]:
    """Write schedule.xlsx and the rest into `out`, or else beside the schedule.

    `run` is a plan, its folder, or a schedule. The calendar starts next Monday, in floating local
    time, unless `first_date` and `time_zone` say otherwise. Returns the file of each format.
    """
    formats, clock = _formats(to), _time_zone(time_zone)
    first_date = first_date or next_monday(dt.date.today())
    if not 1970 <= first_date.year <= 2200:
        raise InputError(f"--first-date is {first_date}. Give a date from 1970 to 2200.")
    origin = _origin(run)
    summary, made = origin.summary, origin.made
    schedule = read_schedule(origin.table, summary.get("centres"))
    used = {window.day for windows in schedule.windows.values() for window in windows}
    days = [day for day in WEEKDAYS if day in used or day in summary.get("days", ())]
    folder = origin.folder if out is None else Path(out)
    if folder is None:
        raise InputError("This schedule is in no folder. Name one for the exports with out.")
    writers: dict[str, Callable[[], bytes]] = {
        "xlsx": lambda: schedule_xlsx(schedule, days, made),
        "ics": lambda: schedule_ics(
            schedule, first_date, clock, made, _held(folder / "schedule.ics")
        ),
        "geojson": lambda: schedule_geojson(
            schedule, days, _places(origin, schedule, outlines, name_property)
        ).encode(),
        "json": lambda: checkout_json(schedule, time_zone).encode(),
    }
    paths = {name: folder / f"schedule.{name}" for name in formats}
    _write({path: writers[name]() for name, path in paths.items()}, folder, overwrite)
    return paths


def _held(path: Path) -> bytes:
    with writing(path):
        return path.read_bytes() if path.is_file() else b""


def _formats(to: Sequence[str]) -> list[str]:
    text = to if isinstance(to, str) else ",".join(to)
    names = [name.lstrip(".") for name in text.lower().replace(",", " ").split()]
    if not names or not set(names) <= set(FORMATS):
        raise InputError(f"--to is {text!r}. Give one or more of {','.join(FORMATS)}.")
    return names


def _time_zone(name: str | None) -> ZoneInfo | None:
    try:
        return None if name is None else ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(
            f"--time-zone is {name!r}, which is not known. Give a name from the tz database, "
            "such as America/Chicago or Europe/Amsterdam."
        ) from None


@dataclass(frozen=True)
class Origin:
    """A schedule, and what is known of the plan that it comes from."""

    table: Source
    folder: Path | None
    summary: Mapping[str, Any]
    config: Path | Unwritten | None
    made: dt.datetime
    """The schedule's own date, so that exporting it twice gives the same bytes."""


def _origin(run: TableLike | Run) -> Origin:
    table = schedule_source(run)
    if isinstance(table, Frame):
        if not isinstance(run, Run):
            today = dt.datetime.combine(dt.datetime.now(dt.UTC).date(), dt.time(), dt.UTC)
            return Origin(table, None, {}, None, today)
        config = Unwritten("config.yaml", output_text(run, "config.yaml") or "{}")
        made = dt.datetime.fromisoformat(run.summary["finished"])
        return Origin(table, None, run.summary, config, made)
    if not table.is_file():
        raise InputError(f"There is no {table}. Name the folder of a plan, or a schedule file.")
    folder, file = table.parent, table.with_name("config.yaml")
    summary = read_summary(folder) if (folder / SUMMARY).exists() else {}
    if summary.get("partial"):
        log.warning(f"The plan in {folder} was stopped early, and has not been scored.")
    made = dt.datetime.fromtimestamp(int(table.stat().st_mtime), dt.UTC)
    return Origin(table, folder, summary, file if file.is_file() else None, made)


def _places(
    origin: Origin,
    schedule: Schedule,
    outlines: PathLike | None,
    name_property: str | None,
) -> Places:
    summary = origin.summary
    centres = {zone: at for zone, at in summary.get("centres", {}).items() if at and None not in at}
    if not summary.get("geographic", True):
        log.warning(
            "GeoJSON holds longitude and latitude only, and this plan is in x and y. "
            "Its features have no geometry, and carry x and y as properties."
        )
        return Places(centres, geographic=False)
    if outlines is None:
        shapes = _configured_outlines(origin.config, name_property, schedule)
    else:
        shapes = read_outlines(Path(outlines), name_property, schedule.windows)
    if lost := [zone for zone in schedule.windows if zone not in centres and zone not in shapes]:
        log.warning(
            f"No place is known for {len(lost)} zone(s), such as {lost[0]}, so their features "
            "have no geometry. Give --outlines, or export from the folder of their plan."
        )
    return Places(centres, shapes)


def _configured_outlines(
    config: Path | Unwritten | None, name_property: str | None, schedule: Schedule
) -> Outlines:
    """Only one section is read, since the orders that the config names may be long gone."""
    if config is None:
        return {}
    text, folder = (
        (config.read_bytes(), config.parent) if isinstance(config, Path) else (config.text, Path())
    )
    try:
        section = yaml.safe_load(text).get("report") or {}
        path = section.get("outlines") and folder / section["outlines"]
    except (yaml.YAMLError, AttributeError, TypeError, ValueError) as error:
        raise InputError(f"{config} is damaged. Mend it, or give --outlines.") from error
    if path and path.is_file():
        return read_outlines(path, name_property or section.get("name_property"), schedule.windows)
    if path:
        log.warning(f"{path} is gone, so each zone is its centre. Name it again with --outlines.")
    return {}


def _write(files: Mapping[Path, bytes], folder: Path, overwrite: bool) -> None:
    """Check every file before the first is written: one that differs may hold someone's edits."""
    with writing(folder):
        for path, content in files.items():
            if not overwrite and path.exists() and path.read_bytes() != content:
                raise InputError(
                    f"{path} already exists, with other content. "
                    "Give --out another folder, or add --overwrite to replace it."
                )
        folder.mkdir(parents=True, exist_ok=True)
    write_together(folder, {path.name: content for path, content in files.items()})

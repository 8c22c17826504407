"""Write a schedule for other software."""

import datetime as dt
import logging
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import yaml

from planner.files.exports.calendar import next_monday, schedule_ics
from planner.files.exports.checkout import checkout_json
from planner.files.exports.geojson import Places, schedule_geojson
from planner.files.exports.workbook import schedule_xlsx
from planner.files.schedules.outlines import read_outlines
from planner.files.schedules.schedule_file import read_schedule, schedule_path
from planner.files.storage.disk import writing
from planner.files.storage.run_folder import SUMMARY, read_summary
from planner.files.storage.swap import write_together
from planner.model.clock import WEEKDAYS
from planner.model.errors import InputError
from planner.model.outlines import Outlines
from planner.model.schedule import Schedule
from planner.runs.run import PathLike

FORMATS = ("xlsx", "ics", "geojson", "json")

log = logging.getLogger("planner")


def export_schedule(
    run: PathLike,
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

    `run` is a plan's folder or a schedule file. The calendar starts next Monday, in floating local
    time, unless `first_date` and `time_zone` say otherwise. Returns the file of each format.
    """
    formats, clock = _formats(to), _time_zone(time_zone)
    first_date = first_date or next_monday(dt.date.today())
    if not 1970 <= first_date.year <= 2200:
        raise InputError(f"--first-date is {first_date}. Give a date from 1970 to 2200.")
    source, summary = _source(Path(run))
    schedule = read_schedule(source, summary.get("centres"))
    used = {window.day for windows in schedule.windows.values() for window in windows}
    days = [day for day in WEEKDAYS if day in used or day in summary.get("days", ())]
    # The schedule's own date, so that exporting it twice gives the same bytes.
    made = dt.datetime.fromtimestamp(int(source.stat().st_mtime), dt.UTC)
    folder = source.parent if out is None else Path(out)
    writers: dict[str, Callable[[], bytes]] = {
        "xlsx": lambda: schedule_xlsx(schedule, days, made),
        "ics": lambda: schedule_ics(
            schedule, first_date, clock, made, _held(folder / "schedule.ics")
        ),
        "geojson": lambda: schedule_geojson(
            schedule, days, _places(source.parent, summary, schedule, outlines, name_property)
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


def _source(run: Path) -> tuple[Path, dict[str, Any]]:
    """The schedule file, and the summary of the run that it lies in, if any."""
    source = schedule_path(run)
    if not source.is_file():
        raise InputError(f"There is no {source}. Name the folder of a plan, or a schedule file.")
    summary = read_summary(source.parent) if (source.parent / SUMMARY).exists() else {}
    if summary.get("partial"):
        log.warning(f"The plan in {source.parent} was stopped early, and has not been scored.")
    return source, summary


def _places(
    folder: Path,
    summary: Mapping[str, Any],
    schedule: Schedule,
    outlines: PathLike | None,
    name_property: str | None,
) -> Places:
    centres = {zone: at for zone, at in summary.get("centres", {}).items() if at and None not in at}
    if not summary.get("geographic", True):
        log.warning(
            "GeoJSON holds longitude and latitude only, and this plan is in x and y. "
            "Its features have no geometry, and carry x and y as properties."
        )
        return Places(centres, geographic=False)
    if outlines is None:
        shapes = _configured_outlines(folder / "config.yaml", name_property, schedule)
    else:
        shapes = read_outlines(Path(outlines), name_property, schedule.windows)
    if lost := [zone for zone in schedule.windows if zone not in centres and zone not in shapes]:
        log.warning(
            f"No place is known for {len(lost)} zone(s), such as {lost[0]}, so their features "
            "have no geometry. Give --outlines, or export from the folder of their plan."
        )
    return Places(centres, shapes)


def _configured_outlines(config: Path, name_property: str | None, schedule: Schedule) -> Outlines:
    """Only one section is read, since the orders that the config names may be long gone."""
    if not config.is_file():
        return {}
    try:
        section = yaml.safe_load(config.read_bytes()).get("report") or {}
        path = section.get("outlines") and config.parent / section["outlines"]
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

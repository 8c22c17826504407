"""Write a schedule for other software."""

import datetime as dt
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from planner.io.config.days import build_days
from planner.io.config.load import ConfigLike, load_config
from planner.io.config.schema import Config
from planner.io.runs.disk import writing
from planner.io.runs.earlier import caps_source
from planner.io.runs.earlier_dates import dated_schedule, files_beside
from planner.io.runs.earlier_zones import zones_for
from planner.io.runs.result import PathLike, Run
from planner.io.runs.stored_day import day_run, read_day
from planner.io.runs.swap import write_together
from planner.io.schedules import roster_file
from planner.io.schedules.caps_file import read_caps
from planner.io.schedules.schedule_file import read_schedule
from planner.io.schedules.zone_files import zone_files
from planner.io.tables import TableLike
from planner.jobs.export import day
from planner.jobs.export.calendar import next_monday, schedule_ics
from planner.jobs.export.checkout import checkout_json
from planner.jobs.export.geojson import schedule_geojson
from planner.jobs.export.origin import (
    calendar_config,
    caps_beside,
    origin_of,
    require_fit_caps,
    zone_places,
    zone_postcodes,
)
from planner.jobs.export.postcodes import postcode_lists, postcodes_text
from planner.jobs.export.rows import special_dates
from planner.jobs.export.slots import cutoff, slot_dates_csv, slots_csv
from planner.jobs.export.workbook import schedule_xlsx
from planner.model.booking_system import BOOKING_SYSTEMS, BookingSystem
from planner.model.calendar import in_order
from planner.model.clock import hhmm
from planner.model.dates import Dates
from planner.model.errors import InputError

FORMATS = ("xlsx", "ics", "geojson", "json")
_NAMES = {name: f"schedule.{name}" for name in FORMATS} | {
    "slots": "slots.csv",
    "postcodes": "zone-postcodes.txt",
}
_SLOT_DATES = "slot-dates.csv"


def export_schedule(
    run: TableLike | Run,
    *,
    to: Sequence[str] = FORMATS,
    config: ConfigLike | None = None,
    caps: TableLike | None = None,
    booking_system: str | None = None,
    first_date: dt.date | None = None,
    time_zone: str | None = None,
    outlines: PathLike | None = None,
    name_property: str | None = None,
    out: PathLike | None = None,
    overwrite: bool = False,
) -> dict[str, Path]:
    """Write schedule.xlsx and the rest into `out`, or else beside the schedule.

    `run` is a plan, its folder, or a schedule. The calendar starts with the plan's week, or else
    next Monday, in floating local time, unless `first_date` and `time_zone` say otherwise.
    `config`, for its calendar and cut-off, `caps` and `booking_system` replace the plan's own.
    Returns the file of each format.

    A `route` or `promise` run gives stops.csv, drivers.html and, with promises, messages.csv.
    """
    if routed := day_run(run):
        return _export_day(routed, to, first_date, out, overwrite)
    formats, clock = _formats(to), _time_zone(time_zone)
    origin = origin_of(run)
    if not first_date and (week := origin.summary.get("week")):
        first_date = dt.date.fromisoformat(week["monday"])
    first_date = first_date or next_monday(dt.date.today())
    if not 1970 <= first_date.year <= 2200:
        raise InputError(f"--first-date is {first_date}. Give a date from 1970 to 2200.")
    summary, made = origin.summary, origin.made
    system = origin.booking_system if booking_system is None else _system(booking_system)
    if "slots" in formats and caps is None:
        require_fit_caps(origin, system)
    schedule = replace(read_schedule(origin.table, summary.get("centres")), read_for=system)
    if source := caps_beside(run, origin) if caps is None else caps_source(caps):
        schedule = replace(schedule, caps=read_caps(source, schedule))
    for file in files_beside(run, roster_file.NAME) if summary.get("chooses_roster", True) else ():
        schedule = replace(schedule, roster=roster_file.read_roster(file))
    settings = calendar_config(origin) if config is None else load_config(config)
    dated = dated_schedule(run, schedule, settings.dates if settings else Dates())
    dates, cutoffs = special_dates(dated, first_date), summary.get("cutoffs", {})
    if settings:
        notice, time = settings.customers.model.notice, settings.booking.cutoff
        cutoffs = {d.name: cutoff(d.name, notice, d.opens, time) for d in build_days(settings)}
    areas = zones_for(run)
    used = {window.day for windows in schedule.windows.values() for window in windows}
    days = in_order({*used, *summary.get("days", ())})
    folder = origin.folder if out is None else Path(out)
    if folder is None:
        raise InputError("This schedule is in no folder. Name one for the exports with out.")
    postcodes: dict[str, str] = {}
    if {"slots", "postcodes"} & set(formats):
        prefixes = bool(summary.get("zone_prefix"))
        postcodes = postcode_lists(zone_postcodes(origin, schedule, areas), system, prefixes)
    writers: dict[str, Callable[[], bytes]] = {
        "xlsx": lambda: schedule_xlsx(dated, dates, days, made),
        "ics": lambda: schedule_ics(
            dated, dates, first_date, clock, made, _held(folder / "schedule.ics")
        ),
        "geojson": lambda: schedule_geojson(
            schedule, days, zone_places(origin, schedule, outlines, name_property, areas)
        ).encode(),
        "json": lambda: checkout_json(dated, time_zone, dates, _cutoff(settings)).encode(),
        "slots": lambda: slots_csv(dated, postcodes, cutoffs, first_date).encode(),
        "postcodes": lambda: postcodes_text(postcodes).encode(),
    }
    paths = {name: folder / _NAMES[name] for name in formats}
    files = {path: writers[name]() for name, path in paths.items()}
    # An earlier export's dates must not outlive it, so that file is emptied if there are none.
    if "slots" in formats and (dates or (folder / _SLOT_DATES).exists()):
        paths["slot-dates"] = folder / _SLOT_DATES
        files[folder / _SLOT_DATES] = slot_dates_csv(dates, postcodes).encode()
    if folder != origin.folder:  # Designed zones are only numbers without their outlines.
        files |= {folder / name: text.encode() for name, text in zone_files(areas).items()}
    _write(files, folder, overwrite)
    return paths


def _export_day(
    run: Run, to: Sequence[str], date: dt.date | None, out: PathLike | None, overwrite: bool
) -> dict[str, Path]:
    stored, folder = read_day(run), run.folder if out is None else Path(out)
    if folder is None:
        raise InputError("This run is in no folder. Name one for the exports with out.")
    writers = {"stops": day.stops_csv, "drivers": day.drivers_html}
    writers |= {"messages": day.messages_csv} if stored.promised else {}
    names = list(writers) if to is FORMATS else _formats(to, writers)
    if not date and stored.summary.get("date"):
        date = dt.date.fromisoformat(stored.summary["date"])
    paths = {name: folder / day.NAMES[name] for name in names}
    _write({paths[name]: writers[name](stored, date).encode() for name in names}, folder, overwrite)
    return paths


def _cutoff(config: Config | None) -> dict[str, object] | None:
    if config is None or config.booking.cutoff is None:
        return None
    return {"days_before": config.customers.model.notice, "time": hhmm(config.booking.cutoff)}


def _held(path: Path) -> bytes:
    with writing(path):
        return path.read_bytes() if path.is_file() else b""


def _formats(to: Sequence[str], known: Collection[str] = _NAMES) -> list[str]:
    text = to if isinstance(to, str) else ",".join(to)
    names = [name.lstrip(".") for name in text.lower().replace(",", " ").split()]
    if not names or not set(names) <= set(known):
        raise InputError(f"--to is {text!r}. Give one or more of {','.join(known)}.")
    return names


def _system(name: str) -> BookingSystem | None:
    if name.lower() not in (*BOOKING_SYSTEMS, "none"):
        known = ", ".join(BOOKING_SYSTEMS)
        raise InputError(f"--booking-system is {name!r}. Give {known} or none.")
    return BOOKING_SYSTEMS.get(name.lower())


def _time_zone(name: str | None) -> ZoneInfo | None:
    try:
        return None if name is None else ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(
            f"--time-zone is {name!r}, which is not known. Give a name from the tz database, "
            "such as America/Chicago or Europe/Amsterdam."
        ) from None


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

"""An export takes its date, days, caps and places from the plan behind the schedule."""

import datetime as dt
import logging
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from planner.io.config.load import load_config
from planner.io.config.schema import Config
from planner.io.config.yaml_text import parse_yaml
from planner.io.runs.earlier import caps_source, schedule_source
from planner.io.runs.result import PathLike, Run, output_text
from planner.io.runs.run_folder import SUMMARY, read_summary
from planner.io.runs.stored import Unwritten
from planner.io.schedules.caps_file import NAME as CAPS_FILE
from planner.io.schedules.outlines import read_outlines
from planner.io.schedules.zone_files import beside
from planner.io.tables import Source, TableLike
from planner.io.tables.decoding import read_text
from planner.jobs.export.geojson import Places
from planner.model.booking_system import BOOKING_SYSTEMS, BookingSystem
from planner.model.errors import InputError
from planner.model.outlines import Outlines
from planner.model.schedule import Schedule
from planner.solvers.demand.zones.areas import ZoneAreas

log = logging.getLogger("planner")


@dataclass(frozen=True)
class Origin:
    table: Source
    folder: Path | None
    summary: Mapping[str, Any]
    config: Path | Unwritten | None
    made: dt.datetime
    """Exports carry the schedule's own date, so that exporting twice gives the same bytes."""

    @property
    def booking_system(self) -> BookingSystem | None:
        return BOOKING_SYSTEMS.get(self.summary.get("booking_system", ""))


def origin_of(run: TableLike | Run) -> Origin:
    table = schedule_source(run)
    if not isinstance(table, Path):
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
        lacks = " It has no caps yet." if _lacks_caps(summary) else ""
        log.warning(f"The plan in {folder} was stopped early, and has not been scored.{lacks}")
    made = dt.datetime.fromtimestamp(int(table.stat().st_mtime), dt.UTC)
    return Origin(table, folder, summary, file if file.is_file() else None, made)


def caps_beside(run: TableLike | Run, origin: Origin) -> Source | None:
    """Find the caps that the plan wrote for this schedule, or a caps.csv beside it alone."""
    if not isinstance(origin.table, Path):
        return caps_source(run) if isinstance(run, Run) and run.caps is not None else None
    path = origin.table.with_name(beside(origin.table.name, CAPS_FILE))
    return (
        path if path.is_file() and path.name in origin.summary.get("outputs", [path.name]) else None
    )


def calendar_config(origin: Origin) -> Config | None:
    """Read the config beside the schedule, if it has a calendar or a cut-off to follow."""
    source = origin.config
    if source is None:
        return None
    text = read_text(source) if isinstance(source, Path) else source.text
    if not re.search(r"\b(calendar|cutoff)[\"']?\s*:", re.sub(r"#.*", "", text)):
        return None
    return load_config(source if isinstance(source, Path) else parse_yaml(text, source.name).data)


def require_fit_caps(origin: Origin, system: BookingSystem | None) -> None:
    """Refuse to fill a booking system's slots with a plan's caps that are missing or unfit."""
    summary, plan = origin.summary, f"The plan in {origin.folder}" if origin.folder else "This plan"
    caps, own = summary.get("caps"), origin.booking_system
    if _lacks_caps(summary):
        raise InputError(
            f"{plan} was stopped before its caps were chosen, so slots.csv would have none. "
            "Finish it with plan --resume, or give --caps."
        )
    if not caps or system == own:
        return
    overlaps = any(each and each.counts_overlaps for each in (system, own))
    if overlaps or any(cap["zone"] is None for cap in caps):
        name = system.name if system else "none"
        raise InputError(
            f"{plan} has caps that would not hold as planned with --booking-system {name}. "
            f"Plan new ones with --set booking.system={name} --from RUN --max-changes 0, "
            "or give --caps."
        )


def _lacks_caps(summary: Mapping[str, Any]) -> bool:
    """An older summary does not say whether caps were wanted, so they may have been."""
    wanted = summary.get("wants_caps", True)
    return bool(summary.get("partial") and wanted and not summary.get("caps"))


def zone_postcodes(
    origin: Origin, schedule: Schedule, areas: ZoneAreas | None
) -> dict[str, list[str]]:
    if areas is None:
        named = origin.summary.get("zones_are_postcodes", True)
        return {zone: [zone] if named else [] for zone in schedule.windows}
    grouped: dict[str, list[str]] = {zone: [] for zone in schedule.windows}
    for postcode, zone in areas.postcodes.items():
        if zone in grouped:
            grouped[zone].append(postcode)
    return grouped


def zone_places(
    origin: Origin,
    schedule: Schedule,
    outlines: PathLike | None,
    name_property: str | None,
    areas: ZoneAreas | None,
) -> Places:
    summary = origin.summary
    centres = {zone: at for zone, at in summary.get("centres", {}).items() if at and None not in at}
    if not summary.get("geographic", True):
        log.warning(
            "GeoJSON holds longitude and latitude only, and this plan is in x and y. "
            "Its features have no geometry, and carry x and y as properties."
        )
        return Places(centres, geographic=False)
    if outlines is None and areas:
        shapes = areas.outlines
    elif outlines is None:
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
    """Read only the config's outlines, since the orders that it names may be long gone."""
    if config is None:
        return {}
    text, folder = (
        (config.read_bytes(), config.parent) if isinstance(config, Path) else (config.text, Path())
    )
    try:
        blocks = yaml.safe_load(text)
        section, zoning = blocks.get("report") or {}, (blocks.get("demand") or {}).get("zoning")
        if not section.get("outlines") and isinstance(zoning, dict):
            section = zoning
        path = section.get("outlines") and folder / section["outlines"]
    except (yaml.YAMLError, AttributeError, TypeError, ValueError) as error:
        raise InputError(f"{config} is damaged. Mend it, or give --outlines.") from error
    if path and path.is_file():
        return read_outlines(path, name_property or section.get("name_property"), schedule.windows)
    if path:
        log.warning(f"{path} is gone, so each zone is its centre. Name it again with --outlines.")
    return {}

"""Designed zones go with their schedule, so that they stay the same from week to week."""

from pathlib import Path

import pandas as pd

from planner.io.config.parts import OrderSettings
from planner.io.runs.result import Run
from planner.io.runs.run_folder import earlier_summary
from planner.io.schedules.schedule_file import schedule_path
from planner.io.schedules.zone_files import POSTCODES, ZONES, beside, zone_areas
from planner.io.tables import TableLike
from planner.io.tables.decoding import read_text
from planner.model.errors import InputError
from planner.solvers.demand.zones.areas import ZoneAreas


def zones_for(
    schedule: TableLike | Run | None, settings: OrderSettings | None = None
) -> ZoneAreas | None:
    """Return None if there is no schedule, or if its zones were not designed."""
    if schedule is None:
        return None
    designs = bool(settings and settings.demand.zoning and settings.demand.zoning.design)
    table = schedule.schedule if isinstance(schedule, Run) else schedule
    source: object = "the schedule"
    if table is None or isinstance(table, pd.DataFrame):
        files = table.attrs if table is not None else {}
    else:
        source = path = Path(str(schedule_path(Path(table))))
        # A zones.geojson that no plan wrote may be the user's own outlines, for the report.
        written = earlier_summary(path.parent).get("outputs", ())
        near = {name: path.with_name(beside(path.name, name)) for name in (ZONES, POSTCODES)}
        files = {
            name: read_text(file)
            for name, file in near.items()
            if file.is_file() and (designs or file.name in written)
        }
    if ZONES in files:
        return zone_areas(files, source)
    if settings and designs:
        raise InputError(
            f"{settings.path} has designed zones, but {source} comes with no {ZONES}, so its zones "
            f"are not known. Name the folder of its plan, or keep {ZONES} and any {POSTCODES} "
            "beside it."
        )
    return None

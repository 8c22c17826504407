"""Give a config whose fleet is a range the vehicles that a plan chose."""

import datetime as dt
import logging
from collections.abc import Mapping

from planner.io.config.calendar import CalendarConfig
from planner.io.config.schema import Config
from planner.io.runs.earlier_dates import files_beside
from planner.io.runs.result import Run
from planner.io.schedules import roster_file
from planner.io.tables.source import TableLike
from planner.model.dates import date_in
from planner.model.errors import InputError
from planner.model.fleet import Roster
from planner.model.listing import some

log = logging.getLogger("planner")


def roster_for(config: Config, schedule: TableLike | Run | None) -> Roster:
    """Read the roster beside a schedule. Where the config gives a number, that stands."""
    if schedule is None or not (ranges := config.ranges):
        return {}
    for source in files_beside(schedule, roster_file.NAME):
        given = roster_file.read_roster(source, list(config.fleet.kinds))
        own = {key: count for key, count in given.items() if key in ranges}
        if outside := [
            " ".join(key).strip()
            for key, count in own.items()
            if count < ranges[key].min or count > (ranges[key].max or count)
        ]:
            log.warning(f"{source.name} lies outside the fleet's range on {some(outside)}.")
        return own
    return {}


def dated_rosters(config: Config, schedule: TableLike | Run | None) -> Mapping[dt.date, Roster]:
    if schedule is None or not config.ranges:
        return {}
    sources, types = files_beside(schedule, roster_file.DATED), list(config.fleet.kinds)
    return roster_file.read_dated_rosters(sources[0], types) if sources else {}


def rostered(config: Config, schedule: TableLike | Run | None) -> Config:
    """Give the config in which every day has its number of vehicles, for routes and bookings."""
    if not (ranges := config.ranges):
        return config
    block = config.calendar or CalendarConfig()
    dates: dict[str, dict[str, int]] = {}
    for monday, roster in dated_rosters(config, schedule).items():
        for day, kind in roster.keys() & ranges.keys():
            if not config.dates.why_closed(date := date_in(monday, day)):
                dates.setdefault(str(date), {})[kind] = roster[day, kind]
    if dates:
        calendar = block.model_copy(update={"vehicles": dates | (block.vehicles or {})})
        config = config.model_copy(update={"calendar": calendar})
    config = config.with_vehicles(roster_for(config, schedule))
    if any(count.max is None for count in config.ranges.values()):
        raise InputError(
            f"{config.path}: fleet: the vehicles are a range with no max, and there is no roster. "
            "Give a plan's folder as the schedule, or give a max."
        )
    if config.ranges:
        log.warning(
            "The vehicles are a range, and no roster says how many, so the most are used. "
            "Give a plan's folder as the schedule."
        )
    return config

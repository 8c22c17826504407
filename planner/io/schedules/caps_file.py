"""caps.csv has one row for each cap. A row with no zone caps the whole day."""

import logging
import math
from collections.abc import Sequence
from pathlib import Path

from planner.io.config.values import parse_weekday
from planner.io.tables import Column, Source, Table, csv_text, read_table, single_source
from planner.model.booking_system import BookingSystem
from planner.model.calendar import in_week, week_of
from planner.model.clock import hhmm
from planner.model.listing import some
from planner.model.schedule import Cap, Schedule
from planner.solvers.demand.zone_names import match_zones

NAME = "caps.csv"
_COLUMNS = (
    Column("day"),
    Column("zone", required=False, blank=True),
    Column("start", "clock", required=False, blank=True),
    Column("cap", "number", least=0, aliases=("limit", "max orders", "capacity")),
    Column("week", "number", required=False, blank=True, least=1),
)


def caps_path(source: Source | str) -> Source:
    """A run's folder stands for the caps in it."""
    path = single_source(source)
    return path / NAME if isinstance(path, Path) and path.is_dir() else path


def read_caps(source: Source | str, schedule: Schedule) -> tuple[Cap, ...]:
    """Each cap must be for a day or a window that the schedule has.

    Those that the schedule's booking system would ignore are left out, with a warning.
    """
    table = read_table(caps_path(source), _COLUMNS, empty=True)
    given = table.get("zone", "")
    named = list(dict.fromkeys(filter(None, given)))
    zones = dict(zip(named, match_zones(named, schedule.windows), strict=True))
    caps: dict[tuple[str, str | None, float | None], Cap] = {}
    for index, (zone, start) in enumerate(zip(given, table.get("start", math.nan), strict=True)):
        for cap in _caps(table, index, zones.get(zone), start, schedule):
            if caps.setdefault((cap.day, cap.zone, cap.start), cap) != cap:
                raise table.error(index, "an earlier row has another cap for the same. Keep one.")
    found = tuple(caps.values())
    return _held(found, schedule.read_for, table.path) if schedule.read_for else found


def caps_csv(caps: Sequence[Cap]) -> str:
    weeks = [week_of(cap.day) + 1 for cap in caps]
    return csv_text(
        {
            "day": [in_week(cap.day, 0) for cap in caps],
            "zone": [cap.zone for cap in caps],
            "start": [None if cap.start is None else hhmm(cap.start) for cap in caps],
            "cap": [cap.orders for cap in caps],
            **({"week": weeks} if max(weeks, default=1) > 1 else {}),
        }
    )


def _held(caps: Sequence[Cap], system: BookingSystem, path: Source) -> tuple[Cap, ...]:
    log, windows = logging.getLogger("planner"), [cap for cap in caps if cap.zone is not None]
    if days := [cap.day for cap in caps if cap.zone is None]:
        log.warning(
            f"{path.name}: {system.title} cannot cap a whole day, so the caps on {some(days)} are "
            f"left out. Plan with booking.system: {system.name} for caps that it can hold."
        )
    if low := [cap for cap in windows if cap.orders < system.least_cap]:
        named = some(low, text=lambda cap: f"zone {cap.zone} on {cap.day}")
        log.warning(
            f"{path.name}: {system.title} reads a cap of 0 as no cap, so there is none for "
            f"{named}. To close a window, remove it from the schedule."
        )
    return tuple(cap for cap in windows if cap.orders >= system.least_cap)


def _caps(
    table: Table, index: int, zone: str | None, start: float, schedule: Schedule
) -> list[Cap]:
    """A row with no week holds in every week of the cycle."""
    try:
        day, orders = parse_weekday(table["day"][index]), float(table["cap"][index])
    except ValueError as fault:
        raise table.error(index, f"{fault}.") from None
    if orders % 1:
        raise table.error(index, f"a cap of {orders:g} is not a count. Give a whole number.")
    weeks = list(range(schedule.weeks))
    if "week" in table and not math.isnan(week := table["week"][index]):
        if week - 1 not in weeks:
            said = f"week is {week:g}, and the schedule repeats after {len(weeks)}"
            raise table.error(index, f"{said}. Correct it, or empty it for every week.")
        weeks = [int(week) - 1]
    if zone is None:
        if not math.isnan(start):
            raise table.error(
                index, "a row with no zone caps the whole day. Name the zone, or empty the start."
            )
        return [Cap(in_week(day, week), int(orders)) for week in weeks]
    if zone not in schedule.windows:
        raise table.error(index, f"the schedule has no zone {zone}. Correct or remove the row.")
    windows = [window for window in schedule.windows[zone] if window.day == day]
    near = [w for w in windows if math.isnan(start) or abs(w.start - start) < 0.5]
    meant = [(week, w.start) for week in weeks for w in near if w.falls_in(week)]
    if not meant or len(dict(meant)) < len(meant):
        offered = ", ".join(map(str, schedule.windows[zone]))
        raise table.error(
            index, f"zone {zone} has {offered}. Give the day and the start of one of those."
        )
    return [Cap(in_week(day, week), int(orders), zone, start) for week, start in meant]

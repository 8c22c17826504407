"""caps.csv has one row for each cap. A row with no zone caps the whole day."""

import logging
import math
from collections.abc import Sequence
from pathlib import Path

from planner.io.config.values import parse_weekday
from planner.io.tables import Column, Source, Table, csv_text, read_table, single_source
from planner.model.booking_system import BookingSystem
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
        cap = _cap(table, index, zones.get(zone), start, schedule)
        if caps.setdefault((cap.day, cap.zone, cap.start), cap) != cap:
            raise table.error(index, "an earlier row has another cap for the same. Keep one.")
    found = tuple(caps.values())
    return _held(found, schedule.read_for, table.path) if schedule.read_for else found


def caps_csv(caps: Sequence[Cap]) -> str:
    return csv_text(
        {
            "day": [cap.day for cap in caps],
            "zone": [cap.zone for cap in caps],
            "start": [None if cap.start is None else hhmm(cap.start) for cap in caps],
            "cap": [cap.orders for cap in caps],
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


def _cap(table: Table, index: int, zone: str | None, start: float, schedule: Schedule) -> Cap:
    try:
        day, orders = parse_weekday(table["day"][index]), float(table["cap"][index])
    except ValueError as fault:
        raise table.error(index, f"{fault}.") from None
    if orders % 1:
        raise table.error(index, f"a cap of {orders:g} is not a count. Give a whole number.")
    if zone is None:
        if not math.isnan(start):
            raise table.error(
                index, "a row with no zone caps the whole day. Name the zone, or empty the start."
            )
        return Cap(day, int(orders))
    if zone not in schedule.windows:
        raise table.error(index, f"the schedule has no zone {zone}. Correct or remove the row.")
    windows = [window for window in schedule.windows[zone] if window.day == day]
    meant = [w for w in windows if math.isnan(start) or abs(w.start - start) < 0.5]
    if len(meant) != 1:
        offered = ", ".join(map(str, schedule.windows[zone]))
        raise table.error(
            index, f"zone {zone} has {offered}. Give the day and the start of one of those."
        )
    return Cap(day, int(orders), zone, meant[0].start)

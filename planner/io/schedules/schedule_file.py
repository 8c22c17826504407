"""schedule.csv has one row for each window of each zone."""

import logging
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from planner.io.config.values import parse_weekday
from planner.io.schedules import turns
from planner.io.schedules.timetable_sheet import read_windows
from planner.io.tables import (
    Column,
    Source,
    Table,
    csv_text,
    deciding,
    single_source,
)
from planner.model.calendar import DAY_MINUTES, day_number
from planner.model.clock import hhmm, window_end
from planner.model.limits import MAX_WINDOWS_A_DAY, MAX_ZONES, check_limit
from planner.model.schedule import Schedule, Window
from planner.solvers.demand.zone_names import match_zones, merge_note, merge_spellings

_COLUMNS = (Column("zone"), Column("day"), Column("start", "clock"), Column("end", "clock"))
_OUTCOMES = {
    deciding.WEEK: "A cycle needs `week`, as 1, 2, odd or even, and `every`.",
    deciding.DATE: "Every window is offered on each date of its weekday.",
    deciding.SWITCH: "Every row is offered: remove those that are not to be.",
    deciding.LIMIT: "Caps on orders go in caps.csv.",
    deciding.PICKUP: "Every window is for deliveries.",
    deciding.STOP_TYPE: "Every window is for deliveries.",
    deciding.PRIORITY: "All zones and windows count alike.",
    deciding.VEHICLE: "Any vehicle may serve any zone.",
}


def schedule_path(source: Source | str) -> Source:
    """A run's folder stands for the schedule in it."""
    path = single_source(source)
    return path / "schedule.csv" if isinstance(path, Path) and path.is_dir() else path


def read_schedule(
    path: Source | str, zones: Iterable[str] | None = None, closes: float = math.inf
) -> Schedule:
    """Read a schedule, or the one in a run folder. Names take the spelling that `zones` has.

    A window may run past midnight only if the depot then `closes` after midnight too.
    """
    path = schedule_path(path)
    table = read_windows(path, (*_COLUMNS, *turns.COLUMNS))
    cycles, unread = turns.turns(table)
    names = merge_spellings(Counter(table["zone"]))
    if zones is not None:
        names = dict(zip(names, match_zones(names.values(), zones), strict=True))
    check_limit(path, "zones", len(set(names.values())), MAX_ZONES, "Is it a schedule?")
    for note in filter(
        None, [merge_note(names), *deciding.deciding_notes([*table.unread, *unread], _OUTCOMES)]
    ):
        logging.getLogger("planner").warning(f"{path.name}: {note}")
    windows: dict[str, set[Window]] = {}
    for index, spelling in enumerate(table["zone"]):
        zone = names[spelling]
        if not zone:
            raise table.error(index, f"{spelling!r} is not a zone. Name one, or remove the row.")
        try:
            day = parse_weekday(table["day"][index])
        except ValueError as fault:
            raise table.error(index, f"{fault}.") from None
        week, every = cycles[index]
        window = replace(row_window(table, index, zone, day), week=week, every=every)
        if closes <= DAY_MINUTES < window.end:
            raise table.error(
                index,
                f"the window {window} of zone {zone} crosses midnight, when the depot is closed. "
                "End it by 24:00, or set depot.closes to the next morning.",
            )
        if window not in windows.setdefault(zone, set()):
            check_room(table, index, zone, window, windows[zone])
            windows[zone].add(window)
    return Schedule({zone: tuple(sorted(own, key=in_cycle)) for zone, own in windows.items()})


def schedule_csv(schedule: Schedule) -> str:
    rows = [(zone, window) for zone, windows in schedule.windows.items() for window in windows]
    return csv_text(
        {
            "zone": [zone for zone, _ in rows],
            "day": [window.day for _, window in rows],
            "start": [hhmm(window.start) for _, window in rows],
            "end": [hhmm(window.end) for _, window in rows],
            **turn_columns([window for _, window in rows]),
        }
    )


def turn_columns(windows: Sequence[Window]) -> dict[str, list[str]]:
    """Give the columns `week` and `every`, which only a cycle has."""
    if all(window.every == 1 for window in windows):
        return {}
    return {
        "week": [str(window.week) if window.every > 1 else "" for window in windows],
        "every": [str(window.every) for window in windows],
    }


def in_cycle(window: Window) -> tuple[int, int, float, int]:
    return window.week, day_number(window.day), window.start, window.every


def check_room(table: Table, index: int, zone: str, window: Window, others: set[Window]) -> None:
    that_day = sorted((other for other in others if other.shares_a_day(window)), key=in_cycle)
    if other := next(filter(window.overlaps, that_day), None):
        raise table.error(
            index,
            f"zone {zone} has both {other} and {window}, which overlap. "
            "Move or remove one: a window may start as another ends.",
        )
    if len(that_day) == MAX_WINDOWS_A_DAY:
        raise table.error(
            index,
            f"zone {zone} has {MAX_WINDOWS_A_DAY + 1} or more windows on {window.day}, which is "
            f"over the limit of {MAX_WINDOWS_A_DAY}. Join some, or remove them.",
        )


def row_window(table: Table, index: int, zone: str, day: str) -> Window:
    # A spreadsheet keeps times as fractions of a day, and shows 24:00 as 00:00.
    start, end = (round(float(table[name][index]) * 60) / 60 for name in ("start", "end"))
    window = Window(day, start, window_end(start, end))
    if not 0 <= window.start < window.end < 2 * DAY_MINUTES:
        raise table.error(
            index,
            f"the window {window} of zone {zone} does not end after it starts. "
            "Use the 24-hour clock, and write a time after midnight as 26:00.",
        )
    return window

"""Find which of its zone's windows each of a day's orders was booked for."""

import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from planner.io.schedules.by_day import windows_by_day
from planner.io.tables import Source
from planner.model.clock import hhmm
from planner.model.errors import InputError
from planner.model.listing import some
from planner.model.schedule import Schedule, Window
from planner.solvers.demand.zone_names import blank_missing, match_zones

log = logging.getLogger("planner")


@dataclass(frozen=True)
class _Own:
    """An order's own window is infinite at an end that it leaves open."""

    earliest: float
    latest: float
    start_only: bool

    def among(self, offered: Sequence[Window]) -> list[Window]:
        """List those of one day's windows that the order could mean."""
        starting = [window for window in offered if window.start == self.earliest]
        if self.start_only or (starting and math.isinf(self.latest)):
            return starting
        ending = [window for window in offered if window.end == self.latest]
        if ending and math.isinf(self.earliest):
            return ending
        met = [w for w in offered if self.earliest <= w.end and w.start <= self.latest]
        if len(offered) == 1:
            return met
        if self.earliest == self.latest:  # Where two windows touch, either gives the same time.
            return met[:1]
        # 11:00-14:00 does not mean the window that ends at 11:00.
        return [w for w in met if self.earliest < w.end and w.start < self.latest]

    def __str__(self) -> str:
        if math.isinf(self.earliest):
            return f"until {hhmm(self.latest)}"
        start = hhmm(self.earliest)
        return f"from {start}" if math.isinf(self.latest) else f"{start}-{hhmm(self.latest)}"


def book(path: Source, rows: pd.DataFrame, schedule: Schedule, day: str) -> pd.DataFrame:
    """Cut each order's window to its zone's, or give the reason why it has none."""
    zones = blank_missing(rows["zone"], schedule.windows)
    rows = rows.assign(zone=match_zones(zones, schedule.windows))
    weeks = {zone: windows_by_day(windows) for zone, windows in schedule.windows.items()}
    orders = rows.to_dict("records")
    outside, unclear = 0, []
    for order in (order for order in orders if not order["reason"]):
        zone, week = order["zone"], weeks.get(order["zone"], {})
        own = _Own(order["earliest"], order["latest"], order["start_only"])
        meant = own.among(week.get(day, ()))
        if not week and zone in weeks:
            order["reason"] = f"zone {zone} is not offered in this week"
            outside += 1
        elif not meant:
            order["reason"] = _no_window(zone, own, week, day)
            outside += 1
        elif len(meant) > 1:
            fault = _which_window(zone, own, week[day])
            unclear.append((order["file_index"], order["row_name"], fault))
        else:
            order["earliest"] = max(own.earliest, meant[0].start)
            order["latest"] = min(own.latest, meant[0].end)
    if unclear:
        (_, row, fault), *rest = sorted(unclear)
        more = f" The same goes for row {some([row for _, row, _ in rest])}." if rest else ""
        raise InputError(f"{path}, row {row}: {fault}{more}")
    if outside:
        log.warning(f"{outside} of {len(orders)} orders have no window on {day} in the schedule.")
    return pd.DataFrame(orders, columns=rows.columns)


def refuse_start_only(path: Source, rows: pd.DataFrame) -> None:
    """Refuse a slot that gives only a start, since only a schedule knows when it ends."""
    for order in rows[rows["start_only"]].nsmallest(1, "file_index").itertuples():
        raise InputError(
            f"{path}, row {order.row_name}: its slot gives only a start, {hhmm(order.earliest)}. "
            "Write one window, such as 09:00-11:00, or add the --schedule that has its end."
        )


def _no_window(zone: str, own: _Own, week: dict[str, list[Window]], day: str) -> str:
    if not zone:
        return "it has no zone, so the schedule gives it no window"
    if not week:
        return f"zone {zone} is not in the schedule"
    if day not in week:
        return f"zone {zone} is not offered on {day}, only on {' and '.join(week)}"
    offered = f"{day} {_hours(week[day])}"
    if own.start_only:
        return f"its slot starts at {hhmm(own.earliest)}, but zone {zone} is offered {offered}"
    which = "that" if len(week[day]) == 1 else "those"
    return f"its own window, {own}, misses {which} of zone {zone}, {offered}"


def _which_window(zone: str, own: _Own, offered: Sequence[Window]) -> str:
    silent = math.isinf(own.earliest) and math.isinf(own.latest)
    fault = "the order names none" if silent else f"the order's own, {own}, meets more than one"
    return (
        f"zone {zone} has {len(offered)} windows on {offered[0].day}, {_hours(offered)}, and "
        f"{fault}. Give the one that was booked in a slot column, as {offered[-1].hours} or "
        f"{hhmm(offered[-1].start)}."
    )


def _hours(windows: Sequence[Window]) -> str:
    *first, last = (window.hours for window in windows)
    return f"{', '.join(first)} and {last}" if first else last

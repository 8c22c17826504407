"""Decide which weeks of a history are learnt from, and which orders count in them."""

import numpy as np

from planner.model.arrays import Bools, Floats, Ints
from planner.model.calendar import WEEK_DAYS
from planner.solvers.demand.weeks import Weeks, first_days, whole_weeks

_FEW_WEEKS = 4


def learning_weeks(day: Ints, first: int, last: int, shares: Floats, notes: list[str]) -> Weeks:
    weeks = whole_weeks(day, first, last, shares)
    if not len(weeks.starts):
        weeks = first_days(day, first, last)
    count, days = len(weeks.starts), last - first + 1
    if days < WEEK_DAYS:
        notes.append(
            f"the orders span only {days} day(s), and were taken as one week's. If a week "
            "has more, set demand.scale. Several months of orders give a sounder plan."
        )
    elif count < _FEW_WEEKS:
        notes.append(
            f"there {'is only 1 week' if count == 1 else f'are only {count} weeks'} to learn "
            "from, too few to show how volume varies. Several months give a sounder plan."
        )
    if weeks.in_breaks:
        notes.append(f"left out {weeks.in_breaks} weeks in long breaks with no orders.")
    if empty := count - len(np.unique(weeks.week[weeks.week >= 0])):
        notes.append(f"{empty} of {count} weeks have no orders, and count as quiet weeks.")
    return weeks


def with_every_zone(day: Ints, zone: Ints, weeks: Weeks, in_span: Bools, notes: list[str]) -> Ints:
    """Give each order's week. A zone seen only in a part week joins the nearest, for a window."""
    week = weeks.week.copy()
    outside = in_span & (week < 0)
    rescued = outside & ~np.isin(zone, zone[week >= 0])
    week[rescued] = np.where(day[rescued] < weeks.starts[0], 0, len(weeks.starts) - 1)
    left_out = day[outside & ~rescued]
    parts = {"start": left_out < weeks.starts[0], "end": left_out >= weeks.starts[0]}
    counts = [f"{part.sum():,} at the {side}" for side, part in parts.items() if part.any()]
    if counts:
        notes.append(
            f"{len(left_out):,} order(s) in part weeks ({', '.join(counts)}) "
            "do not count towards the weekly volume."
        )
    return week

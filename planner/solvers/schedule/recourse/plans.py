"""A plan is a schedule as the array that kernels read: zones by days by the windows of a day.

A day's windows are in order of time, and the blanks come last.
"""

from collections import Counter

import numpy as np

from planner.model.arrays import Bools, Records
from planner.model.problem import Problem
from planner.model.schedule import Schedule, Window
from planner.solvers.engine.compiled import inlined, inner

WINDOW = np.dtype([("start", "f8"), ("end", "f8"), ("stream", "i8")])
"""A day's first `stream` is the random stream of the zone's orders: see `common_random_numbers`."""

BLANK = -1.0


def blank_plan(problem: Problem, per_day: int = 1) -> Records:
    shape = len(problem.zones), len(problem.days), max(per_day, problem.per_day)
    plan = np.zeros(shape, dtype=WINDOW)
    plan["start"] = plan["end"] = BLANK
    return plan


def to_plan(problem: Problem, schedule: Schedule) -> Records:
    """Zones that the problem lacks are left out, as are windows on days that it lacks."""
    days, weeks = {day.name: index for index, day in enumerate(problem.days)}, problem.days.weeks
    counts = Counter(
        (zone, day)
        for zone, own in schedule.windows.items()
        for w in own
        for day in w.days_in(weeks)
    )
    plan = blank_plan(problem, max(counts.values(), default=1))
    for row, zone in zip(plan, problem.zones, strict=True):
        filled = dict.fromkeys(days, 0)
        for window in sorted(schedule.windows.get(zone.name, ()), key=lambda w: w.start):
            for day in filter(days.__contains__, window.days_in(weeks)):
                row[days[day], filled[day]] = window.start, window.end, 0
                filled[day] += 1
    return plan


def to_schedule(problem: Problem, plan: Records) -> Schedule:
    """The plan must repeat as the zones' rules say."""
    week = [day.name for day in problem.days[: problem.days.week_days]]
    return Schedule(
        {
            zone.name: tuple(
                Window(week[day % len(week)], start, end, day // len(week) + 1, zone.every)
                for day, windows in enumerate(row[: zone.every * len(week)])
                for start, end, _ in windows
                if end != BLANK
            )
            for zone, row in zip(problem.zones, plan.tolist(), strict=True)
        }
    )


def repeated(problem: Problem, zone: int, row: Records) -> Records:
    """Give a zone's row in which the first week with a window comes round at the zone's turn."""
    weeks, every = row.reshape(problem.days.weeks, -1, row.shape[1]), problem.zones[zone].every
    first = int((weeks["end"] != BLANK).any(axis=(1, 2)).argmax())
    found = np.empty_like(weeks)
    found[:] = BLANK, BLANK, 0
    found[first % every :: every] = weeks[first]
    return found.reshape(row.shape)


def visited(plan: Records) -> Bools:
    """Mark the visits, as zones by days."""
    return np.asarray(plan["end"][..., 0] != BLANK)


@inlined
def days_of(plan: Records, zone: int) -> int:
    """Give the zone's days, as a bit for each."""
    days = 0
    for day in range(plan.shape[1]):
        days |= int(plan[zone, day, 0].end != BLANK) << day
    return days


@inlined
def window_count(plan: Records, zone: int, day: int) -> int:
    count = 0
    for number in range(plan.shape[2]):
        count += plan[zone, day, number].end != BLANK
    return count


@inlined
def differs(plan: Records, other: Records, zone: int) -> bool:
    for day in range(plan.shape[1]):
        for number in range(plan.shape[2]):
            one, two = plan[zone, day, number], other[zone, day, number]
            if one.start != two.start or one.end != two.end:
                return True
    return False


@inner
def copy_plan(source: Records, target: Records) -> None:
    for zone in range(len(source)):
        for day in range(source.shape[1]):
            for number in range(source.shape[2]):
                target[zone, day, number] = source[zone, day, number]

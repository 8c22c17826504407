"""A schedule as the array that kernels read: zones by days, with a window or a blank in each."""

import numpy as np

from planner.compiled import inlined, inner
from planner.model.arrays import Records
from planner.model.problem import Problem
from planner.model.schedule import Schedule, Window

WINDOW = np.dtype([("start", "f8"), ("end", "f8"), ("stream", "i8")])
"""`stream` numbers the random stream of the zone's customers: see `common_random_numbers`."""

BLANK = -1.0


def blank_plan(problem: Problem) -> Records:
    plan = np.zeros((len(problem.zones), len(problem.days)), dtype=WINDOW)
    plan["start"] = plan["end"] = BLANK
    return plan


def to_plan(problem: Problem, schedule: Schedule) -> Records:
    """Zones that the problem lacks are left out, as are windows on days that it lacks."""
    plan = blank_plan(problem)
    days = {day.name: index for index, day in enumerate(problem.days)}
    for row, zone in zip(plan, problem.zones, strict=True):
        for window in schedule.windows.get(zone.name, ()):
            if window.day in days:
                row[days[window.day]] = window.start, window.end, 0
    return plan


def to_schedule(problem: Problem, plan: Records) -> Schedule:
    return Schedule(
        {
            zone.name: tuple(
                Window(day.name, start, end)
                for day, (start, end, _) in zip(problem.days, row, strict=True)
                if end != BLANK
            )
            for zone, row in zip(problem.zones, plan.tolist(), strict=True)
        }
    )


@inlined
def days_of(plan: Records, zone: int) -> int:
    """The zone's days, as a bit for each."""
    days = 0
    for day in range(plan.shape[1]):
        days |= int(plan[zone, day].end != BLANK) << day
    return days


@inlined
def days_changed(plan: Records, other: Records, zone: int) -> int:
    """The days that must be routed again. With a new set of days, all its customers choose anew."""
    days, other_days = days_of(plan, zone), days_of(other, zone)
    if days != other_days:
        return days | other_days
    changed = 0
    for day in range(plan.shape[1]):
        one, two = plan[zone, day], other[zone, day]
        changed |= int(one.start != two.start or one.end != two.end) << day
    return changed


@inner
def copy_plan(source: Records, target: Records) -> None:
    for zone in range(len(source)):
        for day in range(source.shape[1]):
            target[zone, day] = source[zone, day]

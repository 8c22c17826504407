"""Starting from last week's schedule."""

from dataclasses import dataclass

import numpy as np

from planner.model.arrays import Bools, Records
from planner.model.problem import Problem
from planner.model.schedule import Schedule
from planner.schedule.recourse.plans import BLANK, to_plan
from planner.schedule.search.choices import Choices, choices
from planner.schedule.search.start import first_plan


@dataclass(frozen=True, eq=False)
class ChangeLimit:
    """A plan that obeys the rules, from which at most `max_changes` `counted` zones may differ."""

    plan: Records
    counted: Bools
    max_changes: int


def change_limit(
    problem: Problem, previous: Schedule, seed: int, max_changes: int | None
) -> ChangeLimit:
    """New zones take their windows from the constructed start, and are free.

    A zone whose windows break the rules gets the nearest that do not, and uses up a change.
    """
    options, start = choices(problem), first_plan(problem, seed)
    plan, counted, mended = to_plan(problem, previous), np.ones(len(start), dtype=bool), 0
    for index, zone in enumerate(problem.zones):
        windows = previous.windows.get(zone.name, ())
        days = frozenset(window.day for window in windows)
        if (
            zone.name in previous.windows
            and days in zone.day_sets
            and set(windows) <= set(zone.candidates)
        ):
            continue
        counted[index] = False
        mended += zone.name in previous.windows
        plan[index] = _nearest_allowed(options, index, plan[index]) if windows else start[index]
    limit = len(plan) if max_changes is None else max(0, max_changes - mended)
    return ChangeLimit(plan, counted, limit)


def within_limit(options: Choices, held: ChangeLimit | None) -> Choices:
    if held is None:
        return options
    return options._replace(previous=held.plan, counted=held.counted, max_changes=held.max_changes)


def _nearest_allowed(options: Choices, zone: int, row: Records) -> Records:
    had = sum(1 << day for day, window in enumerate(row) if window["end"] != BLANK)
    days = min(np.flatnonzero(options.allowed[zone]).tolist(), key=lambda s: (s ^ had).bit_count())
    middles, mended = row["start"] + row["end"], row.copy()
    for day in range(len(row)):
        windows = options.windows[zone, day, : options.counts[zone, day]]
        wanted = middles[day] if had >> day & 1 else middles.max()
        if days >> day & 1:
            mended[day] = windows[np.abs(windows["start"] + windows["end"] - wanted).argmin()]
        else:
            mended[day] = BLANK, BLANK, 0
    return mended

"""Start from last week's schedule."""

from dataclasses import dataclass, replace

import numpy as np

from planner.model.arrays import Bools, Records
from planner.model.problem import Problem
from planner.model.schedule import Schedule
from planner.solvers.schedule.recourse.plans import BLANK, to_plan, visited
from planner.solvers.schedule.rules.zones import violations
from planner.solvers.schedule.search.choices import Choices, choices
from planner.solvers.schedule.search.further_windows import add_windows
from planner.solvers.schedule.search.start import first_plan


@dataclass(frozen=True, eq=False)
class ChangeLimit:
    """The plan obeys the rules, and at most `max_changes` `counted` zones may differ from it."""

    plan: Records
    counted: Bools
    max_changes: int

    @property
    def binds(self) -> bool:
        return self.max_changes < len(self.plan)


def change_limit(
    problem: Problem, previous: Schedule, seed: int, max_changes: int | None
) -> ChangeLimit:
    """New zones take their windows from the constructed start, and are free.

    A zone whose windows break the rules gets the nearest that do not, and uses up a change.
    """
    options, start = choices(problem), first_plan(problem, seed)
    given, counted, mended = to_plan(problem, previous), np.ones(len(start), dtype=bool), 0
    plan = given[:, :, : start.shape[2]].copy()
    for index, zone in enumerate(problem.zones):
        if not violations(replace(problem, zones=(zone,)), previous):
            continue
        counted[index] = False
        mended += zone.name in previous.windows
        if previous.windows.get(zone.name):
            plan[index] = _nearest_allowed(options, index, plan[index])
            add_windows(problem, index, plan[index], fill=False)
        else:
            plan[index] = start[index]
    limit = len(plan) if max_changes is None else max(0, max_changes - mended)
    return ChangeLimit(plan, counted, limit)


def within_limit(options: Choices, held: ChangeLimit | None) -> Choices:
    """Give the choices for one task, with scratch space of its own."""
    own = options._replace(loads=options.loads.copy(), moved=options.moved.copy())
    if held is None:
        return own
    return own._replace(previous=held.plan, counted=held.counted, max_changes=held.max_changes)


def _nearest_allowed(options: Choices, zone: int, row: Records) -> Records:
    had = sum(1 << day for day in np.flatnonzero(visited(row)).tolist())
    days = min(options.sets[options.allowed[zone]].tolist(), key=lambda s: (s ^ had).bit_count())
    middles, mended = row["start"] + row["end"], row.copy()
    mended[:] = BLANK, BLANK, 0
    for day in (day for day in range(len(row)) if days >> day & 1):
        windows = options.windows[zone, day, : options.counts[zone, day]]
        wanted = middles[day, row["end"][day] != BLANK] if had >> day & 1 else [middles.max()]
        for number, time in enumerate(wanted):
            mended[day, number] = windows[np.abs(windows["start"] + windows["end"] - time).argmin()]
    return mended

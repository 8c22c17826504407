"""Lay out what each zone may be given, as the arrays that moves read."""

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Bools, Floats, Ints, Records
from planner.model.problem import Problem
from planner.solvers.demand.behaviour import day_shares
from planner.solvers.engine.compiled import inlined
from planner.solvers.schedule.recourse.plans import WINDOW, blank_plan, differs
from planner.solvers.schedule.recourse.prepared import once_for_each_problem, prepared
from planner.solvers.schedule.search.parameters import SEARCH
from planner.solvers.schedule.surrogate.town import geography, nearest_zones


class Choices(NamedTuple):
    windows: Records
    """Windows are zones by days by candidates, in order of time."""
    counts: Ints
    allowed: Bools
    """The flags are zones by sets of days, and a set has a bit for each day."""
    per_day: Ints
    fixed: Ints
    """It counts the fixed windows as zones by days. They are then the only candidates."""
    least_windows: Ints
    odds: Ints
    """Each kind of move has its odds, which are 0 if this problem has no use for it."""
    work: Floats
    shares: Floats
    """A zone's orders fall in these shares, whatever its hours: day sets by behaviours by days."""
    capacity: Floats
    """Each day has this share of the fleet's hours."""
    loads: Floats
    """Each task needs its own copy of this scratch space, which is behaviours by days."""
    neighbours: Ints
    """Each zone lists its nearest zones, the nearest first."""
    chance: Floats
    """A move starts at each zone with this cumulative chance."""
    moved: Ints
    """This scratch space holds the zones of the last move, in entries 1 to `moved[0]`."""
    previous: Records
    """At most `max_changes` of the `counted` zones may differ from this plan."""
    counted: Bools
    max_changes: int


@once_for_each_problem
def choices(problem: Problem) -> Choices:
    """Give the choices with no previous plan, so that every zone is free to change."""
    place = geography(problem)
    days = {day.name: index for index, day in enumerate(problem.days)}
    by_day: list[list[list[tuple[float, float, int]]]] = [[[] for _ in days] for _ in problem.zones]
    allowed = np.zeros((len(by_day), 2 ** len(days)), dtype=bool)
    fixed = np.zeros((len(by_day), len(days)), dtype=np.int64)
    for index, zone in enumerate(problem.zones):
        for window in zone.candidates:
            by_day[index][days[window.day]].append((window.start, window.end, 0))
        for window in zone.fixed:
            fixed[index, days[window.day]] += 1
        allowed[index, [sum(1 << days[name] for name in names) for names in zone.day_sets]] = True
    counts = np.array([[len(options) for options in row] for row in by_day])
    windows = np.zeros((*counts.shape, max(1, counts.max())), dtype=WINDOW)
    for (index, day), count in np.ndenumerate(counts):
        windows[index, day, :count] = sorted(by_day[index][day])
    near = nearest_zones(place.centres, SEARCH.neighbours + 1)
    weights = np.sqrt(place.work)
    hours = np.array([sum(v.closes - v.opens for v in day.vehicles) for day in problem.days]) + 1e-9
    impatient, several = any(problem.customers.impatience), problem.per_day > 1
    further = impatient * SEARCH.pattern_odds, several * SEARCH.window_odds
    return Choices(
        windows=windows,
        counts=counts,
        allowed=allowed,
        per_day=np.array([zone.per_day for zone in problem.zones]),
        fixed=fixed,
        least_windows=np.array([zone.least_windows for zone in problem.zones]),
        odds=np.array([*SEARCH.move_odds, *further]),
        work=place.work,
        shares=day_shares(prepared(problem).logit, day_sets(len(days)).astype(float)),
        capacity=hours / hours.sum(),
        loads=np.zeros((len(problem.customers.impatience), len(days))),
        neighbours=near[:, min(1, len(near) - 1) :].copy(),
        chance=weights.cumsum() / weights.sum(),
        moved=np.zeros(len(by_day) + 3, dtype=np.int64),
        previous=blank_plan(problem),
        counted=np.zeros(len(by_day), dtype=bool),
        max_changes=len(by_day),
    )


def day_sets(days: int) -> Bools:
    """Give a row for each set of days, in the order of their bits."""
    return np.asarray(np.arange(2**days)[:, None] >> np.arange(days) & 1, dtype=bool)


@inlined
def is_change(options: Choices, plan: Records, zone: int) -> bool:
    return bool(options.counted[zone]) and differs(plan, options.previous, zone)

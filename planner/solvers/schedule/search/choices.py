"""Lay out what each zone may be given, as the arrays that moves read."""

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Bools, Floats, Ints, Records
from planner.model.problem import Problem
from planner.solvers.demand.behaviour import day_shares
from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.schedule.recourse.plans import WINDOW, blank_plan, differs, visited
from planner.solvers.schedule.recourse.prepared import once_for_each_problem, prepared
from planner.solvers.schedule.search.parameters import SEARCH
from planner.solvers.schedule.surrogate.town import geography, nearest_zones


class Choices(NamedTuple):
    windows: Records
    """Windows are zones by days by candidates, in order of time."""
    counts: Ints
    sets: Ints
    """The sets of days have a bit for each day, and rise. With one week, every set is here."""
    allowed: Bools
    """The flags are zones by `sets`."""
    period: Ints
    """Each zone's windows come round after so many of the problem's days."""
    per_day: Ints
    fixed: Ints
    """It counts the fixed windows as zones by days. They are then the only candidates."""
    least_windows: Ints
    odds: Ints
    """Each kind of move has its odds, which are 0 if this problem has no use for it."""
    work: Floats
    shares: Floats
    """A zone's orders fall in these shares, whatever its hours: `sets` by behaviours by days."""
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
    days, weeks = {day.name: at for at, day in enumerate(problem.days.over(1))}, problem.days.weeks
    by_day: list[list[list[tuple[float, float, int]]]] = [[[] for _ in days] for _ in problem.zones]
    everies = {zone.every for zone in problem.zones}
    turns = [turn for every in everies for turn in _turns(every, len(days), weeks)]
    sets = np.unique(np.outer(turns, np.arange(2 ** len(days))))
    allowed = np.zeros((len(by_day), len(sets)), dtype=bool)
    fixed = np.zeros((len(by_day), len(days)), dtype=np.int64)
    for index, zone in enumerate(problem.zones):
        for window in zone.candidates:
            by_day[index][days[window.day]].append((window.start, window.end, 0))
        for window in zone.fixed:
            fixed[index, days[window.day]] += 1
        own = [sum(1 << days[name] for name in names) for names in zone.day_sets]
        turns = _turns(zone.every, len(days), weeks)
        turns = [turns[zone.week - 1]] if zone.week else turns
        allowed[index, np.searchsorted(sets, np.outer(turns, own))] = True
    counts = np.array([[len(options) for options in row] for row in by_day])
    windows = np.zeros((*counts.shape, max(1, counts.max())), dtype=WINDOW)
    for (index, day), count in np.ndenumerate(counts):
        windows[index, day, :count] = sorted(by_day[index][day])
    windows, counts, fixed = (np.hstack([each] * weeks) for each in (windows, counts, fixed))
    near = nearest_zones(place.centres, SEARCH.neighbours + 1)
    weights = np.sqrt(place.work)
    hours = np.array([sum(v.closes - v.opens for v in day.vehicles) for day in problem.days]) + 1e-9
    impatient, several = any(problem.customers.impatience), problem.per_day > 1
    further = impatient * SEARCH.pattern_odds, several * SEARCH.window_odds
    return Choices(
        windows=windows,
        counts=counts,
        sets=sets,
        allowed=allowed,
        period=np.array([zone.every * len(days) for zone in problem.zones]),
        per_day=np.array([zone.per_day for zone in problem.zones]),
        fixed=fixed,
        least_windows=np.array(
            [zone.least_windows * weeks // zone.every for zone in problem.zones]
        ),
        odds=np.array([*SEARCH.move_odds, *further]),
        work=place.work,
        shares=day_shares(prepared(problem).logit, days_in(sets, len(problem.days)).astype(float)),
        capacity=hours / hours.sum(),
        loads=np.zeros((len(problem.customers.impatience), len(problem.days))),
        neighbours=near[:, min(1, len(near) - 1) :].copy(),
        chance=weights.cumsum() / weights.sum(),
        moved=np.zeros(len(by_day) + 3, dtype=np.int64),
        previous=blank_plan(problem),
        counted=np.zeros(len(by_day), dtype=bool),
        max_changes=len(by_day),
    )


def _turns(every: int, days: int, weeks: int) -> list[int]:
    """Give for each week of `every` the factor that spreads one week's bits over the cycle."""
    return [sum(1 << days * week for week in range(first, weeks, every)) for first in range(every)]


def days_in(sets: Ints, days: int) -> Bools:
    """Give a row of flags for each set of days."""
    return np.asarray(sets[:, None] >> np.arange(days) & 1, dtype=bool)


def sets_of(options: Choices, plan: Records) -> Ints:
    """Locate each zone's days among the sets. The plan must keep the rules."""
    return np.asarray(
        np.searchsorted(options.sets, visited(plan) @ (1 << np.arange(plan.shape[1])))
    )


@inner
def set_number(options: Choices, days: int) -> int:
    """Locate those days among the sets, or else a set beside them."""
    low, high = 0, len(options.sets) - 1
    if days <= high and options.sets[days] == days:
        return days
    while low < high:
        half = (low + high) // 2
        low, high = (half + 1, high) if options.sets[half] < days else (low, half)
    return low


@inlined
def is_change(options: Choices, plan: Records, zone: int) -> bool:
    return bool(options.counted[zone]) and differs(plan, options.previous, zone)

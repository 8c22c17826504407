"""Fit the standing schedule to one week's closed dates and fleets, and leave the rest alone."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from planner.model.calendar import WEEK_DAYS, Calendar, day_number
from planner.model.control import Deadline, Progress, no_progress
from planner.model.evaluation import Evaluation
from planner.model.problem import Problem, Zone
from planner.model.schedule import Schedule, Window
from planner.model.search import Outcome, SearchSettings
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule import saa
from planner.solvers.schedule.recourse.evaluation import evaluate
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.rules.candidates import most_apart

_EFFORT = 0.4
"""Few windows are open to change, so the search gets this share of the usual work."""


@dataclass(frozen=True)
class StandIns:
    """A zone may be given these windows for one week, if possible `min_gap` days apart."""

    windows: tuple[Window, ...]
    min_gap: int


def week_problem(
    problem: Problem, usual: Schedule, days: Calendar, promotion: float, settled: Collection[str]
) -> Problem:
    """Give one week of the cycle, on its own days. In its turn, a zone brings all its orders.

    The calendar has `settled` the vehicles of some days, and the others may be chosen afresh.
    """
    week = problem.over(1)
    demand = replace(week.demand, scale=week.demand.scale * promotion)
    if problem.days.weeks > 1:
        due = [zone.every * bool(usual.windows.get(zone.name)) for zone in problem.zones]
        shares = prepared(problem).week.share * due
        if shares.any():
            demand = replace(
                demand, scale=demand.scale * shares.sum(), shares=shares / shares.sum()
            )
    ranges = tuple(each for each in week.ranges if each.day not in settled)
    return replace(week, days=days, demand=demand, ranges=ranges)


def fit_week(
    ordinary: Calendar,
    week: Problem,
    usual: Schedule,
    stand_ins: Sequence[StandIns],
    settings: SearchSettings,
    *,
    seed: int,
    workers: Workers,
    deadline: Deadline,
    progress: Progress = no_progress,
) -> Outcome:
    """Give the zones of a closed day other days, and score the week.

    On a day with fewer vehicles, as large a share of the zones may move, where that gains clearly.
    """
    lost = {
        day.name: len(set(before.vehicles) - set(day.vehicles)) / len(before.vehicles)
        for before, day in zip(ordinary, week.days, strict=True)
        if before.vehicles
    }
    closed = {day.name for day in week.days if not day.vehicles}
    short = {name for name, share in lost.items() if share and name not in closed}
    own = [usual.windows.get(zone.name, ()) for zone in week.zones]
    zones = tuple(
        _zone(zone, windows, spare, closed, short)
        for zone, windows, spare in zip(week.zones, own, stand_ins, strict=True)
    )
    moved = any(window.day in closed | short for windows in own for window in windows)
    recapped = week.ranges or (week.cap_kinds and week.days != ordinary)
    if not (moved or recapped) or not any(zone.candidates for zone in zones):
        kept = usual.on_days([day.name for day in week.days.open_days])
        [found] = evaluate(
            [(week, kept)],
            settings,
            seed=seed,
            workers=workers,
            deadline=deadline,
            progress=progress,
        )
        return Outcome(kept, with_cycle_waits(week, found))
    standing = {
        zone.name: windows
        for zone, windows in zip(zones, own, strict=True)
        if not any(window.day in closed for window in windows)
    }
    visits = [day for windows in own for day in {window.day for window in windows}]
    outcome = saa.solve(
        replace(week, zones=zones),
        replace(settings, method="race", effort=_EFFORT * settings.effort),
        seed=seed,
        workers=workers,
        deadline=deadline,
        previous=Schedule(standing, roster=usual.roster) if short else None,
        max_changes=sum(math.ceil(lost[day] * visits.count(day)) for day in short),
        progress=progress,
    )
    scored = outcome.evaluation and with_cycle_waits(week, outcome.evaluation)
    return Outcome(outcome.schedule, scored, partial=outcome.partial)


def _zone(
    zone: Zone, own: Sequence[Window], spare: StandIns, closed: set[str], short: set[str]
) -> Zone:
    """The zone keeps its number of days where it can. On a day that it had, it keeps its hours."""
    had = {window.day for window in own}
    kept, safe = tuple(w for w in own if w.day not in closed), had - closed - short
    others = tuple(w for w in spare.windows if w.day not in had and had != safe)
    free = sorted({window.day for window in (*kept, *others)} - safe, key=day_number)
    count = min(len(had - safe), len(free))
    sets = [frozenset({*safe, *days}) for days in combinations(free, count)]
    sets = [days for days in sets if days <= had or _spaced(days, spare.min_gap)] or sets
    windows = (*kept, *(w for w in others if any(w.day in days for days in sets)))
    room = min(sum(min(zone.per_day, most_apart(windows, d)) for d in days) for days in sets)
    least = min(len(own), room) if len(own) > len(had) else 0
    return Zone(zone.name, windows, tuple(sets), zone.per_day, kept, least)


def _spaced(days: frozenset[str], gap: int) -> bool:
    return all(abs(day_number(one) - day_number(two)) >= gap for one, two in combinations(days, 2))


def with_cycle_waits(week: Problem, found: Evaluation) -> Evaluation:
    """Orders that were placed in a zone's other weeks have waited whole weeks more."""
    weeks = np.array([(zone.every - 1) / 2 for zone in week.zones])
    if not (weeks.any() and len(found.cost)):
        return found
    more = WEEK_DAYS * float(prepared(week).week.share @ weeks) * found.booked
    price = week.costs.wait * float(more.mean())
    ranges = dict(found.week_ranges)
    ranges["cost"] = replace(
        ranges["cost"], low=ranges["cost"].low + price, high=ranges["cost"].high + price
    )
    cost = found.cost + week.costs.wait * more
    return replace(found, wait=found.wait + more, cost=cost, week_ranges=ranges)

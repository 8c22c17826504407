"""Score a schedule beside others, or beside the history as it was delivered, on the same weeks."""

import logging
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from planner.io.notes import kept_notes
from planner.io.runs.earlier_zones import zones_for
from planner.io.runs.result import Run
from planner.io.runs.run import OpenRun
from planner.io.schedules.caps_file import read_caps
from planner.io.schedules.zone_files import zone_files
from planner.io.tables.source import TableLike
from planner.jobs.week.comparison import Entry
from planner.jobs.week.given import caps_to_score, read_given
from planner.jobs.week.problem.case import Case, case_of
from planner.jobs.week.scoring import fitted_roster, later_weeks, with_fitted_roster
from planner.jobs.week.summary import paired_difference, with_enough_limit
from planner.model.calendar import MAX_CYCLE_WEEKS
from planner.model.control import Deadline, Progress
from planner.model.demand import Orders
from planner.model.errors import InputError
from planner.model.evaluation import Estimate, Evaluation
from planner.model.schedule import Schedule
from planner.model.search import Outcome
from planner.solvers.demand.drift import in_cycles, recent_weeks
from planner.solvers.engine.draws import stream
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.as_delivered import (
    all_day,
    as_delivered,
    same_orders,
    with_spare_vehicles,
)
from planner.solvers.schedule.recourse.effort import SCORING
from planner.solvers.schedule.recourse.evaluation import score_trials
from planner.solvers.schedule.recourse.levels import brief_rounds
from planner.solvers.schedule.recourse.pace import measure_pace, work_a_second
from planner.solvers.schedule.recourse.prepared import week_work
from planner.solvers.schedule.recourse.weeks import Trial
from planner.solvers.schedule.roster.margins import report_margins

log = logging.getLogger("planner")
HISTORY, THIS = "history", "this schedule"
_MOST_REAL_WEEKS = 52
_BRIEF_SHARE = 0.25
"""One brief routing of the real weeks, for all sides, may take this share of the time."""
_ROSTER_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class Other:
    """The history has no schedule."""

    name: str
    case: Case
    schedule: Schedule | None = None


@dataclass(frozen=True, eq=False)
class Saving:
    """Changes are this schedule's figures less the other's, so a saving is below 0."""

    name: str
    other: Evaluation
    change: dict[str, Estimate]
    parts: dict[str, Estimate]
    """Against the history, the change in cost is split into `old_windows`, `days` and `windows`."""

    @property
    def facts(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "change": {name: asdict(each) for name, each in self.change.items()},
            "parts": {name: asdict(each) for name, each in self.parts.items()},
        }


@dataclass(frozen=True, eq=False)
class Compared:
    """The schedule's own entry, trial and result come last."""

    entries: list[Entry]
    trial: Trial
    results: list[Evaluation]
    savings: list[Saving]
    seen: bool
    """The real weeks were those that a plan learns from."""


def read_others(against: Sequence[TableLike | Run], case: Case, run: OpenRun) -> list[Other]:
    others: list[Other] = []
    for number, given in enumerate(against, 1):
        if isinstance(given, str) and given.strip().lower() == HISTORY:
            if case.history is None:
                fault = "--against history needs real orders, and demand.grid generates them"
                raise InputError(f"{case.config.path}: {fault}. Name a schedule.")
            others.append(Other(HISTORY, case))
            continue
        own = case
        if zone_files(zones_for(given, case.orders)) != zone_files(case.areas):
            with kept_notes(silent=True):
                own = case_of(case.config, given)
        schedule = read_given(given, own, run, "It is scored as it stands", "against")
        if source := caps_to_score(None, given, own):
            schedule = replace(schedule, caps=read_caps(source, schedule))
            run.record_inputs(source)
        path = given.folder if isinstance(given, Run) else given
        name = str(path) if isinstance(path, str | Path) else f"schedule {number}"
        others.append(Other(name, own, schedule))
    if len({each.name for each in others}) < len(others):
        raise InputError("--against names the same twice. Remove one.")
    return others


def score_against(
    case: Case,
    schedule: Schedule,
    others: Sequence[Other],
    replay: bool,
    *,
    seed: int,
    workers: Workers,
    deadline: Deadline,
    progress: Progress,
) -> Compared:
    sides = [*others, Other(THIS, case, schedule)]
    cycle = math.lcm(*(side.schedule.weeks for side in sides if side.schedule))
    if cycle > MAX_CYCLE_WEEKS:
        raise InputError(
            f"--against: the schedules repeat only after {cycle} weeks. Leave one out."
        )
    with_history = any(side.schedule is None for side in sides)
    real = replay or with_history
    if replay:
        later_weeks(replace(case, problem=case.problem.over(cycle)))  # It says why there are none.
    draws = stream(seed, "replay" if real else "evaluation")
    measure_pace(Trial.of(case.problem, schedule, draws), workers, deadline)
    deadline = deadline.afresh()
    weeks = (
        _real_weeks(case, cycle, len(sides) + 2 * with_history, workers, deadline) if real else 0
    )

    def trial_of(side: Other, own: Schedule) -> Trial:
        problem = side.case.problem.over(cycle)
        orders = in_cycles(_real_orders(side.case, weeks), cycle) if real else None
        return Trial.of(same_orders(problem) if with_history else problem, own, draws, orders)

    rows: list[tuple[str, Trial]] = []
    steps: dict[str, tuple[int, int]] = {}
    for side in sides:
        time = deadline.share(_ROSTER_SHARE)
        if side.schedule:
            own = with_fitted_roster(side.case, side.schedule, seed, workers, time)
            rows.append((side.name, trial_of(side, own)))
            continue
        problem, orders = same_orders(case.problem.over(cycle)), _real_orders(case, weeks)
        first, trial = len(rows), as_delivered(problem, orders, True, draws)
        roster = fitted_roster(case, trial, workers, time)
        for name in [HISTORY] + ["history, all day"] * (orders.window is not None):
            trial = as_delivered(problem, orders, name == HISTORY, draws)
            trial = replace(trial, problem=trial.problem.with_roster(roster))
            rows.append((name, with_spare_vehicles(trial)))
        rows.append((f"{THIS}'s days, all day", trial_of(sides[-1], all_day(problem, schedule))))
        names = ("old_windows", "days", "windows")[first - len(rows) :]
        steps = dict(zip(names, pairwise([*range(first, len(rows)), -1]), strict=True))
    results = score_trials(
        [trial for _, trial in rows], case.settings, workers, deadline.share(0.93), progress
    )
    savings = [
        Saving(
            name,
            found,
            {key: Estimate(**each) for key, each in change.items()},
            {
                part: results[b].excess_over(results[a])
                for part, (a, b) in steps.items()
                if name == HISTORY
            },
        )
        for (name, _), found in zip(rows, results, strict=True)
        if any(name == side.name for side in others)
        if (change := paired_difference(results[-1], found))
    ]
    named = {side.name for side in sides}
    entries = [
        Entry(
            name,
            trial.problem,
            schedule,
            {} if name in named else None,
            unchosen=name.partition(",")[0] == HISTORY,
        )
        for name, trial in rows
    ]
    return Compared(entries, rows[-1][1], results, savings, real and case.later is None)


def own_outcome(
    compared: Compared, schedule: Schedule, case: Case, workers: Workers, deadline: Deadline
) -> tuple[Outcome, dict[str, float]]:
    """Give the schedule's own outcome, and the weekly orders of the zones that it lacks."""
    found = with_enough_limit(compared.results[-1], 0.8, deadline)
    margins = report_margins(compared.trial, found, case.settings, workers, deadline)
    weekly = zip(case.problem.zones, found.zone_orders.tolist(), strict=True)
    lacking = {zone.name: n for zone, n in weekly if n and zone.name not in schedule.windows}
    return Outcome(schedule, found, margins=margins), lacking


def caveats(compared: Compared, case: Case) -> list[str]:
    """Say in plain words what a comparison with the history does and does not show."""
    if not case.history or all(each.name != HISTORY for each in compared.savings):
        return []
    said = [
        "Both sides have the same real orders. The history is routed by our router, and gets more "
        "vehicles on any day that needs them, so it looks better than it was."
    ]
    if case.history.headers.get("date") == case.history.headers.get("ordered", ""):
        said.append("Its dates are those of ordering, and stand in for those of delivery.")
    if compared.seen:
        said.append("A plan learns from these same weeks, which flatters it a little.")
    return said


def _real_weeks(case: Case, cycle: int, sides: int, workers: Workers, deadline: Deadline) -> int:
    """Count the last real weeks that can be routed in time, in whole cycles."""
    assert case.history is not None
    have = (case.later or case.history.orders).weeks
    if have < cycle:
        raise InputError(f"The {have} real week(s) do not fill a cycle of {cycle}. Add orders.")
    work = SCORING.unlimited_work / 2
    if deadline.limited:
        work = _BRIEF_SHARE * deadline.remaining * work_a_second(workers)
    week = replace(case.problem.over(1), demand=replace(case.problem.demand, scale=1.0, weeks=1))
    afforded = max(int(work / sides / week_work(week, brief_rounds([week]))), 4, cycle)
    weeks = min(have, afforded, _MOST_REAL_WEEKS) // cycle * cycle
    if weeks < have:
        log.info(f"The last {weeks} of the {have} real weeks are compared.")
    later, every = case.later, case.history.later_all
    if later and every and (strangers := len(every.week) - len(later.week)):
        log.warning(f"{strangers:,} later order(s) in new zones are left out on every side.")
    return weeks


def _real_orders(case: Case, weeks: int) -> Orders:
    """Take the weeks after `demand.until` if there are any, since no search has seen them."""
    assert case.history is not None
    return recent_weeks(case.later or case.history.orders, weeks)

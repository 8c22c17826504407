"""Plan one past week with what was known before it, and score the plan on what then came."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from planner.io.history.weeks import History
from planner.jobs.week.dated import is_special, plan_week
from planner.jobs.week.problem.case import Case
from planner.jobs.week.problem.zone_design import rezoned
from planner.model.calendar import WEEK_DAYS
from planner.model.control import Deadline, no_progress
from planner.model.demand import Orders
from planner.model.evaluation import Evaluation
from planner.model.problem import Problem
from planner.model.schedule import Schedule
from planner.solvers.demand.weeks import day_number
from planner.solvers.demand.zone_names import match_zones, respelt
from planner.solvers.engine.draws import stream
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule import saa
from planner.solvers.schedule.dated_week import with_cycle_waits
from planner.solvers.schedule.recourse.evaluation import score_trial
from planner.solvers.schedule.recourse.weeks import Trial

_FIRST_EFFORT, _LATER_EFFORT = 0.1, 0.03
"""A week's search gets these shares of a plan's usual work, from nothing and from a schedule."""
_SCORING_SHARE = 0.15
_PLANNING_SHARE = 0.7


@dataclass(frozen=True)
class Rerun:
    """These stay the same for all the weeks of a backtest."""

    everything: History
    unchanged: Schedule | None
    max_changes: int | None
    seed: int
    workers: Workers


def rerun_week(
    rerun: Rerun, case: Case, previous: Schedule | None, deadline: Deadline
) -> tuple[dict[str, Any], Schedule]:
    """Give the week's row of backtest.csv, and the standing schedule that the next starts from."""
    case, names = _brief(case, previous), [zone.name for zone in case.problem.zones]
    assert case.week is not None
    previous = previous and respelt(previous, names)
    shared: dict[str, Any] = {"seed": rerun.seed, "workers": rerun.workers}
    planning = deadline.share(_PLANNING_SHARE)
    standing = saa.solve(
        case.problem,
        case.settings,
        deadline=planning.share(0.6 if is_special(case) else 1),
        previous=previous,
        max_changes=rerun.max_changes,
        **shared,
    )
    if standing.partial:
        raise KeyboardInterrupt
    week = plan_week(case, standing, deadline=planning.afresh(), progress=no_progress, **shared)
    stated, offered = week.outcome.evaluation, week.outcome.schedule
    if stated is None:
        raise KeyboardInterrupt
    problem = week.problem.over(1)
    placed, strangers = _real_orders(rerun.everything, case, [1] * len(names))
    left = deadline.afresh()
    came = _score(
        rerun, case, problem, standing.schedule, offered, left.share(0.5 if rerun.unchanged else 1)
    )
    volume = case.outlook.expected(case.week) if case.outlook else None
    mean = case.problem.demand.real_volumes.mean() * week.promotion
    row = {
        "week": str(case.week),
        "forecast": float(mean),
        "orders": len(placed.week) + strangers,
        "stated_cost": _mean(stated, "cost"),
        "cost": _mean(came, "cost"),
        "stated_unserved": _mean(stated, "lost"),
        "unserved": _mean(came, "lost"),
        "changes": len(standing.schedule.changed_zones(previous)) if previous else 0,
        "forecast_low": volume.range[0] if volume else None,
        "forecast_high": volume.range[1] if volume else None,
        "stated_cost_low": stated.week_ranges["cost"].low if _mean(stated, "cost") else None,
        "stated_cost_high": stated.week_ranges["cost"].high if _mean(stated, "cost") else None,
        "stated_distance": _mean(stated, "distance"),
        "distance": _mean(came, "distance"),
        "new_zone_orders": strangers,
    }
    if rerun.unchanged:
        kept = respelt(rerun.unchanged, names)
        same = kept.of_week(case.config.dates.week_number(case.week))
        same = same.on_days([day.name for day in problem.days.open_days])
        old = _score(rerun, case, problem, kept, same, left)
        row |= {"unchanged_cost": _mean(old, "cost"), "unchanged_unserved": _mean(old, "lost")}
    return row, standing.schedule


def _brief(case: Case, previous: Schedule | None) -> Case:
    effort = case.settings.effort * (_LATER_EFFORT if previous else _FIRST_EFFORT)
    brief = replace(case.settings, method="race", effort=effort, scoring_share=_SCORING_SHARE)
    return replace(case, brief=brief)


def _mean(found: Evaluation | None, name: str) -> float | None:
    return None if found is None or found.effort.withheld else found.mean(name)


def _real_orders(everything: History, case: Case, weeks: list[int]) -> tuple[Orders, int]:
    """Gather each zone's orders of its last so many `weeks`, as one week in the case's zones.

    Also count the week's orders in zones that the case has never seen.
    """
    assert case.week is not None
    history = rezoned(everything, case.areas) if case.areas else everything
    names = {zone.name: number for number, zone in enumerate(case.problem.zones)}
    numbers = np.array([names.get(name, -1) for name in match_zones(history.zones, names)])
    orders = replace(history.orders, zone=numbers[history.orders.zone])
    assert orders.day is not None
    age = (day_number(case.week) + WEEK_DAYS - 1 - orders.day) // WEEK_DAYS
    due = orders.only((orders.zone >= 0) & (age >= 0) & (age < np.array(weeks)[orders.zone]))
    strangers = int(((orders.zone < 0) & (age == 0)).sum())
    return replace(due, week=np.zeros_like(due.week), weeks=1), strangers


def _score(
    rerun: Rerun,
    case: Case,
    problem: Problem,
    standing: Schedule,
    offered: Schedule,
    deadline: Deadline,
) -> Evaluation | None:
    """Route the orders that fall due: in a cycle, all those since the zone's last turn."""
    assert case.week is not None
    number, zones, weeks = case.config.dates.week_number(case.week), [], []
    for zone in problem.zones:
        own = standing.windows.get(zone.name, ())
        turns = [not own or any(w.falls_in(number - back) for w in own) for back in range(5)]
        weeks.append(turns.index(True, 1) if turns[0] else 0)
        zones.append(replace(zone, every=max(weeks[-1], 1)))
    orders = _real_orders(rerun.everything, case, weeks)[0]
    problem = replace(problem, zones=tuple(zones))
    trial = Trial.of(problem, offered, stream(rerun.seed, "replay"), orders)
    found = score_trial(trial, case.settings, rerun.workers, deadline, no_progress)
    return with_cycle_waits(problem, found)

"""Plan what one dated week offers, beside the standing schedule."""

import datetime as dt
import logging
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from planner.io.config.calendar import parse_week
from planner.io.config.days import build_days, day_on
from planner.io.config.schema import Config
from planner.jobs.week.problem.case import Case
from planner.jobs.week.problem.zone_rules import zone_rules
from planner.model.calendar import WEEK_DAYS, Calendar, monday_of
from planner.model.control import Deadline, Progress
from planner.model.dates import date_in, spoken
from planner.model.errors import InputError
from planner.model.fleet import Roster
from planner.model.listing import some
from planner.model.problem import Problem
from planner.model.rules import RuleError
from planner.model.schedule import Schedule, Window
from planner.model.search import Outcome
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.dated_week import StandIns, fit_week, week_problem
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.rules.candidates import candidates
from planner.solvers.schedule.rules.workload import workload


@dataclass(frozen=True, eq=False)
class DatedWeek:
    monday: dt.date
    problem: Problem
    usual: Schedule
    """The standing schedule offers these windows in that week of its cycle."""
    outcome: Outcome
    special: bool
    """A special week has figures of its own. Any other has those of the standing schedule."""
    closed: Mapping[dt.date, str]
    """Each closed date on which the firm would have delivered has its reason."""
    fleets: Mapping[dt.date, int]
    """Each open date with a fleet of its own has its number of vehicles."""
    promotion: float

    @property
    def own_roster(self) -> Roster:
        """List the vehicles that were chosen for this week, where they differ from the usual."""
        roster, chosen = self.outcome.schedule.roster, {each.key for each in self.problem.ranges}
        return {
            key: n for key, n in roster.items() if key in chosen and n != self.usual.roster[key]
        }

    @property
    def changed(self) -> list[str]:
        return self.outcome.schedule.changed_zones(self.usual)

    @property
    def facts(self) -> dict[str, Any]:
        offered = self.outcome.schedule.windows
        return {
            "monday": self.monday,
            "special": self.special,
            "closed": {str(date): why for date, why in self.closed.items()},
            "vehicles": {str(date): count for date, count in self.fleets.items()},
            "scale": self.promotion,
            "changes": [
                {
                    "zone": zone,
                    "before": list(map(str, self.usual.windows[zone])),
                    "after": list(map(str, offered[zone])),
                }
                for zone in self.changed
            ],
        }


def week_asked(week: dt.date | str, config: Config) -> dt.date:
    """Give the Monday of the week that `--week` names. It must have a day to deliver on."""
    try:
        is_next = str(week).strip().lower() == "next"
        monday = monday_of(config.now().date()) + dt.timedelta(WEEK_DAYS) if is_next else None
        monday = monday or parse_week(week)
    except ValueError as fault:
        raise InputError(f"--week: {fault}, or next.") from None
    if not 1970 <= monday.year <= 2200:
        raise InputError(f"--week is {week}. Give a week from 1970 to 2200.")
    if not week_days(config, monday).open_days:
        raise InputError(
            f"{config.path}: calendar: every day of the week of {spoken(monday)} is closed, so "
            "there is nothing to plan. Choose another --week, or open one of its dates."
        )
    return monday


def week_days(config: Config, monday: dt.date) -> Calendar:
    """A day with no vehicles keeps its usual hours, so that only a real difference shows."""
    ordinary = build_days(config)
    dated = (day_on(config, date_in(monday, day.name)) for day in ordinary)
    return Calendar(
        own if own.vehicles else replace(day, vehicles=())
        for day, own in zip(ordinary, dated, strict=True)
    )


def is_special(case: Case) -> bool:
    """Say whether the week differs from the standing schedule's mean one."""
    if case.week is None:
        return False
    promoted = case.config.dates.promotion(case.week) != 1
    return promoted or week_days(case.config, case.week) != build_days(case.config).over(
        case.problem.days.weeks
    )


def plan_week(
    case: Case,
    standing: Outcome,
    *,
    seed: int,
    workers: Workers,
    deadline: Deadline,
    progress: Progress,
) -> DatedWeek:
    case = case.with_roster(standing.schedule.roster)
    assert case.week is not None
    monday, dates, ordinary = case.week, case.config.dates, case.problem.days.over(1)
    usual = standing.schedule.of_week(dates.week_number(monday))
    days = week_days(case.config.with_vehicles(usual.roster), monday)
    promotion, special = dates.promotion(monday), is_special(case)
    problem, outcome = case.problem, Outcome(usual, standing.evaluation)
    if special and not any(usual.windows.values()):  # It is no zone's turn.
        problem, outcome, special = problem.over(1), Outcome(usual, standing.evaluation), False
        logging.getLogger("planner").warning(
            f"No zone has its turn in the week of {spoken(monday)}, so nothing is offered. "
            "The figures are those of the cycle's mean week."
        )
    if special:
        given = case.config.calendar.fleets if case.config.calendar else {}
        settled = [d.name for d in days if not d.vehicles or date_in(monday, d.name) in given]
        problem = week_problem(case.problem, usual, days, promotion, settled)
        outcome = fit_week(
            ordinary, problem, usual, _stand_ins(case, days), case.settings,
            seed=seed, workers=workers, deadline=deadline, progress=progress,
        )  # fmt: skip
    problem = problem.with_roster(outcome.schedule.roster)
    days = problem.days.over(1)
    if bare := [z for z, own in usual.windows.items() if own and not outcome.schedule.windows[z]]:
        logging.getLogger("planner").warning(
            f"In the week of {spoken(monday)}, the rules leave {len(bare)} zone(s) no open day: "
            f"{some(bare)}. Their orders count as unserved. Allow them more days."
        )
    differing = {date_in(monday, d.name): d for d, o in zip(days, ordinary, strict=True) if d != o}
    closed = {date: why for date in differing if (why := dates.why_closed(date))}
    fleets = {date: len(day.vehicles) for date, day in differing.items() if day.vehicles}
    return DatedWeek(monday, problem, usual, outcome, special, closed, fleets, promotion)


def _stand_ins(case: Case, days: Calendar) -> list[StandIns]:
    """A zone's allowed days and hours still hold, but its fixed windows give way."""
    problem, found = case.problem, []
    reach = workload(problem.demand, prepared(problem).week, problem.depots, days).reach
    rules = zone_rules(case.config.zone_settings, [zone.name for zone in problem.zones])
    for own, way in zip(rules, reach, strict=True):
        windows: tuple[Window, ...] = ()
        with suppress(RuleError):
            windows = candidates(replace(own, fixed=()), days, way)
        found.append(StandIns(windows, own.min_gap))
    return found

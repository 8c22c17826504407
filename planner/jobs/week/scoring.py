"""Score a given schedule, on sampled weeks or on real ones."""

import logging
from dataclasses import replace

import numpy as np

from planner.jobs.week.problem.case import Case
from planner.jobs.week.summary import with_enough_limit
from planner.model.control import Deadline, Progress
from planner.model.demand import Orders
from planner.model.errors import InputError
from planner.model.fleet import Roster
from planner.model.problem import Problem, Zone
from planner.model.schedule import Schedule
from planner.model.search import Outcome
from planner.solvers.booking.policy import score_live
from planner.solvers.demand.drift import in_cycles
from planner.solvers.engine.draws import stream
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.caps.loosening import loosening, loosening_seconds
from planner.solvers.schedule.recourse.evaluation import score_trial
from planner.solvers.schedule.recourse.pace import measure_pace, work_a_second
from planner.solvers.schedule.recourse.weeks import Trial
from planner.solvers.schedule.roster.choose import fit_roster
from planner.solvers.schedule.roster.margins import report_margins
from planner.solvers.schedule.roster.parameters import ROSTER
from planner.solvers.schedule.search.budget import usual_work

_LOOSENING_SHARE = 0.3
_SCORING_SHARE = 0.85
"""At least this share of a time limit is left once the report has its part."""


def score_given(
    case: Case,
    schedule: Schedule,
    real: Orders | None,
    live: bool,
    *,
    seed: int,
    workers: Workers,
    deadline: Deadline,
    progress: Progress,
) -> tuple[Outcome, dict[str, float]]:
    """Score the schedule, and give the weekly orders of each zone that has no window.

    On samples those are unserved, or leaving a zone out would score well. On `real` weeks they are
    counted apart: no plan could have foreseen them.
    """
    problem, names = case.problem, [*(zone.name for zone in case.problem.zones), *case.later_zones]
    zones, scored = len(problem.zones), np.array([name in schedule.windows for name in names])
    if real is None:
        trial = Trial.of(problem, schedule, stream(seed, "evaluation"))
    else:
        problem = _with_later_zones(case)
        scored[len(problem.zones) :] = False
        trial = Trial.of(problem, schedule, stream(seed, "replay"), real.only(scored[real.zone]))
    whole = deadline
    if not live:
        measure_pace(trial, workers, deadline)
    first = deadline = deadline.afresh()
    if schedule.caps and deadline.limited:
        kept = loosening_seconds(problem, workers, _LOOSENING_SHARE * deadline.remaining)
        first = deadline.less(kept)
    first = first.share(1 - 2 * ROSTER.margins_share * (not live))
    score = score_live if live else score_trial
    result = score(trial, case.settings, workers, first, progress)
    share = _SCORING_SHARE * (1 - _LOOSENING_SHARE * bool(schedule.caps))
    result = with_enough_limit(result, share, whole)
    time = deadline.share(0.25 if schedule.caps else 1)
    margins = report_margins(trial, result, case.settings, workers, time)
    looser = loosening(trial, result, case.settings, workers, deadline)
    by_zone = ("zone_orders", "zone_unserved", "zone_wait")
    result = replace(result, **{name: getattr(result, name)[:zones] for name in by_zone})
    weekly = result.zone_orders
    if real is not None:
        weekly = np.bincount(real.zone, minlength=len(names)) / real.weeks / problem.days.weeks
    lacking = {names[z]: float(n) for z, n in enumerate(weekly) if n and not scored[z]}
    return Outcome(schedule, result, loosening=looser, margins=margins), lacking


def with_fitted_roster(
    case: Case, schedule: Schedule, seed: int, workers: Workers, deadline: Deadline
) -> Schedule:
    """Where the fleet is a range, a schedule that comes with no roster gets its best."""
    if all(each.key in schedule.roster for each in case.problem.ranges):
        return schedule
    trial = Trial.of(case.problem.over(schedule.weeks), schedule, stream(seed, "roster"))
    return replace(
        schedule, roster={**fitted_roster(case, trial, workers, deadline), **schedule.roster}
    )


def fitted_roster(case: Case, trial: Trial, workers: Workers, deadline: Deadline) -> Roster:
    if not trial.problem.ranges:
        return {}
    work = ROSTER.fitting_share * usual_work(case.problem, case.settings)
    work = min(work, deadline.remaining * work_a_second(workers))
    return fit_roster(trial, None, work, workers, deadline)


def later_weeks(case: Case) -> Orders:
    path, until = case.orders.path, case.orders.demand.until
    if case.history is None:
        raise InputError(f"{path}: --replay needs real orders, and demand.grid generates them.")
    if until is None:
        raise InputError(
            f"{path}: --replay scores the weeks after demand.until, which is not set. Set it to "
            "the last day that the schedule was learnt from."
        )
    if case.history.later_all is None:
        raise InputError(
            f"{path}: demand.until is {until}, and no whole week of orders follows it. "
            "Set it earlier, or add later orders."
        )
    later, cycle = case.history.later_all, case.problem.days.weeks
    if later.weeks < cycle:
        raise InputError(
            f"{path}: demand.until is {until}, and fewer weeks follow it than the {cycle} of the "
            "schedule's cycle. Set it earlier, or add later orders."
        )
    if spare := later.weeks % cycle:
        logging.getLogger("planner").warning(
            f"The last {spare} week(s) do not fill a cycle of {cycle}, and are not replayed."
        )
    return in_cycles(later, cycle)


def _with_later_zones(case: Case) -> Problem:
    """Add the zones that first appear in the later weeks, unless roads are known only by zone."""
    problem, sites = case.problem, case.problem.travel.sites
    if sites is not None and sites.of_zone is not None:
        return problem
    return replace(problem, zones=(*problem.zones, *(Zone(z, (), ()) for z in case.later_zones)))

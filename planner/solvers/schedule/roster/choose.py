"""Choose a roster before the search for a timetable, and fit it to that timetable after."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from planner.model.control import Deadline, OutOfTime
from planner.model.cut_short import warn_cut_short
from planner.model.fleet import Roster
from planner.model.problem import Problem
from planner.model.sampling import Sampling
from planner.model.search import SearchSettings
from planner.solvers.engine.draws import stream
from planner.solvers.engine.parallel.workers import Workers, within
from planner.solvers.schedule.recourse.plans import visited
from planner.solvers.schedule.recourse.scoring import USED
from planner.solvers.schedule.recourse.weeks import Trial, tallies
from planner.solvers.schedule.roster.ladder import (
    Ladder,
    rank_vehicles,
    roster_rounds,
    weeks_afforded,
)
from planner.solvers.schedule.roster.margins import margins
from planner.solvers.schedule.roster.parameters import ROSTER
from planner.solvers.schedule.search.budget import SEARCH_GRACE
from planner.solvers.schedule.search.loop import Search
from planner.solvers.schedule.search.start import first_plan
from planner.solvers.schedule.surrogate.town import day_minutes

_USABLE = 0.7
"""Without routing, a vehicle is taken to fill this share of its shift on a mean day."""


def staffed(problem: Problem, roster: Roster) -> Problem | None:
    """Apply the roster, and keep zones off the days that it empties. None says that some cannot."""
    problem = problem.with_roster(roster)
    empty = {day.name for day in problem.days.over(1) if not day.vehicles}
    if not empty & {each.day for each in problem.ranges}:
        return problem
    zones = tuple(
        replace(
            zone,
            candidates=tuple(w for w in zone.candidates if w.day not in empty),
            day_sets=tuple(days for days in zone.day_sets if not days & empty),
        )
        for zone in problem.zones
    )
    return replace(problem, zones=zones) if all(zone.day_sets for zone in zones) else None


def choose_roster(
    problem: Problem,
    settings: SearchSettings,
    seed: int,
    work: float,
    workers: Workers,
    deadline: Deadline,
) -> Roster:
    """Try several numbers of vehicles a week, each with a timetable that is planned for it.

    A timetable that was made for other vehicles would not fill these. `work` is the whole search's.
    """
    trial = Trial(problem, first_plan(problem, seed), stream(seed, "roster"))
    cutoff = deadline.with_grace(SEARCH_GRACE)
    try:
        ladder = within(
            cutoff, partial(rank_vehicles, trial, ROSTER.ladder_share * work, workers, True)
        )
    except OutOfTime:
        return rough_roster(problem)
    each = ROSTER.totals_share * work / ROSTER.totals
    weeks, costs = weeks_afforded(trial, ROSTER.scoring_share * each), dict[int, float]()

    def cost(steps: int) -> float:
        if steps not in costs:
            own = staffed(problem, ladder.roster(steps))
            share = deadline.share((1 - ROSTER.scoring_share) / (ROSTER.totals - len(costs)))
            plan = partial(_planned_cost, settings, seed, each, weeks, workers, share)
            costs[steps] = within(cutoff, partial(plan, own)) if own else math.inf
        return costs[steps]

    low, high = _bracket(ladder, problem)
    with suppress(OutOfTime):
        while weeks >= ROSTER.enough_weeks and low < high and len(costs) < ROSTER.totals:
            # This is golden section, which keeps the cheapest number so far inside the bracket.
            one = min(costs, key=lambda steps: (costs[steps], -steps), default=ladder.paying)
            far = low - 1 if one - low >= high - one else high + 1
            other = one + int(math.copysign(max(1, round(0.38 * abs(far - one))), far - one))
            best, worst = sorted((one, other), key=lambda steps: (cost(steps), -steps))
            low, high = (worst + 1, high) if worst < best else (low, worst - 1)
    steps = min(costs, key=costs.__getitem__, default=ladder.paying)
    rosters = map(ladder.roster, range(steps, len(ladder.steps) + 1))
    return next(roster for roster in rosters if staffed(problem, roster))


def _bracket(ladder: Ladder, problem: Problem) -> tuple[int, int]:
    total = sum(ladder.roster(ladder.paying).values())
    reach = math.ceil(min(ROSTER.reach * total, problem.days.week_days + ROSTER.far_reach * total))
    return max(0, ladder.paying - reach), min(len(ladder.steps), ladder.paying + reach)


def _planned_cost(
    settings: SearchSettings,
    seed: int,
    work: float,
    weeks: int,
    workers: Workers,
    deadline: Deadline,
    problem: Problem,
) -> float:
    brief = replace(settings, scenarios=None, replications=None)
    work *= 1 - ROSTER.scoring_share
    search = Search(problem, brief, seed, workers, deadline, work, None, quiet=True)
    *_, last = search.first_state, *search.steps(search.first_state)
    trial = Trial.of(problem, last.best, stream(seed, "roster totals"))
    [total] = tallies([trial], range(weeks), roster_rounds(problem), workers)
    return float(trial.weekly_costs(total).mean())


def fit_roster(
    trial: Trial, start: Roster | None, work: float, workers: Workers, deadline: Deadline
) -> Roster:
    """Give the best roster for the trial's timetable, as far as the work can tell."""
    problem, cutoff = trial.problem, deadline.with_grace(SEARCH_GRACE)
    routings = 2 * (1 + len(problem.vehicle_types))
    weeks, roster = weeks_afforded(trial, work / routings), start
    try:
        if roster is None:
            share = 0.7 if weeks < ROSTER.enough_weeks else 0.25
            ladder = within(cutoff, partial(rank_vehicles, trial, share * work, workers))
            roster = ladder.roster(ladder.paying)
        roster = _manned(trial, roster)
        for _ in range(ROSTER.most_passes if weeks >= ROSTER.enough_weeks else 0):
            before = roster
            if (
                roster := within(cutoff, partial(_stepped, trial, before, weeks, workers))
            ) == before:
                break
    except OutOfTime:
        return roster or rough_roster(problem)
    return roster


def _manned(trial: Trial, roster: Roster) -> Roster:
    """A day on which windows are offered has a vehicle."""
    problem, found = trial.problem, dict(roster)
    used = visited(trial.plan).any(axis=0).reshape(problem.days.weeks, -1).any(axis=0)
    for day, offered in zip(problem.with_roster(roster).days, np.asarray(used), strict=False):
        own = [each for each in problem.ranges if each.day == day.name and each.most]
        if offered and own and not day.vehicles:
            found[min(own, key=lambda each: each.van.hired.fixed_cost).key] = 1
    return found


def _stepped(trial: Trial, roster: Roster, weeks: int, workers: Workers) -> Roster:
    """Make each day's best change of one vehicle, if it clearly gains. A tie goes to fewer."""
    own = replace(trial, problem=trial.problem.with_roster(roster))
    rounds = roster_rounds(trial.problem)
    [total] = tallies([own], range(weeks), rounds, workers)
    used = total.details[:, USED:].reshape(weeks, len(own.problem.days), -1)
    priced = margins(own, range(weeks), used, Sampling(math.nan, total.orders), rounds, workers)
    ranges, found, changed = {each.key: each for each in own.problem.ranges}, dict(roster), set()
    for each in sorted(priced, key=lambda each: each.cost.mean):
        key = each.day, each.kind
        allowed = key in ranges and ranges[key].least <= roster[key] + each.step <= ranges[key].most
        gains = each.cost.mean + each.cost.half_width / 2 < 1e-9 * -each.step
        if allowed and gains and each.day not in changed:
            found[key] += each.step
            changed.add(each.day)
    return _manned(trial, found)


def rough_roster(problem: Problem) -> Roster:
    """Give each day the same share of its largest fleet, by the hours of its work."""
    warn_cut_short(
        "roster",
        "The time limit left no time to route for the roster, so it is a guess from the hours of "
        "work. Raise --time-limit.",
    )
    largest = problem.with_roster({each.key: each.most for each in problem.ranges})
    shifts = [sum(v.closes - v.opens for v in day.vehicles) for day in largest.days.open_days]
    share = day_minutes(largest) / _USABLE / float(np.mean(shifts))
    return {r.key: min(max(math.ceil(share * r.most), r.least), r.most) for r in problem.ranges}

"""Run SAA with each sample solved exactly, which makes its lower bound a true statistical one."""

import logging
import math
from dataclasses import replace
from functools import partial

from planner.model.control import Deadline, OutOfTime, Progress, no_progress
from planner.model.cut_short import warn_cut_short
from planner.model.demand import Scenario
from planner.model.errors import InputError
from planner.model.problem import Problem
from planner.model.search import Outcome, SearchSettings
from planner.solvers.demand.scenarios import as_scenario
from planner.solvers.engine.draws import stream
from planner.solvers.engine.parallel.workers import Workers, within
from planner.solvers.schedule.exact.master import scip
from planner.solvers.schedule.exact.sample import solve_sample
from planner.solvers.schedule.recourse.plans import blank_plan, to_plan
from planner.solvers.schedule.search.fixed_sample import fit_sample
from planner.solvers.schedule.search.race_tasks import Step
from planner.solvers.schedule.search.replications import own_costs, own_trial
from planner.solvers.schedule.search.start import first_plan
from planner.solvers.schedule.selection import Solved, select_and_score, time_share

MAX_SCENARIOS = 100
_SCENARIOS = 3
_REPLICATIONS = 5
_MOST_LABELS = 1e8
"""Each replication of a run without a time limit gets this many labels."""
_FALLBACK_WORK = 2e6
_GRACE = 0.4
"""The replications under way are abandoned this many seconds past their deadline."""


def solve(
    problem: Problem,
    settings: SearchSettings,
    *,
    seed: int,
    workers: Workers,
    deadline: Deadline,
    progress: Progress = no_progress,
) -> Outcome:
    """A sample that is not proved in time still gives a bound, and the search gives its plan."""
    scip()
    if problem.per_day > 1:
        raise InputError("--exact gives a zone one window a day. Leave out either it or per_day.")
    if named := problem.rich_keys:
        raise InputError(f"--exact does not allow for {', '.join(named)}. Leave out either.")
    if problem.days.weeks > 1:
        raise InputError("--exact plans a single week. Leave out either it or every.")
    if problem.ranges:
        raise InputError("--exact chooses no roster. Give fleet.vehicles as a number.")
    if problem.cap_kinds:
        raise InputError("--exact proves schedules without caps. Add --set booking.caps=none.")
    weeks, count = settings.scenarios or _SCENARIOS, settings.replications or _REPLICATIONS
    if weeks > MAX_SCENARIOS:
        raise InputError(
            f"search.scenarios: {weeks:,} is far too many for --exact. "
            f"Give at most {MAX_SCENARIOS}, or leave out --exact."
        )
    settings, solving = replace(settings, scenarios=weeks), deadline.share(0.8)
    progress("Solving each sample exactly", 0.0)
    tasks = [
        (problem, settings, seed, number, solving, time_share(number, count, workers))
        for number in range(count)
    ]
    try:
        # Each task keeps to an earlier cutoff by itself, unless it is queued on a cluster.
        cutoff = Deadline(solving.with_grace(_GRACE).remaining + 0.1)
        found = within(cutoff, partial(workers.map, _in_time, tasks))
    except OutOfTime:
        found = []
    solved = [each for each in found if each]
    if len(solved) < count:
        warn_cut_short(
            "search",
            f"The time limit cut {count - len(solved)} of {count} samples short. They were not "
            "proved optimal, and there is no bound. Lower search.scenarios, or raise --time-limit.",
        )
        solved.append(Solved(first_plan(problem, seed), math.inf))
    elif unproved := sum(each.bound != each.cost for each in solved):
        doubt = (
            f"{unproved} of {count} samples were not proved optimal. Their bounds hold, but are "
            "loose. Lower search.scenarios, or raise"
        )
        if deadline.limited:
            warn_cut_short("search", f"{doubt} --time-limit.")
        else:
            logging.getLogger("planner").warning(f"{doubt} search.effort.")
    return select_and_score(
        problem, solved, settings, seed=seed, workers=workers, deadline=deadline, progress=progress
    )


def own_sample(problem: Problem, weeks: int, seed: int, number: int) -> list[Scenario]:
    """Draw the very weeks that the search's replication of that number gets."""
    drawn = own_trial(problem, blank_plan(problem), seed, number).draw(range(weeks))
    return [as_scenario(problem, drawn, week) for week in range(weeks)]


def _in_time(
    problem: Problem,
    settings: SearchSettings,
    seed: int,
    number: int,
    solving: Deadline,
    share: float,
) -> Solved | None:
    """Solve one sample, so that the others are kept if this one has to be abandoned."""
    replicate = partial(_replicate, problem, settings, seed, number, solving.share(share))
    try:
        return within(solving.with_grace(_GRACE), replicate)
    except OutOfTime:
        return None


def _replicate(
    problem: Problem, settings: SearchSettings, seed: int, number: int, deadline: Deadline
) -> Solved:
    weeks = settings.scenarios or _SCENARIOS
    labels = math.inf if deadline.limited else _MOST_LABELS * settings.effort
    sample = own_sample(problem, weeks, seed, number)
    best = solve_sample(problem, sample, deadline.share(0.9), labels)
    plan = first_plan(problem, seed) if best.schedule is None else to_plan(problem, best.schedule)
    if best.proved:
        return Solved(plan, best.bound, best.bound)
    seconds = deadline.remaining if deadline.limited else None
    step = Step(stream(seed, "exact", number), _FALLBACK_WORK, seconds, settings.cache_mb)
    plan, _ = fit_sample(
        problem, plan, step, own_trial(problem, plan, seed, number).draw(range(weeks))
    )
    cost = float(own_costs(problem, [plan], settings, seed, number)[0])
    return Solved(plan, cost, best.bound)

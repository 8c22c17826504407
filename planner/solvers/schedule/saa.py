"""Plan by sample average approximation (Côté, Mansini and Raffaele, Algorithm 1)."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace

from planner.model.control import Deadline, Progress, no_progress, part_of
from planner.model.errors import InputError
from planner.model.evaluation import Estimate, Evaluation
from planner.model.fleet import Roster
from planner.model.problem import Problem
from planner.model.schedule import Schedule
from planner.model.search import Outcome, SearchSettings, SearchState
from planner.solvers.engine.draws import stream
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.caps.parameters import CAPS
from planner.solvers.schedule.caps.solve import add_caps
from planner.solvers.schedule.paper import solve as paper
from planner.solvers.schedule.recourse.evaluation import evaluate
from planner.solvers.schedule.recourse.weeks import Trial
from planner.solvers.schedule.roster.choose import choose_roster, fit_roster, staffed
from planner.solvers.schedule.roster.parameters import ROSTER
from planner.solvers.schedule.search.budget import search_budget
from planner.solvers.schedule.search.loop import Search
from planner.solvers.schedule.search.replanning import change_limit
from planner.solvers.schedule.search.warm_up import warm_up
from planner.solvers.schedule.selection import SEARCH_SHARE, optimality_gap


def solve(
    problem: Problem,
    settings: SearchSettings,
    *,
    seed: int,
    workers: Workers,
    deadline: Deadline,
    previous: Schedule | None = None,
    max_changes: int | None = None,
    state: SearchState | None = None,
    on_state: Callable[[SearchState], None] = lambda state: None,
    progress: Progress = no_progress,
) -> Outcome:
    """Plan the week. An interrupt returns the best schedule so far, marked as partial."""
    if settings.method == "paper":
        if previous:
            raise InputError("search.method: paper always plans from nothing. Leave out --from.")
        return paper.solve(problem, settings, seed, workers, deadline, progress)
    work, searching = search_budget(problem, settings, workers, deadline, scored=2)
    share = CAPS.first_search if problem.cap_kinds else 1.0
    shared = settings, seed, workers, searching, work, share
    search, roster = _first_search(problem, *shared, 0.96, previous, max_changes, state)
    latest = replace(state, best=replace(state.best, roster={})) if state else search.first_state

    def keep(state: SearchState) -> None:
        on_state(replace(state, best=replace(state.best, roster=roster)))

    try:
        # 1. Each replication works on a sample of its own, and a common sample selects the best.
        progress("Searching", share * SEARCH_SHARE * latest.done)
        for latest in search.steps(latest):  # noqa: B020
            keep(latest)
            progress("Searching", share * SEARCH_SHARE * latest.done)

        # 2. The replications' own costs estimate the least that any schedule could cost.
        replications, gap = optimality_gap(search, latest, deadline)
        capping = part_of(progress, share * SEARCH_SHARE, SEARCH_SHARE)
        best, constructed = _completed(search, latest.best, roster, work, searching, capping)
        if problem.ranges and previous and previous.roster:
            constructed = replace(
                constructed, roster=_within_ranges(problem, previous.roster, roster)
            )
        gap = None if problem.cap_kinds or problem.ranges else gap

        # 3. The samples that made and chose the winner flatter it, so fresh weeks score it.
        found, start = evaluate(
            [(problem, best), (problem, constructed)],
            settings,
            seed=seed,
            workers=workers,
            deadline=deadline,
            progress=part_of(progress, SEARCH_SHARE, 1),
            choosing=previous is None,
            stored=latest.scoring,
            save=lambda scoring: keep(
                replace(latest, done=1.0, surrogate=None, common_days=None, scoring=scoring)
            ),
        )
    except KeyboardInterrupt:
        return Outcome(
            replace(latest.best, roster=roster),
            None,
            trace=latest.trace,
            counters=latest.counters,
            partial=True,
        )
    weeks = problem.days.weeks  # The search's own costs are those of a whole cycle.
    paid = search.problem.roster_cost
    replications = tuple(
        replace(
            each, own_cost=each.own_cost / weeks + paid, common_cost=each.common_cost / weeks + paid
        )
        for each in replications
    )
    outcome = Outcome(
        best,
        found,
        replications=replications,
        gap=gap and Estimate(gap.mean / weeks, gap.low / weeks, gap.high / weeks),
        trace=tuple(replace(point, cost=point.cost / weeks + paid) for point in latest.trace),
        counters=latest.counters,
    )

    # 4. A winner that does not beat the start gives way to it.
    if kept := not _beats(found, start, in_use=previous is not None):
        losers = tuple(replace(each, chosen=False) for each in replications)
        outcome = replace(
            outcome, schedule=constructed, evaluation=start, replications=losers, gap=None
        )
    if previous:
        return replace(outcome, previous=start, kept_previous=kept)
    return replace(outcome, start=start, kept_start=kept)


def _first_search(
    problem: Problem,
    settings: SearchSettings,
    seed: int,
    workers: Workers,
    deadline: Deadline,
    work: float,
    share: float,
    margin: float,
    previous: Schedule | None = None,
    max_changes: int | None = None,
    state: SearchState | None = None,
) -> tuple[Search, Roster]:
    """Choose a roster if the fleet is a range, and set up the search that fills it.

    Both get `share` of the work and the time, and the search ends a `margin` of that early.
    """
    roster: Roster = {}
    work, first = share * work, deadline.share(share)
    if problem.ranges:
        before, after = ROSTER.ladder_share + ROSTER.totals_share, ROSTER.fitting_share
        warm_up(problem, workers, racing=False)
        if state and state.best.roster:
            roster = state.best.roster
        elif previous and max_changes is not None and max_changes < len(problem.zones) / 2:
            # The timetable can hardly follow another roster, so the roster follows the timetable.
            plan = change_limit(problem, previous, seed, 0).plan
            trial = Trial(problem, plan, stream(seed, "roster"))
            roster = fit_roster(trial, None, before * work / 2, workers, first.share(before))
        else:
            roster = choose_roster(problem, settings, seed, work, workers, first.share(before))
        problem = staffed(problem, roster) or problem.with_roster(roster)
        work, first = (1 - before - after) * work, first.share(1 - after / (1 - before))
    limit = change_limit(problem, previous, seed, max_changes) if previous else None
    return Search(problem, settings, seed, workers, first.share(margin), work, limit), roster


def _completed(
    search: Search,
    best: Schedule,
    roster: Roster,
    work: float,
    deadline: Deadline,
    progress: Progress,
) -> tuple[Schedule, Schedule]:
    """Give the best schedule and the start their rosters, and then their caps."""
    problem, start, fitted = search.problem, search.start, roster
    if problem.ranges:
        trial = Trial.of(problem, best, stream(search.seed, "fitted roster"))
        share = ROSTER.fitting_share * (CAPS.first_search if problem.cap_kinds else 1)
        time = deadline.share(share / (1 + share - CAPS.first_search) if problem.cap_kinds else 1)
        fitted = fit_roster(trial, roster, share * work, search.workers, time)
    if problem.cap_kinds:
        capped = copy(search)
        capped.problem = problem.with_roster(fitted)
        (best, start), roster = add_caps(capped, best, deadline, progress), fitted
    return replace(best, roster=fitted), replace(start, roster=roster)


def _within_ranges(problem: Problem, given: Roster, otherwise: Roster) -> Roster:
    counts = {**otherwise, **given}
    return {each.key: min(max(counts[each.key], each.least), each.most) for each in problem.ranges}


def _beats(found: Evaluation, start: Evaluation, in_use: bool) -> bool:
    """A schedule in use is worth keeping, and rough routing is noise: both need a clear gain."""
    if not len(found.cost):  # With no week scored, the search's own choice is all the evidence.
        return not in_use
    gain = start.excess_over(found)
    return (gain.low if in_use or found.effort.withheld else gain.mean) > 0


def unscored_plan(
    problem: Problem,
    settings: SearchSettings,
    *,
    seed: int,
    workers: Workers,
    deadline: Deadline,
    progress: Progress,
) -> Schedule:
    """Search without scoring, for a caller who scores several schedules together."""
    if settings.method == "paper":
        return paper.unscored_plan(problem, settings, seed, workers, deadline, progress)
    work, searching = search_budget(problem, settings, workers, deadline, scored=0)
    share = CAPS.first_search if problem.cap_kinds else 1.0
    search, roster = _first_search(problem, settings, seed, workers, searching, work, share, 0.93)
    latest = search.first_state
    for latest in search.steps(latest):  # noqa: B020
        progress("Searching", share * latest.done)
    best = search.better_of(latest.best, search.start) if latest.step else search.start
    return _completed(search, best, roster, work, searching, part_of(progress, share, 1))[0]

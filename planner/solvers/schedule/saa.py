"""Plan by sample average approximation (Côté, Mansini and Raffaele, Algorithm 1)."""

from collections.abc import Callable
from dataclasses import replace

from planner.model.control import Deadline, Progress, no_progress, part_of
from planner.model.errors import InputError
from planner.model.evaluation import Estimate, Evaluation
from planner.model.problem import Problem
from planner.model.schedule import Schedule
from planner.model.search import Outcome, SearchSettings, SearchState
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.caps.parameters import CAPS
from planner.solvers.schedule.caps.solve import add_caps
from planner.solvers.schedule.paper import solve as paper
from planner.solvers.schedule.recourse.evaluation import evaluate
from planner.solvers.schedule.search.budget import search_budget
from planner.solvers.schedule.search.loop import Search
from planner.solvers.schedule.search.replanning import change_limit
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
    limit = change_limit(problem, previous, seed, max_changes) if previous else None
    work, searching = search_budget(problem, settings, workers, deadline, scored=2)
    share = CAPS.first_search if problem.cap_kinds else 1.0
    first = searching.share(0.96 * share)
    search = Search(problem, settings, seed, workers, first, share * work, limit)
    latest = state or search.first_state
    try:
        # 1. Each replication works on a sample of its own, and a common sample selects the best.
        progress("Searching", share * SEARCH_SHARE * latest.done)
        for latest in search.steps(latest):  # noqa: B020
            on_state(latest)
            progress("Searching", share * SEARCH_SHARE * latest.done)

        # 2. The replications' own costs estimate the least that any schedule could cost.
        replications, gap = optimality_gap(search, latest, deadline)
        best, constructed = latest.best, search.start
        if problem.cap_kinds:
            capping = part_of(progress, share * SEARCH_SHARE, SEARCH_SHARE)
            (best, constructed), gap = add_caps(search, best, searching, capping), None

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
            save=lambda scoring: on_state(
                replace(latest, done=1.0, surrogate=None, common_days=None, scoring=scoring)
            ),
        )
    except KeyboardInterrupt:
        return Outcome(
            latest.best, None, trace=latest.trace, counters=latest.counters, partial=True
        )
    weeks = problem.days.weeks  # The search's own costs are those of a whole cycle.
    replications = tuple(
        replace(each, own_cost=each.own_cost / weeks, common_cost=each.common_cost / weeks)
        for each in replications
    )
    outcome = Outcome(
        best,
        found,
        replications=replications,
        gap=gap and Estimate(gap.mean / weeks, gap.low / weeks, gap.high / weeks),
        trace=tuple(replace(point, cost=point.cost / weeks) for point in latest.trace),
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
    first = searching.share(0.93 * share)
    search = Search(problem, settings, seed, workers, first, share * work, None)
    latest = search.first_state
    for latest in search.steps(latest):  # noqa: B020
        progress("Searching", share * latest.done)
    best = search.better_of(latest.best, search.start) if latest.step else search.start
    if not problem.cap_kinds:
        return best
    return add_caps(search, best, searching, part_of(progress, share, 1))[0]

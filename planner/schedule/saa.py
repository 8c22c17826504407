"""Sample average approximation: search, select, and report on weeks that neither step saw."""

from collections.abc import Callable
from dataclasses import replace

from planner.demand.average import average_week
from planner.draws import stream
from planner.model.arrays import Records
from planner.model.control import Deadline, Progress, no_progress
from planner.model.errors import InputError
from planner.model.evaluation import Estimate
from planner.model.problem import Problem
from planner.model.schedule import Schedule
from planner.model.search import Outcome, SearchSettings, SearchState
from planner.parallel.workers import Workers
from planner.schedule.paper import solve as paper
from planner.schedule.recourse.effort import scoring_seconds
from planner.schedule.recourse.evaluation import evaluate
from planner.schedule.recourse.plans import to_schedule
from planner.schedule.recourse.prepared import prepared
from planner.schedule.recourse.work import WORK_A_SECOND
from planner.schedule.search.loop import Search
from planner.schedule.search.phases import pass_work, usual_work
from planner.schedule.search.race_tasks import Step
from planner.schedule.search.replanning import anchor
from planner.schedule.search.replications import climb_step
from planner.schedule.search.start import construct

_MOST_EXTRA_EFFORT = 10
"""A generous time limit is used only up to this many times the usual work."""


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
        work, searching = _budget(problem, settings, workers, deadline, 1)
        return paper.solve(
            problem,
            settings,
            seed=seed,
            workers=workers,
            work=work,
            searching=searching,
            deadline=deadline,
            progress=progress,
        )
    ready, start = prepared(problem), first_plan(problem, seed)
    held = anchor(ready, previous, start, max_changes) if previous else None
    first = to_schedule(problem, held.plan if held else start)
    work, searching = _budget(problem, settings, workers, deadline, 2)
    search = Search(problem, settings, seed, workers, searching.share(0.96), work, held)
    latest = state or SearchState(0, 0.0, (first,) * search.course.replications, first)
    try:
        progress("Searching", 0.85 * latest.done)
        for reached in search.steps(latest):
            latest = reached
            on_state(latest)
            progress("Searching", 0.85 * latest.done)
        passes = 2 * len(latest.schedules) * pass_work(problem, settings) / WORK_A_SECOND
        spare = deadline.remaining > 0.1 * deadline.elapsed + passes
        rows, gap = search.compare(latest) if latest.step and spare else ((), None)
        found, before = evaluate(
            [(problem, latest.best), (problem, first)],
            settings,
            seed=seed,
            workers=workers,
            deadline=deadline,
            progress=lambda stage, done: progress(stage, 0.85 + 0.15 * done),
        )
    except KeyboardInterrupt:
        return Outcome(latest.best, None, trace=latest.trace, moves=latest.moves, partial=True)
    outcome = Outcome(
        latest.best, found, replications=rows, gap=gap, trace=latest.trace, moves=latest.moves
    )
    gain = Estimate.of(before.cost - found.cost)
    # A schedule in use is worth keeping, and rough routing is mostly noise: both need a clear gain.
    better = (gain.low if held or found.effort.withheld else gain.mean) > 0
    if not better:
        rows = tuple(replace(row, chosen=False) for row in rows)
        outcome = replace(outcome, schedule=first, evaluation=before, replications=rows, gap=None)
    if held:
        return replace(outcome, previous=before, kept_previous=not better)
    return replace(outcome, start=before, kept_start=not better)


def unscored_plan(
    problem: Problem,
    settings: SearchSettings,
    *,
    seed: int,
    workers: Workers,
    deadline: Deadline,
    progress: Progress,
) -> Schedule:
    """The search alone, for a caller who scores several schedules together."""
    if settings.method == "paper":
        brief = replace(settings, final_scenarios=2, final_rounds=1)
        return solve(
            problem, brief, seed=seed, workers=workers, deadline=deadline, progress=progress
        ).schedule
    first = to_schedule(problem, first_plan(problem, seed))
    work, searching = _budget(problem, settings, workers, deadline, 0)
    search = Search(problem, settings, seed, workers, searching.share(0.93), work, None)
    state = SearchState(0, 0.0, (first,) * search.course.replications, first)
    for state in search.steps(state):  # noqa: B020
        progress("Searching", state.done)
    return search.better_of(state.best, first) if state.step else first


def first_plan(problem: Problem, seed: int) -> Records:
    """What a search returns if it is stopped at once."""
    ready = prepared(problem)
    return construct(problem, stream(seed, "start"))


def _budget(
    problem: Problem, settings: SearchSettings, workers: Workers, deadline: Deadline, scored: int
) -> tuple[float, Deadline]:
    """The search's work and deadline, with time kept back to score that many schedules."""
    work = usual_work(problem, settings)
    if not deadline.limited:
        return work, deadline
    rate, seconds = WORK_A_SECOND * workers.count, deadline.remaining
    if scored:
        seconds -= scoring_seconds([problem] * scored, settings, workers, seconds)
    seconds = min(seconds, _MOST_EXTRA_EFFORT * work / rate + 1)
    return seconds * rate, Deadline(seconds)


def average_week_plan(
    problem: Problem, settings: SearchSettings, *, seed: int, workers: Workers, deadline: Deadline
) -> Schedule:
    """The schedule that is best for one average week, which ignores how weeks vary."""
    ready, start = prepared(problem), first_plan(problem, seed)
    week = average_week(problem, ready.demand, stream(seed, "average week"))
    seconds = 0.9 * deadline.remaining if deadline.limited else None
    step = Step(seed, usual_work(problem, settings) / 10, seconds, settings.cache_mb)
    return to_schedule(problem, workers.map(climb_step, [(problem, start, step, week)])[0])

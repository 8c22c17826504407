"""`search.method: paper` runs the published SAA method, as a peer to measure ours against."""

import math
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from planner.model.arrays import Records
from planner.model.control import Deadline, OutOfTime, Progress, no_progress
from planner.model.errors import InputError
from planner.model.problem import Problem
from planner.model.schedule import Schedule
from planner.model.search import Counters, Outcome, SearchSettings
from planner.model.stopping import raise_if_stopped
from planner.solvers.engine.draws import stream
from planner.solvers.engine.parallel.workers import Workers, within
from planner.solvers.schedule.paper.parameters import PAPER
from planner.solvers.schedule.paper.search import PaperSearch
from planner.solvers.schedule.paper.warm_routes import WarmRouter
from planner.solvers.schedule.recourse.plans import blank_plan, to_schedule
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.recourse.work import day_work
from planner.solvers.schedule.search.budget import (
    SEARCH_GRACE,
    search_budget,
    warn_search_cut_short,
)
from planner.solvers.schedule.search.replications import own_trial
from planner.solvers.schedule.search.start import first_plan
from planner.solvers.schedule.selection import (
    SEARCH_SHARE,
    Solved,
    select,
    select_and_score,
    time_share,
)


@dataclass
class _Watch:
    """The caller shares this with the tasks that run on its own machine."""

    progress: Progress
    searches: dict[int, PaperSearch] = field(default_factory=dict)
    done: dict[int, float] = field(default_factory=dict)


def solve(
    problem: Problem,
    settings: SearchSettings,
    seed: int,
    workers: Workers,
    deadline: Deadline,
    progress: Progress = no_progress,
) -> Outcome:
    _refuse_others(problem)
    _, searching = search_budget(problem, settings, workers, deadline, scored=1)
    watch = _Watch(no_progress if workers.remote else progress)
    progress("Searching", 0.0)
    try:
        solved, settings = _replications(problem, settings, seed, workers, searching, watch)
        outcome = select_and_score(
            problem,
            solved,
            settings,
            seed=seed,
            workers=workers,
            deadline=deadline,
            progress=progress,
        )
    except KeyboardInterrupt:
        if not watch.searches:
            raise
        best = watch.searches[min(watch.searches)].best
        return Outcome(to_schedule(problem, best), None, partial=True)
    moves = sum(search.moves for search in list(watch.searches.values()))
    return replace(outcome, counters=Counters(moves))


def unscored_plan(
    problem: Problem,
    settings: SearchSettings,
    seed: int,
    workers: Workers,
    deadline: Deadline,
    progress: Progress,
) -> Schedule:
    _refuse_others(problem)
    watch = _Watch(no_progress if workers.remote else progress)
    solved, settings = _replications(problem, settings, seed, workers, deadline, watch)
    winner, _ = select(problem, solved, settings, seed, workers, deadline)
    return to_schedule(problem, solved[winner].plan)


def _replications(
    problem: Problem,
    settings: SearchSettings,
    seed: int,
    workers: Workers,
    deadline: Deadline,
    watch: _Watch,
) -> tuple[list[Solved], SearchSettings]:
    """Solve each sample. The settings that come back give the samples' number and size."""
    if problem.per_day > 1:
        raise InputError(
            "search.method: paper gives a zone one window a day. Leave out either it or per_day."
        )
    if problem.cap_kinds:
        raise InputError("search.method: paper chooses no caps. Set booking.caps to none for it.")
    work, searching = search_budget(problem, settings, workers, deadline, scored=0)
    count = settings.replications or PAPER.replications
    waves = math.ceil(count / workers.count)
    each = work / (waves * workers.count if searching.limited else count)
    weeks = settings.scenarios or _affordable_weeks(problem, each)
    settings = replace(settings, scenarios=weeks, replications=count)
    searching = searching.share(0.93)  # The rest is for the selection.
    tasks = [
        (problem, settings, seed, n, each, searching, time_share(n, count, workers), watch)
        for n in range(count)
    ]
    try:
        cutoff = searching.with_grace(SEARCH_GRACE)
        return within(cutoff, partial(workers.map, _replicate, tasks)), settings
    except OutOfTime:
        warn_search_cut_short()
        begun = sorted(watch.searches.copy().values(), key=lambda search: search.best_cost)
        best = begun[0].best if begun else first_plan(problem, seed)
        return [Solved(best, math.inf)], settings


def _affordable_weeks(problem: Problem, work: float) -> int:
    moves = sum(max(map(len, zone.day_sets)) * len(zone.candidates) for zone in problem.zones)
    # Moves come day by day, so most change one day's routes and a few change several.
    a_move = 1.5 * day_work(prepared(problem).orders_a_day, PAPER.routing_rounds)
    return int(
        np.clip(work / (PAPER.passes * moves * a_move), PAPER.fewest_weeks, PAPER.most_weeks)
    )


def _replicate(
    problem: Problem,
    settings: SearchSettings,
    seed: int,
    number: int,
    work: float,
    searching: Deadline,
    share: float,
    watch: _Watch,
) -> Solved:
    deadline, own_seed = searching.share(share), stream(seed, "paper", number)
    seconds = max(deadline.remaining, 1e-9)
    drawn = own_trial(problem, blank_plan(problem), seed, number).draw(
        range(settings.scenarios or 1)
    )
    router = WarmRouter(problem, drawn, own_seed, settings.cache_mb << 20)

    def cost(plan: Records) -> float:
        found = router.cost(plan)
        raise_if_stopped()  # The caller may still read the search's best plan.
        return found * problem.costs.distance

    def stop() -> bool:
        done = deadline.elapsed / seconds if deadline.limited else router.spent / work
        if done > watch.done.get(number, 0.0) + 0.01:
            watch.done[number] = done
            mean = sum(list(watch.done.values())) / (settings.replications or 1)
            watch.progress("Searching", SEARCH_SHARE * min(mean, 1.0))
        return done >= 1

    search = watch.searches[number] = PaperSearch(problem, cost, stop, own_seed)
    search.run()
    return Solved(search.best, min(search.best_cost, cost(search.best)))


def _refuse_others(problem: Problem) -> None:
    if problem.days.weeks > 1:
        raise InputError("search.method: paper plans a single week. Leave out either it or every.")
    if problem.ranges:
        raise InputError("search.method: paper chooses no roster. Give fleet.vehicles as a number.")

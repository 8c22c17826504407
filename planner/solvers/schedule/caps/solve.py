"""Choose a schedule's caps, and improve the schedule with them in place."""

import logging
from contextlib import suppress
from dataclasses import replace
from functools import partial

from planner.model.control import Deadline, OutOfTime, Progress
from planner.model.cut_short import warn_cut_short
from planner.model.problem import Problem
from planner.model.schedule import Cap, Schedule
from planner.model.search import SearchState
from planner.solvers.engine.draws import stream
from planner.solvers.engine.parallel.workers import Workers, within
from planner.solvers.schedule.caps.booked import BookedWeeks
from planner.solvers.schedule.caps.cautious import with_cautious_caps
from planner.solvers.schedule.caps.days import day_caps
from planner.solvers.schedule.caps.parameters import CAPS
from planner.solvers.schedule.caps.windows import in_force, window_caps
from planner.solvers.schedule.recourse.effort import least_rounds
from planner.solvers.schedule.recourse.pace import work_a_second
from planner.solvers.schedule.recourse.plans import to_plan
from planner.solvers.schedule.search.loop import Search


def add_caps(
    search: Search, found: Schedule, deadline: Deadline, progress: Progress
) -> tuple[Schedule, Schedule]:
    """Give the search's schedule, improved and capped, and its start with caps of its own."""
    best, start = (
        replace(schedule, caps=in_force(search.problem, schedule.caps))
        for schedule in _in_stages(search, found, deadline, progress)
    )
    return best, start


def with_new_caps(
    problem: Problem, schedule: Schedule, seed: int, workers: Workers, seconds: float
) -> Schedule:
    """Choose caps for the timetable as it stands, with about so many seconds of work."""
    work = seconds * work_a_second(workers)
    capped = _with_caps(problem, schedule, stream(seed, "caps"), work, workers, False)[0]
    return replace(capped, caps=in_force(problem, capped.caps))


def _in_stages(
    search: Search, found: Schedule, deadline: Deadline, progress: Progress
) -> tuple[Schedule, Schedule]:
    problem, workers, seed = search.problem, search.workers, stream(search.seed, "caps")

    def stage(number: int) -> tuple[float, Deadline]:
        progress("Choosing caps", sum(CAPS.shares[:number]))
        own = deadline.share(CAPS.shares[number] / sum(CAPS.shares[number:]))
        if own.limited:
            return own.remaining * work_a_second(workers), own
        return CAPS.shares[number] * search.work * (1 / CAPS.first_search - 1), own

    def capped(schedule: Schedule, number: int) -> tuple[Schedule, int]:
        work = stage(number)[0]
        choose = partial(_with_caps, problem, schedule, seed, work, workers, deadline.limited)
        return within(deadline.with_grace(CAPS.grace), choose)

    try:
        best, rounds = capped(found, 0)
    except OutOfTime:
        warn_cut_short(
            "caps",
            "The time limit left no time to route for the caps. They are a cautious guess from "
            "the fleet's hours and loads, and may turn too many away. Raise --time-limit.",
        )
        return with_cautious_caps(problem, found), with_cautious_caps(problem, search.start)
    try:
        start, _ = capped(search.start, 1)
    except OutOfTime:
        start = _hurried_start(search, best)
    # Without time to improve the schedule and cap it again, it stays as it is, with its caps.
    if not deadline.passed:
        with suppress(OutOfTime):
            best, rounds = capped(_improved(search, best, *stage(2)), 3)
    if rounds < least_rounds(problem) / 4:
        logging.getLogger("planner").warning(
            "There was time only for rough routes while the caps were chosen, so they may be far "
            "from the best. Raise --time-limit or search.effort."
        )
    return best, start


def _hurried_start(search: Search, best: Schedule) -> Schedule:
    if best.windows == search.start.windows:
        return best
    warn_cut_short(
        "caps",
        "The time limit left the schedule that the search began with only a cautious guess at its "
        "caps, so the gain over it may be overstated. Raise --time-limit.",
    )
    return with_cautious_caps(search.problem, search.start)


def _with_caps(
    problem: Problem, schedule: Schedule, seed: int, work: float, workers: Workers, limited: bool
) -> tuple[Schedule, int]:
    """Give the capped schedule, and the routing rounds that its caps rest on.

    Caps for which no week was routed never bind, so a `limited` run raises OutOfTime instead.
    """
    plan, each = to_plan(problem, schedule), max(work, CAPS.least_work) / len(problem.cap_kinds)
    weeks, rounds = BookedWeeks(problem, plan, seed, customers=each / 30), 0
    caps: tuple[Cap, ...] = ()
    if "day" in problem.cap_kinds:
        caps, rounds = day_caps(problem, plan, weeks, seed, 0.85 * each, workers)
    routed = rounds > 0
    if "window" in problem.cap_kinds:
        caps, rounds = window_caps(problem, plan, caps, weeks, seed, each, workers)
    if limited and not (routed or rounds):
        raise OutOfTime
    return replace(schedule, caps=caps), rounds


def _improved(first: Search, capped: Schedule, work: float, deadline: Deadline) -> Schedule:
    """Races sample single days, which cannot show where a full day sends its customers.

    So each zone keeps its days, and its hours are fitted to days that are never overfull.
    """
    zones = tuple(
        replace(zone, day_sets=(frozenset(w.day for w in own),), week=own[0].week if own else None)
        for zone in first.problem.zones
        for own in [capped.windows[zone.name]]
    )
    # A race counts each zone apart. Caps that count overlaps act more like those on days.
    caps = capped.caps if first.problem.counts_overlaps else in_force(first.problem, capped.caps)
    search = replace(
        first,
        problem=replace(first.problem, zones=zones, race_caps=caps),
        settings=replace(first.settings, scenarios=None),
        seed=stream(first.seed, "under caps"),
        deadline=deadline.share(0.9),
        work=2 * work,
    )
    # From half-way, where races have cooled enough to keep what was found.
    start = Schedule(capped.windows)
    state = SearchState(1, 0.5, (start,) * len(search.first_state.schedules), start)
    for state in search.steps(state):  # noqa: B020, B007
        pass
    return search.better_of(state.best, start) if state.step > 1 else start

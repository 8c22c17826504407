"""Choosing a schedule's caps, and improving the schedule with them in place."""

import logging
from dataclasses import replace

from planner.draws import stream
from planner.model.control import Deadline, Progress
from planner.model.problem import Problem
from planner.model.schedule import Cap, Schedule
from planner.model.search import SearchState
from planner.parallel.workers import Workers
from planner.schedule.caps.booked import BookedWeeks
from planner.schedule.caps.days import day_caps
from planner.schedule.caps.parameters import CAPS
from planner.schedule.caps.windows import window_caps
from planner.schedule.recourse.effort import least_rounds
from planner.schedule.recourse.plans import to_plan
from planner.schedule.recourse.work import WORK_A_SECOND
from planner.schedule.search.loop import Search


def add_caps(
    search: Search, found: Schedule, deadline: Deadline, progress: Progress
) -> tuple[Schedule, Schedule]:
    """The search's schedule, improved and capped, and its start with caps of its own."""
    problem, workers, seed = search.problem, search.workers, stream(search.seed, "caps")

    def stage(number: int) -> tuple[float, Deadline]:
        progress("Choosing caps", sum(CAPS.shares[:number]))
        own = deadline.share(CAPS.shares[number] / sum(CAPS.shares[number:]))
        if own.limited:
            return own.remaining * WORK_A_SECOND * workers.count, own
        return CAPS.shares[number] * search.work * (1 / CAPS.first_search - 1), own

    first, _ = _with_caps(problem, found, seed, stage(0)[0], workers)
    improved = _improved(search, first, *stage(1))
    best, rounds = _with_caps(problem, improved, seed, stage(2)[0], workers)
    if rounds < least_rounds(problem) / 4:
        logging.getLogger("planner").warning(
            "There was time only for rough routes while the caps were chosen, so they may be far "
            "from the best. Raise --time-limit or search.effort."
        )
    return best, _with_caps(problem, search.start, seed, stage(3)[0], workers)[0]


def _with_caps(
    problem: Problem, schedule: Schedule, seed: int, work: float, workers: Workers
) -> tuple[Schedule, int]:
    """Also the routing rounds that the caps rest on."""
    plan, each = to_plan(problem, schedule), max(work, CAPS.least_work) / len(problem.cap_kinds)
    weeks, rounds = BookedWeeks(problem, plan, seed, customers=each / 30), 0
    caps: tuple[Cap, ...] = ()
    if "day" in problem.cap_kinds:
        caps, rounds = day_caps(problem, plan, weeks, seed, 0.85 * each, workers)
    if "window" in problem.cap_kinds:
        caps, rounds = window_caps(problem, plan, caps, weeks, seed, each, workers)
    return replace(schedule, caps=caps), rounds


def _improved(first: Search, capped: Schedule, work: float, deadline: Deadline) -> Schedule:
    """Races sample single days, which cannot show where a full day sends its customers.

    So each zone keeps its days, and its hours are fitted to days that are never overfull.
    """
    zones = tuple(
        replace(zone, day_sets=(frozenset(window.day for window in capped.windows[zone.name]),))
        for zone in first.problem.zones
    )
    search = replace(
        first,
        problem=replace(first.problem, zones=zones, race_caps=capped.caps),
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

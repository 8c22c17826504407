"""Under `demand.zoning: {design: auto}`, choose the number of zones that plans best."""

import logging
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from planner.jobs.week.problem.case import Case, with_zone_count
from planner.model.control import Deadline, OutOfTime, Progress, no_progress
from planner.model.cut_short import warn_cut_short
from planner.model.errors import InputError
from planner.solvers.engine.draws import stream
from planner.solvers.engine.parallel.workers import Workers, within
from planner.solvers.schedule import saa
from planner.solvers.schedule.recourse.pace import work_a_second
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.recourse.weeks import Trial, tallies
from planner.solvers.schedule.search.budget import usual_work, weeks_for
from planner.solvers.schedule.search.pacing import measure_start
from planner.solvers.schedule.search.warm_up import warm_up

_SHARE = 0.15
"""The choice gets this share of the time limit, or of the search's work."""
_MOST_SHARE = 0.4
"""The choice is abandoned after this share of the time limit."""
_LEAST_WORK, _MOST_WORK = 2e5, 5e6
"""These bound the work of each brief search, and again that of scoring its schedule."""
_ROUNDS_AN_ORDER = 5
_CLEAR_GAIN = 0.05
"""Brief plans differ by chance, so another number of zones must save this share."""


def best_zone_count(
    case: Case, seed: int, workers: Workers, deadline: Deadline, progress: Progress
) -> Case:
    """Plan each candidate briefly, and score them on the same weeks."""
    if case.unzoned is None or case.config.zones:  # Rules name zones, which must then stay.
        return case
    counts = case.zone_counts
    whole = usual_work(case.problem, case.settings)
    if deadline.limited:
        measure_start(case.problem, case.settings, seed, workers, deadline)
        whole = deadline.remaining * work_a_second(workers)
    work = min(_SHARE * whole / (2 * len(counts)), _MOST_WORK)
    if len(counts) == 1 or work < _LEAST_WORK:
        return case
    progress("Choosing the number of zones", 0.0)
    warm_up(case.problem, workers, racing=False)  # Here, where an interrupt ends its process too.
    try:
        return within(
            deadline.share(_MOST_SHARE), partial(_cheapest, case, counts, work, seed, workers)
        )
    except OutOfTime:
        warn_cut_short(
            "zones",
            f"The time limit cut the choice of zones short, so there are {len(case.problem.zones)}"
            ", and no other number was tried. Raise --time-limit.",
        )
        return case


def _cheapest(case: Case, counts: Sequence[int], work: float, seed: int, workers: Workers) -> Case:
    cases = {len(case.problem.zones): case}
    for count in counts[1:]:
        with suppress(InputError):  # Such as a far zone that no vehicle can reach by itself.
            other = with_zone_count(case, count)
            cases.setdefault(len(other.problem.zones), other)
    trials = []
    for problem in (
        replace(each.problem, cap_kinds=frozenset(), ranges=()) for each in cases.values()
    ):
        effort = work / usual_work(problem, replace(case.settings, effort=1.0))
        brief = replace(case.settings, method="race", scenarios=None, effort=effort)
        schedule = saa.unscored_plan(
            problem, brief, seed=seed, workers=workers, deadline=Deadline(), progress=no_progress
        )
        trials.append(Trial.of(problem, schedule, stream(seed, "zone count")))
    rounds = int(_ROUNDS_AN_ORDER * prepared(case.problem).orders_a_day) + 1
    totals = tallies(trials, range(weeks_for(case.problem, work, rounds)), rounds, workers)
    costs = {n: t.cost(case.problem.costs).mean() for n, t in zip(cases, totals, strict=True)}
    best, usual = min(costs, key=costs.__getitem__), len(case.problem.zones)
    tried, gain = (
        ", ".join(map(str, sorted(costs))),
        (costs[usual] - costs[best]) / abs(costs[usual]),
    )
    note = (
        f"Of {tried} zones, {best} gave the cheapest brief plan: {gain:.0%} below the {usual} "
        "that `init` and `check` show."
    )
    if gain < _CLEAR_GAIN:
        best, note = usual, f"Of {tried} zones, none gave a clearly cheaper plan than {usual}."
    logging.getLogger("planner").info(note)
    return replace(cases[best], notes=(*case.notes, note))

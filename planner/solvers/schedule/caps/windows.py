"""Cap every window at the same margin over its mean orders, the best of a few margins."""

import numpy as np

from planner.model.arrays import Ints, Records
from planner.model.problem import Problem
from planner.model.schedule import Cap
from planner.solvers.engine.draws import stream
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.caps.booked import BookedWeeks
from planner.solvers.schedule.caps.effort import weeks_and_rounds
from planner.solvers.schedule.caps.parameters import CAPS
from planner.solvers.schedule.recourse.caps import no_caps
from planner.solvers.schedule.recourse.plans import BLANK
from planner.solvers.schedule.recourse.weeks import Trial, tallies


def window_caps(
    problem: Problem,
    plan: Records,
    given: tuple[Cap, ...],
    weeks: BookedWeeks,
    seed: int,
    work: float,
    workers: Workers,
) -> tuple[tuple[Cap, ...], int]:
    """Add caps on windows to the `given` ones, and give the routing rounds that they rest on."""
    booked = weeks.under(no_caps(plan))
    mean, most = booked.mean[:-1], booked.most[:-1] + 1
    levels = [np.rint(mean + margin * np.sqrt(mean)) for margin in CAPS.window_margins]
    ladder = [most, *(np.clip(level, 1, most).astype(int) for level in reversed(levels))]
    options = [given + as_caps(problem, plan, level) for level in ladder]
    count, rounds = weeks_and_rounds(problem, work / len(options), 10)
    if not count:
        return options[0], 0
    trials = [Trial(problem, plan, stream(seed, "window caps"), caps=caps) for caps in options]
    totals = tallies(trials, range(min(count, CAPS.most_probes)), rounds, workers)
    costs = problem.costs
    lost = [
        (costs.unserved * t.unserved + costs.turned_away * t.weekly("turned_away")).mean()
        + costs.wait * t.weekly("wait").mean()
        for t in totals
    ]
    return options[int(np.argmin(lost))], rounds


def as_caps(problem: Problem, plan: Records, level: Ints) -> tuple[Cap, ...]:
    return tuple(
        Cap(day.name, int(level[row, at, number]), zone.name, float(window["start"]))
        for at, day in enumerate(problem.days)
        for row, zone in enumerate(problem.zones)
        for number, window in enumerate(plan[row, at])
        if window["end"] != BLANK
    )

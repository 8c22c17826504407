"""Cap every window at the same margin over its expected orders, the best of a few margins."""

import numpy as np

from planner.model.arrays import Floats, Ints, Records
from planner.model.problem import Problem
from planner.model.schedule import Cap
from planner.solvers.engine.draws import stream
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.caps.booked import BookedWeeks
from planner.solvers.schedule.caps.effort import weeks_and_rounds
from planner.solvers.schedule.caps.parameters import CAPS
from planner.solvers.schedule.recourse.caps import cap_array, no_caps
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
    """Add caps on windows to the `given` ones, and give the routing rounds that they rest on.

    In a booking system the windows' caps stand in for the given ones, and are tried without them.
    """
    days = cap_array(problem, plan, given) if problem.booking_system else None
    if days is None:
        ladder, untried = _over_means(plan, weeks), 0
    else:
        ladder = _parts_of_days(problem, plan, days, weeks)
        untried = len(ladder) // 2
    options = [given + as_caps(problem, plan, level) for level in ladder]
    count, rounds = weeks_and_rounds(problem, work / len(options), 10)
    if not count:
        return options[untried], 0
    trials = [
        Trial(problem, plan, stream(seed, "window caps"), caps=in_force(problem, caps))
        for caps in options
    ]
    totals = tallies(trials, range(min(count, CAPS.most_probes)), rounds, workers)
    costs = problem.costs
    lost = [
        (costs.unserved * t.unserved + costs.turned_away * t.weekly("turned_away")).mean()
        + costs.wait * t.weekly("wait").mean()
        for t in totals
    ]
    return options[int(np.argmin(lost))], rounds


def _over_means(plan: Records, weeks: BookedWeeks) -> list[Ints]:
    """List the levels to try, from one that never binds down to each window's mean orders."""
    booked = weeks.under(no_caps(plan))
    mean, most = booked.mean[:-1], booked.most[:-1] + 1
    levels = [np.rint(mean + margin * np.sqrt(mean)) for margin in CAPS.window_margins]
    return [most, *(np.clip(level, 1, most).astype(int) for level in reversed(levels))]


def _parts_of_days(problem: Problem, plan: Records, days: Ints, weeks: BookedWeeks) -> list[Ints]:
    """List levels around the binomial count that each window has when its day is full.

    A window that counts all of its day's orders has no spread, and gets the day's own cap.
    """
    booked, whole = weeks.under(days), days[-1:, :, :1]
    mean = booked.mean
    most = np.minimum(counted(problem, plan, booked.most[:-1].astype(float) + 1), whole).astype(int)
    share = np.minimum(counted(problem, plan, mean[:-1]) / np.maximum(mean[-1:, :, :1], 1e-9), 1)
    spread = np.sqrt(whole * share * (1 - share))
    levels = [np.rint(whole * share + margin * spread) for margin in CAPS.share_margins]
    return [most, *(np.clip(level, 1, most).astype(int) for level in levels)]


def counted(problem: Problem, plan: Records, orders: Floats) -> Floats:
    """Give the orders that count against each window's cap, from those that each window takes."""
    if not problem.counts_overlaps:
        return orders
    starts, ends, total = plan["start"], plan["end"], np.zeros(plan.shape)
    for start, end in set(plan[["start", "end"]].ravel().tolist()):
        overlapping = (orders * ((starts < end) & (start < ends))).sum(axis=(0, 2), keepdims=True)
        total += overlapping * ((starts == start) & (ends == end))
    return total


def in_force(problem: Problem, caps: tuple[Cap, ...]) -> tuple[Cap, ...]:
    """A booking system holds no caps on days, which only guide the choice of the others."""
    return tuple(cap for cap in caps if cap.zone or not problem.booking_system)


def as_caps(problem: Problem, plan: Records, level: Ints) -> tuple[Cap, ...]:
    return tuple(
        Cap(day.name, int(level[row, at, number]), zone.name, float(window["start"]))
        for at, day in enumerate(problem.days)
        for row, zone in enumerate(problem.zones)
        for number, window in enumerate(plan[row, at])
        if window["end"] != BLANK
    )

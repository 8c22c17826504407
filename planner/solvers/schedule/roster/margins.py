"""Price one vehicle more or fewer on each day, by routing again the days on which it matters."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from planner.model.arrays import Bools, Floats, Ints
from planner.model.calendar import Calendar, in_week
from planner.model.control import Deadline, OutOfTime
from planner.model.evaluation import Estimate, Evaluation, Margin
from planner.model.fleet import Vehicle
from planner.model.problem import Problem
from planner.model.sampling import Sampling, half_width
from planner.model.search import SearchSettings
from planner.solvers.engine.parallel.workers import Workers, within
from planner.solvers.schedule.recourse.effort import SCORING
from planner.solvers.schedule.recourse.pace import work_a_second
from planner.solvers.schedule.recourse.weeks import Trial, tally_days
from planner.solvers.schedule.roster.parameters import ROSTER

_TIGHT_SLOWNESS = 1.5
"""A day that fills its vehicles takes about this many times the usual work."""


def report_margins(
    trial: Trial, scored: Evaluation, settings: SearchSettings, workers: Workers, deadline: Deadline
) -> tuple[Margin, ...]:
    """Use as many of the scored weeks as fit, at their effort. With too few, there are none."""
    if scored.effort.withheld or scored.effort.live:
        return ()
    rounds = scored.effort.brief_rounds or scored.effort.rounds
    work = ROSTER.margins_work * settings.effort
    if deadline.limited:
        work = min(work, deadline.remaining * work_a_second(workers) / _TIGHT_SLOWNESS)
    tight = _tight(trial.problem, scored.day_used)
    routings = (tight.sum(axis=(2, 3)) + tight.any(axis=(2, 3))).mean(axis=1).cumsum()
    afforded = max(work, SCORING.always_afforded) / trial.week_work(rounds)
    weeks = int(np.searchsorted(routings, afforded, side="right"))
    if weeks < min(ROSTER.fewest_weeks, len(routings)):
        return ()
    numbers = np.arange(weeks) if scored.sampling.numbers is None else scored.sampling.numbers
    price = partial(margins, trial, numbers[:weeks].tolist(), scored.day_used[:weeks])
    try:
        cutoff = Deadline(deadline.remaining + SCORING.grace / 2)
        return within(cutoff, partial(price, scored.sampling, rounds, workers))
    except OutOfTime:
        return ()


def margins(
    trial: Trial,
    numbers: Sequence[int],
    used: Floats,
    sampling: Sampling,
    rounds: int,
    workers: Workers,
) -> tuple[Margin, ...]:
    """`used` counts the tours of those scenarios, by days and types.

    Where a type had a vehicle to spare, one more or fewer changes only the roster's cost.
    """
    problem, tight = trial.problem, _tight(trial.problem, used)
    days = np.array(numbers)[:, None] * len(problem.days) + np.arange(len(problem.days))
    route, found = partial(_routed, days=days, rounds=rounds, workers=workers), []
    base = route(trial, wanted=np.asarray(tight.any(axis=(2, 3))))
    for at, kind in enumerate(problem.vehicle_types):
        vans = dict(_vans(problem, kind))
        for side, step in enumerate((-1, 1)):
            varied, wanted = _varied(problem, vans, step), tight[:, :, at, side]
            other = route(replace(trial, problem=varied), wanted=wanted)
            for day in (d for d, each in enumerate(problem.days) if len(each.vehicles) + step == 0):
                # With its last vehicle gone, a day leaves all its orders unserved.
                other[:, day, 1] = orders = base[:, day, 2]
                other[:, day, 0] = orders * problem.costs.unserved / problem.costs.distance
            change = (other - base) * wanted[:, :, None]
            weekly = change.reshape(len(days), problem.days.weeks, -1, 3).mean(axis=1)
            for day, each in enumerate(problem.days.over(1)):
                if each.name in vans and each.count(kind) + step >= 0:
                    cost = weekly[:, day, 0] + step * vans[each.name].day_cost
                    both = problem.costs.distance * cost, weekly[:, day, 1]
                    means = (_mean(sampling, values) for values in both)
                    found.append(Margin(each.name, kind, step, *means))
    return tuple(found)


def _tight(problem: Problem, used: Floats) -> Bools:
    """Mark weeks by days by types by one fewer and one more, where every such vehicle drove."""
    counts = np.array([[day.count(kind) for kind in problem.vehicle_types] for day in problem.days])
    full = (used > counts - 1) & used.any(axis=2, keepdims=True)
    return np.stack([full & (counts > 0), full], axis=3)


def _vans(problem: Problem, kind: str) -> Iterator[tuple[str, Vehicle]]:
    """Yield the type's vehicle for each weekday that has, or may have, one."""
    yield from ((each.day, each.van) for each in problem.ranges if each.van.kind == kind)
    for day in problem.days.over(1):
        yield from ((day.name, van) for van in day.vehicles if van.kind == kind)


def _varied(problem: Problem, vans: dict[str, Vehicle], step: int) -> Problem:
    """No day opens or closes, so that every customer stays on the same day."""
    days = [
        day.with_count(van, max(day.count(van.kind) + step, 0), problem.vehicle_types)
        if (van := vans.get(in_week(day.name, 0))) and day.vehicles and len(day.vehicles) + step
        else day
        for day in problem.days
    ]
    return replace(problem, days=Calendar(days))


def _routed(trial: Trial, days: Ints, wanted: Bools, rounds: int, workers: Workers) -> Floats:
    """Give the cost, unserved orders and orders of the wanted days, and zeros for the rest."""
    found = np.zeros((*days.shape, 3))
    parts = [part for part in np.array_split(days[wanted], 4 * workers.count) if len(part)]
    if parts:
        tasks = [(trial, part.tolist(), rounds) for part in parts]
        found[wanted] = np.concatenate(workers.map(_route_days, tasks))
    return found


def _route_days(trial: Trial, days: list[int], rounds: int) -> Floats:
    scores = np.concatenate([tally_days(trial, day, day + 1, rounds).scores for day in days])
    return np.column_stack([scores[name] for name in ("cost", "unserved", "orders")])


def _mean(sampling: Sampling, values: Floats) -> Estimate:
    return Estimate.around(sampling.mean(values), half_width(*sampling.spreads(values)))

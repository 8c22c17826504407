"""Learn the surrogate in passes that anneal many plans on it, route their days, and refit it.

Annealing finds the plans that the surrogate flatters, and routing them corrects it just there.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from planner.model.arrays import Records
from planner.model.control import Deadline
from planner.model.problem import Problem
from planner.solvers.engine.draws import stream
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.common_random_numbers import (
    ROUTED,
    assign_streams,
    routed_days,
)
from planner.solvers.schedule.recourse.plans import visited
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.recourse.work import TASK_WORK
from planner.solvers.schedule.search.annealing import Annealed, anneal
from planner.solvers.schedule.search.budget import learning_rounds, scenario_work
from planner.solvers.schedule.search.choices import choices
from planner.solvers.schedule.search.importance_sampling import oversampled
from planner.solvers.schedule.search.parameters import LEARNING
from planner.solvers.schedule.search.race_tasks import Step
from planner.solvers.schedule.search.replanning import within_limit
from planner.solvers.schedule.search.start import construct
from planner.solvers.schedule.surrogate.features import CONSTANT
from planner.solvers.schedule.surrogate.regression import Surrogate, Weights


@dataclass(frozen=True, eq=False)
class _Attempt:
    """Anneal `start`, or a constructed plan, for `step.work`, and route that many of its weeks."""

    start: Records | None
    weights: Weights
    temperatures: tuple[float, float]
    step: Step
    weeks: int


def learn(
    surrogate: Surrogate, parents: Sequence[Records], step: Step, done: float, workers: Workers
) -> tuple[Surrogate, list[Records], int]:
    """Run one pass, which ends at the share `done` of all. `step` is for the whole pass.

    Returns the new surrogate, the plans that it likes with the best first, and the moves tried.
    """
    problem, fresh = surrogate.problem, surrogate.untaught
    week = scenario_work(problem, learning_rounds(problem))
    annealing = (
        LEARNING.first_annealing + (LEARNING.last_annealing - LEARNING.first_annealing) * done**3
    )
    annealing *= not fresh
    count = _attempts(problem, step.work, annealing, week)
    weeks = max(1, round((1 - annealing) * step.work / count / week))
    work = max(step.work / count - weeks * week, annealing * step.work / count / 2)
    seconds = step.seconds and step.seconds / math.ceil(count / workers.count)

    spreads = np.full(count, LEARNING.doubt if done < 1 else LEARNING.last_doubt)
    unit, attempts = visit_cost(surrogate, parents[0]), []
    for number, weights in enumerate(surrogate.draws(step.seed, spreads)):
        start: Records | None = parents[number % len(parents)]
        own = replace(step, seed=stream(step.seed, number), work=work, seconds=seconds)
        last = LEARNING.last_temperature * (1 + number % 3 * 2 * (done < 1))
        temperatures = unit * LEARNING.first_temperature, unit * last
        if fresh:  # With nothing learnt, every move is kept, which scatters the plans.
            limited = step.limit is not None and step.limit.binds
            start = start if limited or not number else None
            temperatures = 1e300, 1e300
            own = replace(own, work=(number % 2 or limited) * prepared(problem).windows * 4.0)
        attempts.append((problem, _Attempt(start, weights, temperatures, own, weeks)))
    found, routed = zip(*workers.map(_attempt, attempts), strict=True)

    features = np.array([each.features for each in found])
    rows = np.array(routed).reshape(-1, weeks)
    used = rows["expected"][:, 0] > 1e-6
    if used.any():
        surrogate = surrogate.fitted(features.reshape(len(rows), -1)[used], rows[used])
    costs = surrogate.day_costs(features).sum(axis=1) / len(problem.customers.impatience)
    order = np.argsort(costs + [each.unrouted for each in found], kind="stable")
    plans = {found[n].plan.tobytes(): found[n].plan for n in order}
    return surrogate, list(plans.values()), sum(each.moves for each in found)


def _attempts(problem: Problem, work: float, annealing: float, week: float) -> int:
    """Count the attempts that can each route a week and anneal a while: even, to suit two cores."""
    most = (1 - annealing) * work / week
    if annealing:
        most = min(most, annealing * work / (LEARNING.least_annealing * prepared(problem).windows))
    else:  # Constructing a plan holds the GIL, so it must be a small part of the attempt.
        most = min(most, work / LEARNING.least_fresh_work)
    return 2 * int(np.clip(most / 2, 1, LEARNING.most_attempts / 2))


def visit_cost(surrogate: Surrogate, plan: Records) -> float:
    """Give the unit of temperature. Orders that no plan could serve are left out of it."""
    problem = surrogate.problem
    ready, gram = prepared(problem), surrogate.distance.gram
    usual = gram[CONSTANT] / (gram[CONSTANT, CONSTANT] + 1e-9)
    distance = usual @ surrogate.distance.mean()
    penalties = min(
        surrogate.day_costs(usual) - distance,
        0.4 * ready.instance.penalty * ready.orders_a_day**0.5,
    )
    return float(abs(distance + penalties) * ready.open_days / max(visited(plan).sum(), 1) + 1e-9)


def _attempt(problem: Problem, attempt: _Attempt) -> tuple[Annealed, Records]:
    step = attempt.step
    overdue = Deadline(step.seconds and 1.5 * step.seconds)
    found = anneal(
        problem,
        construct(problem, step.seed) if attempt.start is None else attempt.start,
        within_limit(choices(problem), step.limit),
        attempt.weights,
        attempt.temperatures,
        seed=step.seed,
        work=step.work,
        deadline=Deadline(step.seconds),
    )
    weeks, rounds = range(step.seed, step.seed + attempt.weeks), learning_rounds(problem)
    routed = np.zeros((len(problem.customers.impatience), len(problem.days), len(weeks)), ROUTED)
    plan, demand = assign_streams(found.plan), oversampled(problem)
    at_once = len(problem.days) if len(weeks) * scenario_work(problem, rounds) < TASK_WORK else 1
    for day in range(0, len(problem.days), at_once):
        if not (day and overdue.passed):
            days = range(day, day + at_once)
            routed[:, days] = routed_days(problem, demand, plan, rounds, days, weeks)
    return found, routed

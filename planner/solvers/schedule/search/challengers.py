"""Make plans to set against the best one, by perturbing it and descending on the surrogate."""

import math
from dataclasses import replace

import numpy as np

from planner.model.arrays import Records
from planner.model.control import Deadline
from planner.model.problem import Problem
from planner.solvers.engine.draws import stream
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.search.annealing import Annealed, anneal
from planner.solvers.schedule.search.choices import choices
from planner.solvers.schedule.search.learning import visit_cost
from planner.solvers.schedule.search.parameters import ITERATION, LEARNING
from planner.solvers.schedule.search.perturbation import hours_alone, perturbed
from planner.solvers.schedule.search.race_tasks import Step
from planner.solvers.schedule.search.replanning import within_limit
from planner.solvers.schedule.surrogate.regression import Surrogate, Weights


def challengers(
    surrogate: Surrogate, best: Records, count: int, step: Step, days_held: bool, workers: Workers
) -> list[Annealed]:
    """Make `count` plans within the step. Each descends on weights that it draws for itself."""
    seconds = step.seconds and step.seconds / math.ceil(count / workers.count)
    own = replace(step, work=step.work / count, seconds=seconds)
    unit, spreads = visit_cost(surrogate, best), np.full(count, ITERATION.doubt)
    tasks = [
        (surrogate.problem, best, weights, unit, replace(own, seed=stream(step.seed, n)), days_held)
        for n, weights in enumerate(surrogate.draws(step.seed, spreads))
    ]
    return workers.map(_challenger, tasks)


def _challenger(
    problem: Problem, best: Records, weights: Weights, unit: float, step: Step, days_held: bool
) -> Annealed:
    options = within_limit(choices(problem), step.limit)
    options = hours_alone(options, best) if days_held else options
    moves = math.ceil(ITERATION.strength * prepared(problem).windows)
    first = ITERATION.held_temperature if days_held else LEARNING.first_temperature
    return anneal(
        problem,
        perturbed(options, best, moves, step.seed),
        options,
        weights,
        (unit * first, unit * LEARNING.last_temperature),
        seed=step.seed,
        work=step.work,
        deadline=Deadline(step.seconds),
    )

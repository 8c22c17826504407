"""Perturb a plan, so that a descent from it finds another local optimum."""

import numpy as np

from planner.model.arrays import Records
from planner.solvers.engine.draws import generator, stream
from planner.solvers.schedule.search.choices import Choices, sets_of
from planner.solvers.schedule.search.moves import SWAP_TIMES, move


def perturbed(options: Choices, plan: Records, moves: int, seed: int) -> Records:
    """Give a copy after that many random moves, whatever they cost. It keeps the rules."""
    plan, trial, rng = plan.copy(), plan.copy(), generator(stream(seed, "perturbation"))
    for _ in range(moves):
        move(options, plan, trial, rng, True)
        plan[:] = trial
    return plan


def hours_alone(options: Choices, plan: Records) -> Choices:
    """Give the choices that leave each zone on its days in the plan."""
    allowed = np.zeros_like(options.allowed)
    allowed[np.arange(len(plan)), sets_of(options, plan)] = True
    odds = options.odds * (np.arange(len(options.odds)) <= SWAP_TIMES)
    return options._replace(allowed=allowed, odds=odds)

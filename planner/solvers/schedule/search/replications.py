"""Advance one replication, and cost plans on its own sample."""

import numpy as np

from planner.model.arrays import Floats, Records
from planner.model.problem import Problem
from planner.model.search import Counters, SearchSettings
from planner.solvers.engine.draws import stream
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.weeks import Trial, tally
from planner.solvers.schedule.search.budget import (
    selection_rounds,
)
from planner.solvers.schedule.search.common_sample import plan_costs
from planner.solvers.schedule.search.fixed_sample import fit_sample, sample_rounds
from planner.solvers.schedule.search.race_tasks import Step, race_step


def own_trial(problem: Problem, plan: Records, seed: int, number: int) -> Trial:
    """Try a plan on the weeks of replication `number`, where samples are fixed."""
    return Trial(problem, plan, stream(seed, "replication", number))


def advance(
    problem: Problem, plan: Records, step: Step, settings: SearchSettings, seed: int, number: int
) -> tuple[Records, Counters]:
    if settings.scenarios is None:
        return race_step(problem, plan, step)
    drawn = own_trial(problem, plan, seed, number).draw(range(settings.scenarios))
    return fit_sample(problem, plan, step, drawn)


def own_costs(
    problem: Problem,
    plans: list[Records],
    settings: SearchSettings,
    seed: int,
    number: int,
    weeks: int = 1,
) -> Floats:
    """Mean weekly costs on the sample of replication `number`: all of it if fixed, else `weeks`."""
    if settings.scenarios is None:
        first, rounds = stream(seed, "replication", number), selection_rounds(problem)
        costs = plan_costs(problem, plans, rounds, range(first, first + weeks), Workers(1))
        return np.asarray(costs.mean(axis=1))
    numbers, rounds = range(settings.scenarios), sample_rounds(problem)
    totals = [tally(own_trial(problem, plan, seed, number), numbers, rounds) for plan in plans]
    return np.array([total.cost(problem.costs).mean() for total in totals])

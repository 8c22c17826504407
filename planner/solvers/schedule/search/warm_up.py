"""Compile a plan's kernels on two cores, by calling each with no work."""

import threading
from functools import partial

import numpy as np

from planner.model.control import Deadline
from planner.model.problem import Problem
from planner.solvers.engine.parallel.compiling import compile_both
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.common_random_numbers import ROUTED, route_drawn
from planner.solvers.schedule.recourse.days import new_scratch
from planner.solvers.schedule.recourse.mean_choice import mean_choices
from planner.solvers.schedule.recourse.plans import blank_plan
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.recourse.scoring import new_scores, score_days
from planner.solvers.schedule.recourse.weeks import Trial
from planner.solvers.schedule.search.annealing import anneal
from planner.solvers.schedule.search.choices import choices
from planner.solvers.schedule.search.race_tasks import Step, race_step
from planner.solvers.schedule.search.start import first_plan
from planner.solvers.schedule.surrogate.regression import Surrogate

_warm = threading.Event()


def warm_up(problem: Problem, workers: Workers, racing: bool) -> None:
    if workers.count > 1 and not workers.remote and not _warm.is_set():
        compile_both(partial(_routing, problem, racing), partial(_all_else, problem))
        _warm.set()


def _routing(problem: Problem, racing: bool) -> None:
    """Compile the router, which is about half of the work. Races need the other half's kernels."""
    prepared(problem).scratch()
    if racing:
        race_step(problem, first_plan(problem, 0), Step(0, 1, None, 0))


def _all_else(problem: Problem) -> None:
    """Compile the kernels that call the router, and those that do not need it."""
    ready, plan, shared = prepared(problem), blank_plan(problem), {"seed": 0, "work": 0}
    scratch = new_scratch(ready.instance, 0, len(plan), routes=False)
    shares, _ = mean_choices(ready.instance.prices, ready.demand, plan)
    nothing = np.zeros((0, 0, 0), dtype=ROUTED)
    route_drawn(ready.instance, ready.demand, scratch, plan, shares, 0, 0, 0, nothing)
    weights = Surrogate.of(problem, None).best
    anneal(problem, plan, choices(problem), weights, (1, 1), deadline=Deadline(), **shared)
    drawn = Trial(problem, plan, 0).draw([0])
    scores = new_scores(problem, drawn, plan, scratch.room)
    score_days(*ready.scoring, drawn, scratch, plan, 0, scores, 0, 0)

"""Compiling a plan's kernels on two cores, by calling each with no work."""

from functools import partial

from planner.model.control import Deadline
from planner.model.problem import Problem
from planner.parallel.compiling import compile_both
from planner.parallel.workers import Workers
from planner.schedule.recourse.common_random_numbers import routed_days
from planner.schedule.recourse.mean_choice import mean_choices
from planner.schedule.recourse.plans import blank_plan
from planner.schedule.recourse.prepared import prepared
from planner.schedule.recourse.weeks import Trial, tally_days
from planner.schedule.search.annealing import anneal
from planner.schedule.search.choices import choices
from planner.schedule.search.race_tasks import Step, race_step
from planner.schedule.search.start import first_plan
from planner.schedule.surrogate.regression import Surrogate

_warm: set[bool] = set()
"""Whether rich or not."""


def warm_up(problem: Problem, workers: Workers, racing: bool) -> None:
    if workers.count > 1 and not workers.remote and problem.rich not in _warm:
        compile_both(partial(_routing, problem), partial(_searching, problem, racing))
        _warm.add(problem.rich)


def _routing(problem: Problem) -> None:
    ready, plan = prepared(problem), blank_plan(problem)
    ready.scratch()
    routed_days(problem, ready.demand, plan, 0, range(1), range(0))
    tally_days(Trial(problem, plan, 0), 0, 1, 0)


def _searching(problem: Problem, racing: bool) -> None:
    """In the order in which the other half needs them. Races need its kernels, so they go last."""
    ready, plan, shared = prepared(problem), blank_plan(problem), {"seed": 0, "work": 0}
    mean_choices(ready.instance.prices, ready.demand, plan)
    Trial(problem, plan, 0).draw([0])
    weights = Surrogate.of(problem, None).best
    anneal(problem, plan, choices(problem), weights, (1, 1), deadline=Deadline(), **shared)
    if racing:
        race_step(problem, first_plan(problem, 0), Step(0, 1, None, 0))

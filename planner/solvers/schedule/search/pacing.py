"""Measure the pace of routing before a search, which has no schedule to measure it on yet."""

from planner.model.control import Deadline
from planner.model.problem import Problem
from planner.model.search import SearchSettings
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.pace import measure_pace
from planner.solvers.schedule.recourse.plans import blank_plan
from planner.solvers.schedule.recourse.weeks import Trial
from planner.solvers.schedule.search.budget import search_budget
from planner.solvers.schedule.search.phases import lay_out
from planner.solvers.schedule.search.start import first_plan
from planner.solvers.schedule.search.warm_up import warm_up


def measure_start(
    problem: Problem, settings: SearchSettings, seed: int, workers: Workers, deadline: Deadline
) -> None:
    """Under a time limit, load the kernels, and set `workers.pace` by the constructed start."""
    if not deadline.limited:
        return
    # Otherwise the measurement would compile the router by itself, on one core.
    work, _ = search_budget(problem, settings, workers, deadline, scored=0)
    last = lay_out(problem, settings, work, None)[-1]
    warm_up(problem, workers, racing=last.kind == "replications")
    plan = blank_plan(problem) if deadline.passed else first_plan(problem, seed)
    measure_pace(Trial(problem, plan, seed), workers, deadline)

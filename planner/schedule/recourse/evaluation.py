"""The figures that are reported: whole weeks that no search saw, routed well."""

import math
from collections.abc import Sequence

from planner.draws import stream
from planner.model.control import Deadline, Progress, no_progress
from planner.model.demand import Orders
from planner.model.evaluation import Evaluation
from planner.model.problem import Problem
from planner.model.schedule import Schedule
from planner.model.search import SearchSettings
from planner.parallel.workers import Workers
from planner.schedule.recourse.effort import Scoring, usual_weeks
from planner.schedule.recourse.plans import to_plan
from planner.schedule.recourse.weeks import Trial, as_evaluation

_REPLAY_DRAWS = 10


def evaluate(
    cases: Sequence[tuple[Problem, Schedule]],
    settings: SearchSettings,
    *,
    seed: int,
    workers: Workers,
    deadline: Deadline,
    progress: Progress = no_progress,
) -> list[Evaluation]:
    """Each schedule on the same fresh scenarios, at one effort. Rules are not checked."""
    fresh = stream(seed, "evaluation")
    trials = [Trial(problem, to_plan(problem, schedule), fresh) for problem, schedule in cases]
    weeks = settings.final_scenarios or usual_weeks(cases[0][0])
    scoring = Scoring(trials, workers, deadline, progress)
    totals, effort = scoring.run(weeks, 1, settings.final_rounds)
    return [as_evaluation(t.problem, each, effort) for t, each in zip(trials, totals, strict=True)]


def replay(
    problem: Problem,
    schedule: Schedule,
    orders: Orders,
    settings: SearchSettings,
    *,
    seed: int,
    workers: Workers,
    deadline: Deadline,
    progress: Progress = no_progress,
) -> Evaluation:
    """One entry for each real week: its mean over several draws of the customers' tastes."""
    trial = Trial(problem, to_plan(problem, schedule), stream(seed, "replay"), orders)
    wanted = settings.final_scenarios or min(usual_weeks(problem), _REPLAY_DRAWS * orders.weeks)
    weeks = math.ceil(wanted / orders.weeks) * orders.weeks
    scoring = Scoring([trial], workers, deadline, progress)
    [total], effort = scoring.run(weeks, orders.weeks, settings.final_rounds)
    return as_evaluation(problem, total, effort, len(total.orders) // orders.weeks)

"""The figures that are reported: whole weeks that no search saw, routed well."""

import math
from collections.abc import Callable, Sequence

from planner.draws import stream
from planner.model.control import Deadline, Progress, no_progress
from planner.model.evaluation import Evaluation
from planner.model.problem import Problem
from planner.model.schedule import Schedule
from planner.model.search import SearchSettings
from planner.parallel.workers import Workers
from planner.schedule.recourse.effort import Scoring, usual_weeks
from planner.schedule.recourse.scored import Scored, Stored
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
    stored: Stored | None = None,
    save: Callable[[Stored], None] | None = None,
) -> list[Evaluation]:
    """Each schedule on the same fresh scenarios, at one effort. Rules are not checked.

    It goes on from what an earlier call gave to `save`, if that is `stored`.
    """
    fresh = stream(seed, "evaluation")
    trials = [Trial.of(problem, schedule, fresh) for problem, schedule in cases]
    weeks = settings.final_scenarios or usual_weeks(cases[0][0])
    scoring = Scoring(trials, workers, deadline, progress, Scored(trials, stored, save))
    totals, effort = scoring.run(weeks, 1, settings.final_rounds)
    return [as_evaluation(t.problem, each, effort) for t, each in zip(trials, totals, strict=True)]


def score_trial(
    trial: Trial, settings: SearchSettings, workers: Workers, deadline: Deadline, progress: Progress
) -> Evaluation:
    """Real orders give one entry for each real week: its mean over several draws of the tastes."""
    weeks, block = weeks_to_score(trial, settings)
    scoring = Scoring([trial], workers, deadline, progress)
    [total], effort = scoring.run(weeks, block, settings.final_rounds)
    draws = len(total.orders) // block if trial.orders else 1
    return as_evaluation(trial.problem, total, effort, draws)


def weeks_to_score(trial: Trial, settings: SearchSettings) -> tuple[int, int]:
    """How many, and the block in which they come: real weeks are scored all or none."""
    if trial.orders is None:
        return settings.final_scenarios or usual_weeks(trial.problem), 1
    block = trial.orders.weeks
    wanted = settings.final_scenarios or min(usual_weeks(trial.problem), _REPLAY_DRAWS * block)
    return math.ceil(wanted / block) * block, block

"""The figures that are reported: whole weeks that no search saw, routed well."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from planner.draws import stream
from planner.model.control import Deadline, OutOfTime, Progress, no_progress
from planner.model.evaluation import Evaluation
from planner.model.problem import Problem
from planner.model.schedule import Schedule
from planner.model.search import SearchSettings
from planner.parallel.workers import Workers
from planner.schedule.recourse.effort import Scoring, usual_weeks
from planner.schedule.recourse.scored import Scored, Stored
from planner.schedule.recourse.unscored import unscored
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
    choosing: bool = False,
) -> list[Evaluation]:
    """Each schedule on the same fresh scenarios, at one effort. Rules are not checked.

    It goes on from what an earlier call gave to `save`, if that is `stored`. When `choosing`
    under a time limit, all but the cheapest schedule may be scored on the first weeks alone.
    """
    fresh = stream(seed, "evaluation")
    trials = [Trial.of(problem, schedule, fresh) for problem, schedule in cases]
    weeks = settings.final_scenarios or usual_weeks(cases[0][0])
    scoring = Scoring(trials, workers, deadline, progress, Scored(trials, stored, save), choosing)
    return _evaluations(scoring, weeks, 1, settings)


def score_trial(
    trial: Trial, settings: SearchSettings, workers: Workers, deadline: Deadline, progress: Progress
) -> Evaluation:
    """Real orders give one entry for each real week: its mean over several draws of the tastes."""
    weeks, block = weeks_to_score(trial, settings)
    scoring = Scoring([trial], workers, deadline, progress)
    return _evaluations(scoring, weeks, block, settings)[0]


def _evaluations(
    scoring: Scoring, weeks: int, block: int, settings: SearchSettings
) -> list[Evaluation]:
    try:
        totals, effort = scoring.run(weeks, block, settings.final_rounds)
    except OutOfTime:
        return [unscored(trial.problem) for trial in scoring.trials]
    draws = len(totals[0].orders) // block if scoring.trials[0].orders else 1
    return [
        replace(as_evaluation(trial.problem, total, effort, draws), cut_short=scoring.cut_short)
        for trial, total in zip(scoring.trials, totals, strict=True)
    ]


def weeks_to_score(trial: Trial, settings: SearchSettings) -> tuple[int, int]:
    """How many, and the block in which they come: real weeks are scored all or none."""
    if trial.orders is None:
        return settings.final_scenarios or usual_weeks(trial.problem), 1
    block = trial.orders.weeks
    wanted = settings.final_scenarios or min(usual_weeks(trial.problem), _REPLAY_DRAWS * block)
    return math.ceil(wanted / block) * block, block

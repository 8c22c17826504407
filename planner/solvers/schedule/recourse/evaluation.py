"""The reported figures come from whole weeks that no search saw, routed well."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from planner.model.control import Deadline, OutOfTime, Progress, no_progress
from planner.model.evaluation import Evaluation
from planner.model.problem import Problem
from planner.model.schedule import Schedule
from planner.model.search import SearchSettings
from planner.solvers.engine.draws import stream
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.effort import (
    Scoring,
    is_stated,
    needs_two_levels,
    usual_rounds,
    usual_weeks,
)
from planner.solvers.schedule.recourse.estimates import as_evaluation, sampling_of
from planner.solvers.schedule.recourse.scored import Scored, ScoredLevels, Stored
from planner.solvers.schedule.recourse.two_levels import TwoLevels
from planner.solvers.schedule.recourse.unscored import unscored
from planner.solvers.schedule.recourse.weeks import Trial

_REPLAY_DRAWS = 10
_FEWEST_WEEKS = 20
"""A share of the usual weeks is at least so many, which a 90% range needs."""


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
    """Score each schedule on the same fresh scenarios, at one effort. Rules are not checked.

    It goes on from what an earlier call gave to `save`, if that is `stored`. When `choosing`
    under a time limit, all but the cheapest schedule may be scored on the first weeks alone.
    """
    fresh = stream(seed, "evaluation")
    trials = [Trial.of(problem, schedule, fresh) for problem, schedule in cases]
    return score_trials(trials, settings, workers, deadline, progress, stored, save, choosing)


def score_trial(
    trial: Trial, settings: SearchSettings, workers: Workers, deadline: Deadline, progress: Progress
) -> Evaluation:
    """Real orders give one entry for each real week: its mean over several draws of the tastes."""
    return score_trials([trial], settings, workers, deadline, progress)[0]


def score_trials(
    trials: Sequence[Trial],
    settings: SearchSettings,
    workers: Workers,
    deadline: Deadline,
    progress: Progress,
    stored: Stored | None = None,
    save: Callable[[Stored], None] | None = None,
    choosing: bool = False,
) -> list[Evaluation]:
    """Score all on the same weeks, whether sampled or real."""
    problems, plain = [trial.problem for trial in trials], is_stated(settings)
    levels = ScoredLevels(trials, stored, save)
    begun = bool(levels.brief) and not plain
    if begun or needs_two_levels(problems, settings, workers, deadline.remaining):
        return TwoLevels(trials, workers, deadline, progress, levels).run(
            choosing, settings.scoring_share
        )
    weeks, block = weeks_to_score(trials[0], settings)
    scoring = Scoring(trials, workers, deadline, progress, Scored(trials, stored, save), choosing)

    def enough_seconds() -> float:
        rounds = settings.final_rounds or max(map(usual_rounds, problems))
        return scoring.pace.ample_seconds((block + 3) * sum(t.week_work(rounds) for t in trials))

    try:
        totals, effort = scoring.run(weeks, block, settings)
    except OutOfTime:
        return [unscored(problem, enough_seconds()) for problem in problems]
    if effort.withheld:
        effort = replace(effort, enough_seconds=enough_seconds())
    found = [
        as_evaluation(trial, total, effort, sampling_of(trial, total, plain))
        for trial, total in zip(trials, totals, strict=True)
    ]
    return [replace(each, cut_short=scoring.pace.cut_short) for each in found]


def weeks_to_score(trial: Trial, settings: SearchSettings) -> tuple[int, int]:
    """Give the number of weeks and their block size: real weeks are scored all or none."""
    usual = max(round(settings.scoring_share * usual_weeks(trial.problem)), _FEWEST_WEEKS)
    usual = min(usual, usual_weeks(trial.problem))
    if trial.orders is None:
        return settings.final_scenarios or usual, 1
    block = trial.orders.weeks
    wanted = settings.final_scenarios or min(usual, _REPLAY_DRAWS * block)
    return math.ceil(wanted / block) * block, block

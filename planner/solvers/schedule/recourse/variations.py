"""Score variations of a schedule beside it, on the first of its weeks and in little time."""

from collections.abc import Sequence
from functools import partial
from operator import add

from planner.model.control import Deadline, OutOfTime
from planner.model.cut_short import warn_cut_short
from planner.model.evaluation import Evaluation
from planner.model.problem import Problem
from planner.solvers.engine.parallel.workers import Workers, within
from planner.solvers.schedule.recourse.effort import SCORING, usual_rounds, usual_weeks
from planner.solvers.schedule.recourse.estimates import as_evaluation, sampling_of
from planner.solvers.schedule.recourse.levels import LEVELS, level_work
from planner.solvers.schedule.recourse.pace import work_a_second
from planner.solvers.schedule.recourse.prepared import week_work
from planner.solvers.schedule.recourse.two_levels import TwoLevels
from planner.solvers.schedule.recourse.weeks import Tally, Trial, tallies


def variation_seconds(problem: Problem, workers: Workers, at_most: float) -> float:
    """Give the time to keep back for one variation, or 0 if two weeks do not fit in `at_most`."""
    week = week_work(problem, usual_rounds(problem)) / work_a_second(workers)
    return min(usual_weeks(problem) * week, at_most) if at_most >= 2 * week else 0.0


def score_variations(
    trials: Sequence[Trial], scored: Evaluation, work: float, workers: Workers, deadline: Deadline
) -> list[Evaluation]:
    """Score each at the effort of `scored`, if `work` or its part of the time is enough."""
    if scored.effort.withheld:
        return []
    if scored.effort.brief_rounds:
        return _in_two_levels(trials, scored, workers, deadline)
    week = trials[0].week_work(scored.effort.rounds)
    work = max(work, 2 * week)
    if deadline.limited:
        work = deadline.remaining * work_a_second(workers) / len(trials)
    weeks = min(int(max(work, SCORING.always_afforded / len(trials)) / week), len(scored.cost))
    if weeks < 2:
        return []
    route = partial(_first_weeks, trials, weeks, scored.effort.rounds, workers, deadline)
    try:
        totals = within(deadline.with_grace(SCORING.grace), route)
    except OutOfTime:
        _warn_left_out()
        return []
    plain = scored.sampling.plain
    return [
        as_evaluation(trial, total, scored.effort, sampling_of(trial, total, plain))
        for trial, total in zip(trials, totals, strict=True)
    ]


def _in_two_levels(
    trials: Sequence[Trial], scored: Evaluation, workers: Workers, deadline: Deadline
) -> list[Evaluation]:
    effort, problems = scored.effort, [trial.problem for trial in trials]
    least = LEVELS.fewest_weeks, effort.brief_rounds, LEVELS.fewest_days, effort.rounds
    if 1.5 * level_work(problems, *least) > deadline.remaining * work_a_second(workers):
        return []
    weeks = min(len(scored.cost), LEVELS.enough_weeks)
    found = TwoLevels(trials, workers, deadline).run_like(scored, weeks, LEVELS.enough_days)
    if found[0].effort.withheld:
        _warn_left_out()
        return []
    return found


def _warn_left_out() -> None:
    warn_cut_short(
        "variations",
        "The time limit left out the figures for other customers or other caps. "
        "Raise --time-limit to see them.",
    )


def _first_weeks(
    trials: Sequence[Trial], weeks: int, rounds: int, workers: Workers, deadline: Deadline
) -> list[Tally]:
    """Route up to that many weeks. Under a limit, the first few show how many more will fit."""
    watch, done = Deadline(), max(2, weeks // 4) if deadline.limited else weeks
    totals = tallies(trials, range(done), rounds, workers)
    seconds = deadline.with_grace(SCORING.grace / 3).remaining / 1.2
    if more := int(min(weeks - done, done * seconds / max(watch.elapsed, 1e-3))):
        return list(map(add, totals, tallies(trials, range(done, done + more), rounds, workers)))
    return totals

"""Decide how much work a search gets."""

import numpy as np

from planner.model.control import Deadline
from planner.model.cut_short import warn_cut_short
from planner.model.problem import Problem
from planner.model.search import SearchSettings
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.effort import scoring_seconds
from planner.solvers.schedule.recourse.pace import work_a_second
from planner.solvers.schedule.recourse.prepared import prepared, week_work
from planner.solvers.schedule.recourse.work import day_work
from planner.solvers.schedule.search.fixed_sample import sample_rounds
from planner.solvers.schedule.search.parameters import LEARNING, SEARCH

SEARCH_GRACE = 0.25
"""The step under way is abandoned this many seconds past a search's deadline."""


def warn_search_cut_short() -> None:
    warn_cut_short(
        "search",
        "The time limit cut the search short, so the schedule may be far from the best. "
        "Raise --time-limit.",
    )


def search_budget(
    problem: Problem, settings: SearchSettings, workers: Workers, deadline: Deadline, scored: int
) -> tuple[float, Deadline]:
    """Give the search's work and deadline, with time kept back to score that many schedules."""
    work = usual_work(problem, settings)
    if not deadline.limited:
        return work, deadline
    rate, seconds = work_a_second(workers), deadline.remaining
    if scored:
        seconds -= scoring_seconds([problem] * scored, settings, workers, seconds)
    seconds = min(seconds, SEARCH.most_extra_effort * work / rate + 1)
    return seconds * rate, deadline.less(deadline.remaining - seconds)


def usual_work(problem: Problem, settings: SearchSettings) -> float:
    """Give a search's work without a time limit. Larger days get fewer routings, not more time."""
    return settings.effort * min(SEARCH.usual_depth * sweep_work(problem, 60), SEARCH.most_work)


def sweep_work(problem: Problem, most_orders: float = np.inf) -> float:
    """Give the work of one unit of depth: a quickly routed day for each window to be chosen."""
    ready = prepared(problem)
    days = ready.windows * len(problem.customers.impatience)
    return days * day_work(min(ready.orders_a_day, most_orders), 10)


def pass_work(problem: Problem, settings: SearchSettings) -> float:
    """Give the work of routing one replication's fixed sample, if it has one."""
    return (settings.scenarios or 0) * week_work(problem, sample_rounds(problem))


def weeks_for(problem: Problem, work: float, rounds: int) -> int:
    return int(np.clip(work / scenario_work(problem, rounds), 1, 3000))


def scenario_work(problem: Problem, rounds: int) -> float:
    """A search routes each of its scenarios under every behaviour."""
    return len(problem.customers.impatience) * week_work(problem, rounds)


def learning_rounds(problem: Problem) -> int:
    """Give enough rounds to rank plans, and no more."""
    orders = prepared(problem).orders_a_day
    return int(10 + LEARNING.rounds_an_order * orders * np.clip(orders / 100, 0.5, 5))


def selection_rounds(problem: Problem) -> int:
    return max(SEARCH.selection_rounds, learning_rounds(problem))

"""The report on a schedule, and the time that is kept back to make it."""

import time

from planner.model.control import Deadline
from planner.model.problem import Problem
from planner.model.routes import SampleDay
from planner.model.schedule import Schedule
from planner.model.search import Outcome
from planner.parallel.workers import side_by_side
from planner.problems.case import Case
from planner.report.schedule_page import schedule_page
from planner.runs.run import OpenRun
from planner.schedule.recourse.effort import least_rounds
from planner.schedule.recourse.prepared import prepared
from planner.schedule.recourse.sample_week import sample_days
from planner.schedule.recourse.work import WORK_A_SECOND, day_work, problem_slowness

_PARTIAL_PAGE_SECONDS = 0.7


def solving_deadline(case: Case, deadline: Deadline) -> Deadline:
    """Leave time to route a day for the report, to write, and for Python to exit."""
    orders = prepared(case.problem).orders_a_day
    routing = (
        problem_slowness(case.problem)
        * day_work(orders, _sample_rounds(case.problem))
        / WORK_A_SECOND
    )
    # Where that would take longer, the figures are withheld and the day is left out.
    return deadline.less(0.6 + orders / 1000 + min(routing, deadline.remaining / 12)).share(0.99)


def _sample_rounds(problem: Problem) -> int:
    return max(2000, least_rounds(problem))


def report_page(
    run: OpenRun,
    case: Case,
    outcome: Outcome,
    *,
    previous: Schedule | None = None,
    replayed: bool = False,
) -> str:
    """Raises TimeoutError if a stopped run's page takes so long that it would hold up the exit."""
    problem, seed, start = case.problem, run.seed or 0, time.monotonic()

    def draw() -> str:
        days: tuple[SampleDay, ...] = ()
        if outcome.evaluation and not outcome.evaluation.effort.withheld:
            rounds = min(outcome.evaluation.effort.rounds, _sample_rounds(problem))
            days = sample_days(problem, outcome.schedule, seed, rounds, busiest_only=True)
        return schedule_page(
            problem,
            outcome,
            sample_days=days,
            previous=previous,
            outlines=case.outlines,
            notes=list(dict.fromkeys((*case.notes, *run.warnings))),
            replayed=replayed,
            estimated=case.history.estimated if case.history else 0,
        )

    def watch() -> None:
        if outcome.partial and time.monotonic() - start > _PARTIAL_PAGE_SECONDS:
            raise TimeoutError

    return side_by_side([draw], watch)[0]

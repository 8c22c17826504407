"""The report on a schedule, and the time that is kept back to make it."""

import time

from planner.commands.run import OpenRun
from planner.files.case import Case
from planner.model.control import Deadline
from planner.model.schedule import Schedule
from planner.model.search import Outcome
from planner.report.schedule_page import schedule_page
from planner.schedule.evaluation import sample_days
from planner.schedule.prepared import prepared
from planner.schedule.workers import side_by_side

_PARTIAL_PAGE_SECONDS = 0.7


def solving_deadline(case: Case, deadline: Deadline) -> Deadline:
    """Leave time to route a week for the report, to write, and for Python to exit."""
    weekly = prepared(case.problem).town.weekly_orders
    return deadline.less(0.6 + weekly / 1500).share(0.99)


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
        return schedule_page(
            problem,
            outcome,
            sample_days=() if outcome.partial else sample_days(problem, outcome.schedule, seed),
            previous=previous,
            outlines=case.outlines,
            notes=list(dict.fromkeys((*case.notes, *run.warnings))),
            replayed=replayed,
        )

    def watch() -> None:
        if outcome.partial and time.monotonic() - start > _PARTIAL_PAGE_SECONDS:
            raise TimeoutError

    return side_by_side([draw], watch)[0]

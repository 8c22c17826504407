"""Make the report on a schedule, and keep back the time that it needs."""

import time
from functools import partial

from planner.io.runs.run import OpenRun
from planner.jobs.week.against import Compared, caveats
from planner.jobs.week.dated import DatedWeek
from planner.jobs.week.page.forecast_view import forecast_view
from planner.jobs.week.page.schedule_page import schedule_page
from planner.jobs.week.problem.case import Case
from planner.model.control import Deadline, OutOfTime
from planner.model.cut_short import warn_cut_short
from planner.model.problem import Problem
from planner.model.routes import SampleDay
from planner.model.schedule import Schedule
from planner.model.search import Outcome
from planner.solvers.engine.parallel.workers import side_by_side, within
from planner.solvers.schedule.recourse.effort import least_rounds
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.recourse.sample_week import sample_days
from planner.solvers.schedule.recourse.work import WORK_A_SECOND, day_work

_PARTIAL_PAGE_SECONDS = 0.7
_SAMPLE_GRACE = 0.3
_ZONES_A_SECOND = 1000
"""The page draws this many zones a second."""


def solving_deadline(case: Case, deadline: Deadline) -> Deadline:
    """Leave time to route a day for the report, to write, and for Python to exit."""
    orders = prepared(case.problem).orders_a_day
    routing = (
        prepared(case.problem).instance.slowness
        * day_work(orders, _sample_rounds(case.problem))
        / WORK_A_SECOND
    )
    # Where that would take longer, the figures are withheld and the day is left out.
    writing = 0.6 + orders / 1000 + len(case.problem.zones) / _ZONES_A_SECOND
    return deadline.less(writing + min(routing, deadline.remaining / 12)).share(0.99)


def _sample_rounds(problem: Problem) -> int:
    return max(2000, least_rounds(problem))


def _sample_day(
    problem: Problem, outcome: Outcome, seed: int, deadline: Deadline
) -> tuple[SampleDay, ...]:
    scored = outcome.evaluation
    if scored is None or scored.effort.withheld:
        return ()
    rounds = min(scored.effort.rounds, _sample_rounds(problem))
    # Scoring that was cut short has used up the grace.
    cutoff = deadline if scored.cut_short else Deadline(deadline.remaining + _SAMPLE_GRACE)
    try:
        return within(
            cutoff, partial(sample_days, problem, outcome.schedule, seed, rounds, busiest_only=True)
        )
    except OutOfTime:
        warn_cut_short(
            "sample day",
            "The time limit left one day's routes out of the report. "
            "Raise --time-limit to see them.",
        )
        return ()


def report_files(
    run: OpenRun,
    case: Case,
    outcome: Outcome,
    deadline: Deadline,
    *,
    previous: Schedule | None = None,
    replayed: bool = False,
    week: DatedWeek | None = None,
    compared: Compared | None = None,
) -> dict[str, str]:
    """Give the page by its file's name, or nothing if its zones are too many for the time left.

    Raises TimeoutError if a stopped run's page takes so long that it would hold up the exit.
    """
    problem, start = case.problem, time.monotonic()
    if len(problem.zones) / _ZONES_A_SECOND > deadline.remaining + 1:
        warn_cut_short(
            "report", "The time limit left out the report. Raise --time-limit to get it."
        )
        return {}
    days = _sample_day(problem, outcome, run.seed or 0, deadline)

    scale, outlook = problem.demand.scale, case.outlook
    forecast = forecast_view(outlook, [case.forecast_week], scale) if outlook else None

    def draw() -> str:
        return schedule_page(
            problem,
            outcome,
            sample_days=days,
            previous=previous,
            outlines=case.outlines,
            notes=list(dict.fromkeys((*case.notes, *run.warnings))),
            replayed=replayed,
            week=week,
            savings=compared.savings if compared else (),
            caveats=caveats(compared, case) if compared else (),
            look=case.config.look,
            forecast=forecast,
            estimated=case.history.estimated if case.history else 0,
        )

    def watch() -> None:
        if outcome.partial and time.monotonic() - start > _PARTIAL_PAGE_SECONDS:
            raise TimeoutError

    return {"report.html": side_by_side([draw], watch)[0]}

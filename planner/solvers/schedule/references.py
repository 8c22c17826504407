"""Build simpler ways of working, to measure a schedule against."""

from dataclasses import replace
from functools import partial

from planner.model.calendar import Calendar, Day
from planner.model.control import Deadline, OutOfTime
from planner.model.customers import Customers
from planner.model.cut_short import warn_cut_short
from planner.model.problem import Problem, Zone
from planner.model.schedule import Schedule, Window
from planner.model.search import SearchSettings
from planner.solvers.demand.average import average_week
from planner.solvers.engine.draws import stream
from planner.solvers.engine.parallel.workers import Workers, within
from planner.solvers.schedule.recourse.plans import to_schedule
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.search.budget import SEARCH_GRACE, usual_work
from planner.solvers.schedule.search.fixed_sample import fit_sample
from planner.solvers.schedule.search.race_tasks import Step
from planner.solvers.schedule.search.start import first_plan


def every_day_all_day(problem: Problem) -> Schedule:
    """Customers pick any open day, and wait in all day."""
    windows = tuple(
        Window(day.name, day.opens, day.closes) for day in problem.days.over(1).open_days
    )
    return Schedule({zone.name: windows for zone in problem.zones})


def no_windows(problem: Problem) -> tuple[Problem, Schedule]:
    """The firm picks each order's day and time: the week is one day, with every day's vehicles."""
    problem = problem.over(1)
    days = problem.days.open_days
    week = Day(
        days[0].name,
        min(day.opens for day in days),
        max(day.closes for day in days),
        tuple(vehicle for day in days for vehicle in day.vehicles),
    )
    window = Window(week.name, week.opens, week.closes)
    pooled = replace(
        problem,
        days=Calendar([week]),
        zones=tuple(
            Zone(zone.name, (window,), (frozenset([week.name]),)) for zone in problem.zones
        ),
        # Nobody is offered a choice.
        costs=replace(problem.costs, first_choice=0.0, wait=0.0),
        customers=Customers(),
        ranges=(),
    )
    return pooled, every_day_all_day(pooled)


def average_week_plan(
    problem: Problem, settings: SearchSettings, *, seed: int, workers: Workers, deadline: Deadline
) -> Schedule:
    """Find the schedule that is best for one average week, which ignores how weeks vary."""
    week = average_week(problem, prepared(problem).demand, stream(seed, "average week"))
    seconds = 0.9 * deadline.remaining if deadline.limited else None
    step = Step(seed, usual_work(problem, settings) / 10, seconds, settings.cache_mb)
    plan = first_plan(problem, seed)
    climb = partial(workers.map, fit_sample, [(problem, plan, step, week)])
    try:
        [(plan, _)] = within(deadline.with_grace(SEARCH_GRACE), climb)
    except OutOfTime:
        warn_cut_short(
            "references",
            "The time limit cut the plan for an average week short, so its row shows a "
            "constructed schedule. Raise --time-limit.",
        )
    return to_schedule(problem, plan)

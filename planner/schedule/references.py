"""Ways of working without a zone schedule, to measure one against."""

from dataclasses import replace

from planner.model.problem import Day, Problem, Zone
from planner.model.schedule import Schedule, Window


def every_day_all_day(problem: Problem) -> Schedule:
    """Customers pick any open day, and wait in all day."""
    windows = tuple(Window(day.name, day.opens, day.closes) for day in problem.days if day.vehicles)
    return Schedule({zone.name: windows for zone in problem.zones})


def no_windows(problem: Problem) -> tuple[Problem, Schedule]:
    """The firm picks each order's day and time: the week is one day, with every day's vehicles."""
    days = [day for day in problem.days if day.vehicles]
    week = Day(
        days[0].name,
        min(day.opens for day in days),
        max(day.closes for day in days),
        tuple(vehicle for day in days for vehicle in day.vehicles),
    )
    window = Window(week.name, week.opens, week.closes)
    pooled = replace(
        problem,
        days=(week,),
        zones=tuple(
            Zone(zone.name, (window,), (frozenset([week.name]),)) for zone in problem.zones
        ),
        costs=replace(problem.costs, first_choice=0.0),  # Nobody is offered a choice.
    )
    return pooled, every_day_all_day(pooled)

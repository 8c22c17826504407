"""Set up the history as it was delivered, so that it can be scored as any schedule is."""

import math
from dataclasses import replace

import numpy as np

from planner.model.arrays import Ints
from planner.model.calendar import WEEKDAYS, Calendar, Day
from planner.model.clock import TOLERANCE
from planner.model.demand import Orders
from planner.model.limits import MAX_VEHICLES
from planner.model.problem import Problem, Zone
from planner.model.schedule import Schedule, Window
from planner.model.travel import Sites
from planner.solvers.demand.drift import in_cycles
from planner.solvers.demand.weeks import weekday
from planner.solvers.schedule.recourse.plans import to_plan
from planner.solvers.schedule.recourse.weeks import Trial


def same_orders(problem: Problem) -> Problem:
    """A history shows neither who left nor what anyone wanted, so no side is priced on those."""
    costs = replace(problem.costs, first_choice=0.0, wait=0.0)
    return replace(problem, costs=costs, customers=replace(problem.customers, leave=0.0))


def all_day(problem: Problem, schedule: Schedule) -> Schedule:
    """Give each zone its days, with all their hours. Caps on windows go with the windows."""
    hours = {day.name: (day.opens, day.closes) for day in problem.days}
    windows = {
        zone: tuple({Window(w.day, *hours[w.day], w.week, w.every) for w in own if w.day in hours})
        for zone, own in schedule.windows.items()
    }
    return replace(schedule, windows=windows, caps=tuple(c for c in schedule.caps if not c.zone))


def as_delivered(problem: Problem, orders: Orders, own_windows: bool, seed: int) -> Trial:
    """Each date and window becomes a zone that is offered just that, on the real weeks.

    A day on which the config does not deliver has its first day's hours, and hires its vehicles.
    """
    assert orders.day is not None
    cycle, sites = problem.days.weeks, problem.travel.sites
    days = _days(problem.over(1), weekday(orders.day))
    hours = np.array([(days[d].opens, days[d].closes) if d in days else (0, 0) for d in WEEKDAYS])
    ends = hours[weekday(orders.day)]
    if own_windows and orders.window is not None:
        ends = np.where(np.isnan(orders.window), ends, orders.window)
    by_zone = sites is not None and sites.of_zone is not None
    keys = [weekday(orders.day), *ends.T, orders.week % cycle, orders.zone * by_zone]
    kinds, zone = np.unique(np.column_stack(keys), axis=0, return_inverse=True)
    windows = {
        str(number): (
            Window(WEEKDAYS[int(day)], start, max(start, end, TOLERANCE), int(week) + 1, cycle),
        )
        for number, (day, start, end, week, _) in enumerate(kinds.tolist())
    }

    def moved(own: Sites | None) -> Sites | None:
        if own is None or own.of_zone is None:
            return own
        return replace(own, of_zone=own.of_zone[kinds[:, -1].astype(int)])

    orders = replace(orders, zone=zone.ravel())
    delivered = replace(
        problem,
        days=Calendar(days.values()).over(cycle),
        zones=tuple(Zone(name, (), (frozenset(),)) for name in windows),
        demand=replace(problem.demand, source=orders, scale=1.0, volumes=None, shares=None),
        travel=replace(problem.travel, sites=moved(sites)),
        more_depots=tuple(replace(each, sites=moved(each.sites)) for each in problem.more_depots),
        booking_system=None,
    )
    return Trial(delivered, to_plan(delivered, Schedule(windows)), seed, in_cycles(orders, cycle))


def _days(week: Problem, used: Ints) -> dict[str, Day]:
    own, like = {day.name: day for day in week.days.open_days}, week.days.open_days[0]
    hired = tuple(van.hired for van in like.vehicles)
    return {
        name: own.get(name) or replace(like, name=name, vehicles=hired)
        for number, name in enumerate(WEEKDAYS)
        if name in own or (used == number).any()
    }


def with_spare_vehicles(trial: Trial) -> Trial:
    """The history's orders were all delivered, so a full day hires more, at the dearest price."""
    problem, orders = trial.problem, trial.orders
    assert orders is not None and orders.day is not None
    counts = np.bincount(orders.day - orders.day.min())
    times = math.ceil(counts.max() / counts[counts > 0].mean())
    largest = problem.with_roster({each.key: each.most for each in problem.ranges})
    days = []
    for day, most in zip(problem.days, largest.days, strict=True):
        price = max(van.hired.fixed_cost for van in most.vehicles)
        spare = [replace(van, fixed_cost=price, day_cost=0.0) for van in most.vehicles] * times
        days.append(replace(day, vehicles=(*day.vehicles, *spare[:MAX_VEHICLES])))
    return replace(trial, problem=replace(problem, days=Calendar(days), ranges=()))

"""Set caps without routing, for a run whose time ran out. They err towards turning away."""

import math
from dataclasses import replace

import numpy as np

from planner.model.arrays import Records
from planner.model.calendar import Day
from planner.model.problem import Problem
from planner.model.routes import MAX_DAY_ORDERS
from planner.model.schedule import Cap, Schedule
from planner.solvers.schedule.caps.parameters import CAPS
from planner.solvers.schedule.caps.windows import as_caps, counted
from planner.solvers.schedule.recourse.mean_choice import mean_choices
from planner.solvers.schedule.recourse.plans import BLANK, to_plan, visited
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.recourse.weeks import Trial
from planner.solvers.schedule.surrogate.town import geography

_SAMPLED_ORDERS = 1000


def with_cautious_caps(problem: Problem, schedule: Schedule) -> Schedule:
    """Cap each day at a share of what its vehicles' hours and loads allow.

    A day's windows divide that in step with their mean orders, and each takes at least one.
    """
    plan, ready = to_plan(problem, schedule), prepared(problem)
    shares = mean_choices(ready.instance.prices, ready.demand, plan)[0].mean(axis=0)
    asked = ready.demand.mean[:, None] * shares
    weeks = range(math.ceil(_SAMPLED_ORDERS / (ready.week.weekly_mean + 1)))
    orders = Trial(problem, plan, 0).draw(weeks).customers
    room = CAPS.cautious_share * np.array(
        [_room(problem, day, plan[:, at], orders) for at, day in enumerate(problem.days)]
    )
    caps: tuple[Cap, ...] = ()
    if "day" in problem.cap_kinds:
        days = zip(problem.days, room.tolist(), np.array(visited(plan).any(axis=0)), strict=True)
        caps = tuple(Cap(day.name, max(1, int(most))) for day, most, used in days if used)
    if "window" in problem.cap_kinds:
        windows = np.maximum((plan["end"] != BLANK).sum(axis=2), 1)
        each = asked / windows * room / np.maximum(asked.sum(axis=0), 1e-9)
        level = counted(problem, plan, np.broadcast_to(each[:, :, None], plan.shape))
        caps += as_caps(problem, plan, np.maximum(level.astype(np.int64), 1))
    return replace(schedule, caps=caps)


def _minutes_of(windows: Records) -> float:
    """Count the minutes in which any of the windows is open."""
    total, until = 0.0, 0.0
    for start, end in sorted(set(windows[["start", "end"]].ravel().tolist())):
        total, until = total + max(0.0, end - max(start, until)), max(until, end)
    return total


def _room(problem: Problem, day: Day, windows: Records, orders: Records) -> float:
    """Count the orders like these that the day's vehicles have the hours and the space for."""
    if not len(orders) or not day.vehicles:
        return 0.0
    place, travel = geography(problem), problem.travel
    away = np.average(np.hypot(*place.centres.T), weights=place.work)
    there_and_back, offered = 2 * away * travel.detour * 60 / travel.speed, _minutes_of(windows)
    shifts = [
        min(van.closes - van.opens, van.max_duration) - (van.rest.length if van.rest else 0.0)
        for van in day.vehicles
    ]
    minutes = np.clip(np.array(shifts) - there_and_back, 0, offered).sum()
    at_a_stop = float(orders["service"].mean()) + problem.features.parking
    # A leg's length goes as one over the root of the orders, and a capped day has fewer of them.
    usual = max(1.0, prepared(problem).week.weekly_mean / len(problem.days))
    count, driving = usual, place.leg * math.sqrt(usual)
    for _ in range(8):
        count = max(minutes / (at_a_stop + driving / math.sqrt(count) + 1e-9), 1.0)
    if any(van.reload is not None for van in day.vehicles):
        return min(count, MAX_DAY_ORDERS)
    space = np.sum([(van.capacity, *van.more_capacity) for van in day.vehicles], axis=0)
    sizes = np.append(orders["size"].mean(), orders["more_sizes"].mean(axis=0))[: len(space)]
    return min(count, float((space / (sizes + 1e-9)).min()), MAX_DAY_ORDERS)

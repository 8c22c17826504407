"""Caps that need no routing, for a run whose time ran out. They err towards turning away."""

from dataclasses import replace

import numpy as np

from planner.model.problem import Problem
from planner.model.schedule import Cap, Schedule
from planner.schedule.caps.parameters import CAPS
from planner.schedule.caps.windows import as_caps
from planner.schedule.recourse.mean_choice import mean_choices
from planner.schedule.recourse.plans import BLANK, to_plan, visited
from planner.schedule.recourse.prepared import prepared
from planner.schedule.surrogate.town import town


def with_cautious_caps(problem: Problem, schedule: Schedule) -> Schedule:
    """Cap each day at a share of what its vehicles' hours and loads allow.

    A day's windows divide that in step with their mean orders, and each takes at least one.
    """
    plan, ready, place = to_plan(problem, schedule), prepared(problem), town(problem)
    shares = mean_choices(ready.instance.prices, ready.demand, plan)[0].mean(axis=0)
    asked = ready.demand.mean[:, None] * shares
    room = CAPS.cautious_share * place.days["capacity"] * ready.orders_a_day
    caps: tuple[Cap, ...] = ()
    if "day" in problem.cap_kinds:
        days = zip(problem.days, room.tolist(), np.array(visited(plan).any(axis=0)), strict=True)
        caps = tuple(Cap(day.name, max(1, int(orders))) for day, orders, used in days if used)
    if "window" in problem.cap_kinds:
        windows = np.maximum((plan["end"] != BLANK).sum(axis=2), 1)
        each = asked / windows * room / np.maximum(asked.sum(axis=0), 1e-9)
        level = np.maximum(each.astype(np.int64), 1)[:, :, None]
        caps += as_caps(problem, plan, np.broadcast_to(level, plan.shape))
    return replace(schedule, caps=caps)

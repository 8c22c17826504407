"""A given schedule's score, on sampled weeks or on real ones."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from planner.model.demand import Orders
from planner.model.errors import InputError
from planner.model.evaluation import Evaluation
from planner.model.problem import Problem, Zone
from planner.model.schedule import Schedule
from planner.problems.case import Case
from planner.schedule.recourse import evaluation


def on_samples(
    case: Case, schedule: Schedule, shared: Mapping[str, Any]
) -> tuple[Evaluation, dict[str, float]]:
    """Orders in zones with no window are unserved here, or leaving a zone out would score well."""
    [result] = evaluation.evaluate([(case.problem, schedule)], case.settings, **shared)
    weekly = zip(case.problem.zones, result.zone_orders, strict=True)
    return result, {z.name: float(count) for z, count in weekly if z.name not in schedule.windows}


def on_real_weeks(
    case: Case, schedule: Schedule, orders: Orders, shared: Mapping[str, Any]
) -> tuple[Evaluation, dict[str, float]]:
    """Orders in zones with no window are counted apart: no plan could have foreseen them."""
    problem = _with_later_zones(case)
    names = [*(zone.name for zone in case.problem.zones), *case.later_zones]
    scored = np.array([name in schedule.windows for name in names])
    scored[len(problem.zones) :] = False
    keep = scored[orders.zone]
    result = evaluation.replay(problem, schedule, orders.only(keep), case.settings, **shared)
    zones = len(case.problem.zones)
    by_zone = ("zone_orders", "zone_unserved", "zone_wait")
    result = replace(result, **{name: getattr(result, name)[:zones] for name in by_zone})
    weekly = np.bincount(orders.zone[~keep], minlength=len(names)) / orders.weeks
    return result, {name: float(n) for name, n in zip(names, weekly, strict=True) if n}


def later_weeks(case: Case) -> Orders:
    path, until = case.config.path, case.config.demand.until
    if case.history is None:
        raise InputError(f"{path}: --replay needs real orders, and demand.grid generates them.")
    if until is None:
        raise InputError(
            f"{path}: --replay scores the weeks after demand.until, which is not set. Set it to "
            "the last day that the schedule was learnt from."
        )
    if case.history.later_all is None:
        raise InputError(
            f"{path}: demand.until is {until}, and no whole week of orders follows it. "
            "Set it earlier, or add later orders."
        )
    return case.history.later_all


def _with_later_zones(case: Case) -> Problem:
    """Add the zones that first appear in the later weeks, unless roads are known only by zone."""
    problem, sites = case.problem, case.problem.travel.sites
    if sites is not None and sites.of_zone is not None:
        return problem
    return replace(problem, zones=(*problem.zones, *(Zone(z, (), ()) for z in case.later_zones)))

"""Evaluate a schedule for which the time limit left no weeks."""

import numpy as np

from planner.model.evaluation import Effort, Evaluation
from planner.model.problem import Problem
from planner.model.sampling import Sampling
from planner.solvers.schedule.recourse.prepared import prepared


def unscored(problem: Problem, enough_seconds: float = 0.0) -> Evaluation:
    """Give an evaluation with no weeks. Only the zones' mean orders are known without any."""
    weeks, days, zones = np.zeros(0), np.zeros((0, len(problem.days))), len(problem.zones)
    return Evaluation(
        cost=weeks,
        unserved=weeks,
        distance=weeks,
        orders=weeks,
        first_choice=weeks,
        left=weeks,
        turned_away=weeks,
        booked=weeks,
        wait=weeks,
        day_orders=days,
        day_unserved=days,
        day_minutes=days,
        day_load=days,
        day_tours=days,
        zone_orders=prepared(problem).demand.mean / problem.days.weeks,
        zone_unserved=np.full(zones, np.nan),
        zone_wait=np.full(zones, np.nan),
        caps_reached=np.zeros(0),
        week_ranges={},
        effort=Effort(0, settled=False, far_off=True, withheld=True, enough_seconds=enough_seconds),
        sampling=Sampling(prepared(problem).week.weekly_mean / problem.days.weeks, weeks),
        cut_short=True,
    )

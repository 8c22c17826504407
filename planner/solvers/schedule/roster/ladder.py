"""Rank all the vehicles that a roster could have by what each would save, from one routing.

Days are routed with the largest fleet, in which a vehicle costs its day only if it drives. A day's
k-th vehicle of a type is then worth the orders of that type's k-th best tour, as in the newsvendor
problem.
"""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from planner.model.arrays import Floats
from planner.model.calendar import Calendar, in_week
from planner.model.fleet import Roster, VehicleRange
from planner.model.problem import Problem
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.recourse.scoring import new_scores, score_days
from planner.solvers.schedule.recourse.weeks import Trial
from planner.solvers.schedule.roster.parameters import ROSTER

_VOLUMES = 40


@dataclass(frozen=True)
class Ladder:
    ranges: tuple[VehicleRange, ...]
    steps: list[tuple[str, str]]
    """Each vehicle beyond the least is listed by its day and type, the most valuable first."""
    paying: int
    """So many of the first steps save more than they cost."""

    def roster(self, steps: int) -> Roster:
        added = Counter(self.steps[:steps])
        return {each.key: each.least + added[each.key] for each in self.ranges}


def roster_rounds(problem: Problem) -> int:
    return 100 + int(ROSTER.rounds_an_order * prepared(problem).orders_a_day)


def weeks_afforded(trial: Trial, work: float) -> int:
    work = max(work, ROSTER.least_work)
    weeks = min(int(work / trial.week_work(roster_rounds(trial.problem))), ROSTER.most_weeks)
    return min(weeks, 3 * trial.orders.weeks) if trial.orders else weeks


def rank_vehicles(trial: Trial, work: float, workers: Workers, pooled: bool = False) -> Ladder:
    """Days with the same range are `pooled` where the timetable is still to follow the roster."""
    ranges, rounds = trial.problem.ranges, roster_rounds(trial.problem)
    hiring = replace(trial, problem=_hiring(trial.problem))
    days, weeks = hiring.problem.days, max(2, weeks_afforded(hiring, work))
    parts = np.array_split(np.arange(weeks * len(days)), 4 * workers.count)
    tasks = [(hiring, part.tolist(), rounds) for part in parts]
    routed = [day for part in workers.map(_tour_gains, tasks) for day in part]
    volumes = _volumes(trial) if weeks < ROSTER.enough_weeks else None
    worth = []
    for each in ranges:
        own = np.arange(0.5, each.most, dtype=np.float64)
        kind = trial.problem.vehicle_types.index(each.van.kind)
        alike = {
            r.day for r in ranges if r == each or (pooled and replace(r, day=each.day) == each)
        }
        curves = [
            _stretched(gains[kind] + each.van.day_cost, own, volumes, orders)
            for number, (orders, gains) in enumerate(routed)
            if in_week(days[number % len(days)].name, 0) in alike
        ]
        # Among vehicles that no sampled day used, the days take turns.
        net = np.mean(curves, axis=0) - each.van.day_cost - 1e-9 * own
        worth += [(-value, each.key) for value in net[each.least :].tolist()]
    worth.sort(key=lambda pair: pair[0])
    return Ladder(ranges, [key for _, key in worth], sum(loss < 0 for loss, _ in worth))


def _hiring(problem: Problem) -> Problem:
    most = {each.key: each.most for each in problem.ranges}
    days = (
        replace(day, vehicles=tuple(v.hired if (name, v.kind) in most else v for v in day.vehicles))
        for day in problem.with_roster(most).days
        for name in [in_week(day.name, 0)]
    )
    return replace(problem, days=Calendar(days))


def _tour_gains(trial: Trial, days: list[int], rounds: int) -> list[tuple[int, list[Floats]]]:
    """Give for each day its week's orders, and by type what each tour saves, the most first."""
    ready, found = prepared(trial.problem), []
    for week, day in (divmod(number, trial.plan.shape[1]) for number in days):
        drawn = trial.draw([week])
        scratch, count = trial.scratch(drawn), ready.instance.vehicles[day]
        scores = new_scores(trial.problem, drawn, trial.plan, scratch.room)
        score_days(*ready.scoring, drawn, scratch, trial.plan, rounds, scores, day, day + 1)
        tours, types = scratch.work.best.tours[:count], ready.instance.types[day, :count]
        gains = ready.instance.penalty * tours["length"] - tours["distance"] - tours["cost"]
        kinds = range(len(trial.problem.vehicle_types))
        by_type = [-np.sort(-gains[(types == kind) & (tours["length"] > 0)]) for kind in kinds]
        found.append((int(drawn.weeks["count"][0]), by_type))
    return found


def _volumes(trial: Trial) -> Floats:
    if trial.orders:
        return np.bincount(trial.orders.week).astype(float)
    weekly = prepared(trial.problem).demand.weekly.sum(axis=1)
    return np.quantile(weekly, (np.arange(_VOLUMES) + 0.5) / _VOLUMES)


def _stretched(gains: Floats, ranks: Floats, volumes: Floats | None, orders: int) -> Floats:
    """A few weeks miss the busy ones, so each stands for all, with tours in step with orders."""
    factors = np.ones(1) if volumes is None else np.maximum(volumes, 1) / max(orders, 1)
    places, padded = np.arange(len(gains) + 1) + 0.5, np.append(gains, 0.0)
    return np.asarray(np.interp(ranks / factors[:, None], places, padded).mean(axis=0))

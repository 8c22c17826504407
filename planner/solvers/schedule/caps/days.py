"""Cap days by learning how each fails as it fills, and weighing that against turning away."""

import math
from dataclasses import dataclass, replace

import numpy as np

from planner.model.arrays import Floats, Ints, Records
from planner.model.problem import Problem
from planner.model.routes import MAX_DAY_ORDERS
from planner.model.schedule import Cap
from planner.solvers.engine.draws import stream
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.caps.booked import BookedWeeks
from planner.solvers.schedule.caps.effort import weeks_and_rounds
from planner.solvers.schedule.caps.parameters import CAPS
from planner.solvers.schedule.recourse.caps import no_caps
from planner.solvers.schedule.recourse.plans import visited
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.recourse.weeks import Trial, tally
from planner.solvers.schedule.search.choices import geography

_USUAL_SOFTNESS = 0.25
"""This times the root of the capacity is a weak prior, for where few days were routed."""


@dataclass(frozen=True)
class FailureCurve:
    """Failures follow a softplus: next to none well below `capacity`, one an order well above."""

    capacity: float
    softness: float

    def __call__(self, orders: Floats | Ints) -> Floats:
        return np.asarray(self.softness * np.logaddexp(0, (orders - self.capacity) / self.softness))

    @classmethod
    def fit(cls, orders: Floats, unserved: Floats) -> "FailureCurve":
        """Fit by Poisson likelihood to routed days, at least one with an unserved order."""
        from scipy.optimize import minimize

        served = float((orders - unserved)[unserved > 0].mean())
        usual = math.log(_USUAL_SOFTNESS * math.sqrt(served + 1))

        def deviance(point: Floats) -> float:
            means = cls(point[0], math.exp(point[1]))(orders) + 1e-3
            return float((means - unserved * np.log(means)).sum() + 2 * (point[1] - usual) ** 2)

        capacity, softness = minimize(deviance, [served + 0.5, usual], method="Nelder-Mead").x
        return cls(float(capacity), math.exp(softness))


def day_caps(
    problem: Problem, plan: Records, weeks: BookedWeeks, seed: int, work: float, workers: Workers
) -> tuple[tuple[Cap, ...], int]:
    """Give the caps, and the routing rounds that they rest on: 0 if no week was routed."""
    caps, used = no_caps(plan), visited(plan).any(axis=0)
    busiest = weeks.under(caps).most[-1, :, 0]
    routed, rounds = _probe(
        problem, plan, np.minimum(1.25 * busiest + 5, MAX_DAY_ORDERS), seed, work, workers
    )
    # No cap promises more than was routed, unless no week asks for that many anyway.
    ceiling = np.maximum(routed["orders"].max(axis=0, initial=1), busiest).astype(np.int64)
    curves = {
        day: FailureCurve.fit(column["orders"], column["unserved"])
        for day, column in enumerate(routed.T)
        if column["unserved"].any()
    }
    caps[-1, :, 0] = ceiling
    for day, curve in curves.items():
        caps[-1, day, 0] = np.clip(round(curve.capacity), 1, ceiling[day])
    _descend(problem, weeks, curves, caps, ceiling)
    days = zip(problem.days, caps[-1, :, 0].tolist(), np.array(used), strict=True)
    return tuple(Cap(day.name, cap) for day, cap, is_used in days if is_used), rounds


def _descend(
    problem: Problem, weeks: BookedWeeks, curves: dict[int, FailureCurve], caps: Ints, ceiling: Ints
) -> None:
    """Move one day's cap at a time, in ever smaller steps. Distance plays no part."""
    costs = problem.costs

    def cost() -> float:
        booked = weeks.under(caps)
        failed = sum(curve(booked.days[:, day]).mean() for day, curve in curves.items())
        paid = costs.turned_away * booked.turned_away.mean() + costs.wait * booked.wait.mean()
        return float(costs.unserved * failed + paid)

    least, step = cost(), math.ceil(max((c.softness for c in curves.values()), default=0))
    while step:
        before = least
        for day in curves:
            for change in (-step, step):
                kept = caps[-1, day, 0]
                caps[-1, day, 0] = np.clip(kept + change, 1, ceiling[day])
                if (tried := cost()) < least - CAPS.least_gain * costs.unserved:
                    least = tried
                    break
                caps[-1, day, 0] = kept
        step = step if least < before else step // 2


def _probe(
    problem: Problem, plan: Records, most: Floats, seed: int, work: float, workers: Workers
) -> tuple[Records, int]:
    """Route weeks by days, with so much demand that each day fills to near its capacity."""
    capacity = np.minimum(_rough_capacity(problem), most) * visited(plan).any(axis=0)
    softness, weekly = 0.1 * capacity + 1, prepared(problem).week.weekly_mean
    total, rounds = weeks_and_rounds(_scaled(problem, capacity.sum() / weekly), work, 12)
    routed = np.zeros((0, plan.shape[1]), dtype=[("orders", "f8"), ("unserved", "f8")])
    for batch, share in enumerate(CAPS.probe_shares):
        busy = _scaled(problem, (np.minimum(capacity + 2 * softness, most)).sum() / weekly)
        count, tasks = round(share * min(total, CAPS.most_probes)), []
        cuts = [
            -(-count * part // len(CAPS.probe_offsets))
            for part in range(len(CAPS.probe_offsets) + 1)
        ]
        for part, offset in enumerate(CAPS.probe_offsets):
            levels = np.clip(np.rint(capacity + offset * softness), 1, most).astype(int).tolist()
            caps = tuple(Cap(day.name, n) for day, n in zip(problem.days, levels, strict=True))
            trial = Trial(busy, plan, stream(seed, "probe", batch), caps=caps)
            tasks += [(trial, range(cuts[part], cuts[part + 1]), rounds)] * (
                cuts[part + 1] > cuts[part]
            )
        for found in workers.map(tally, tasks):
            routed = np.concatenate(
                [routed, found.days[["orders", "unserved"]].astype(routed.dtype)]
            )
        for day, column in enumerate(routed.T if count else ()):
            if column["unserved"].any():
                curve = FailureCurve.fit(column["orders"], column["unserved"])
                capacity[day], softness[day] = curve.capacity, curve.softness
            else:
                capacity[day] = min(1.4 * capacity[day], most[day])
    return routed, rounds if len(routed) else 0


def _rough_capacity(problem: Problem) -> Floats:
    """Estimate the orders that each day can take from the fleet's hours alone."""
    an_order = geography(problem).work.sum() / prepared(problem).week.weekly_mean
    hours = [sum(v.closes - v.opens for v in day.vehicles) for day in problem.days]
    return np.asarray(0.9 * np.array(hours) / (an_order + problem.features.parking))


def _scaled(problem: Problem, factor: float) -> Problem:
    scale = problem.demand.scale * max(factor, 1.0)
    return replace(problem, demand=replace(problem.demand, scale=scale), traffic=None)

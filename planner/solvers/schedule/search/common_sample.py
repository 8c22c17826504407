"""Route plans on the same sampled days, through a cache."""

import hashlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from planner.model.arrays import Floats, Records
from planner.model.problem import Problem
from planner.solvers.engine.draws import stream
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.common_random_numbers import assign_streams, routed_days
from planner.solvers.schedule.recourse.mean_choice import mean_choices
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.recourse.work import TASK_WORK
from planner.solvers.schedule.search.budget import scenario_work, selection_rounds, weeks_for
from planner.solvers.schedule.search.importance_sampling import oversampled

_NOTHING = np.zeros((0, 2))


@dataclass
class CommonDays:
    """Scenarios start at `first`. A day that two plans share is routed once for both."""

    problem: Problem
    workers: Workers
    first: int
    known: dict[str, Floats] = field(default_factory=dict)
    """The hash of a plan's day maps to each scenario's cost, and its orders above their mean."""
    hits: int = 0
    """This many days were asked for and did not have to be routed."""

    @classmethod
    def of(
        cls, problem: Problem, workers: Workers, seed: int, stored: Mapping[str, Any] | None
    ) -> "CommonDays":
        if not stored:
            return cls(problem, workers, stream(seed, "acceptance"))
        known = {key: np.reshape(rows, (-1, 2)) for key, rows in stored["known"].items()}
        return cls(problem, workers, stored["first"], known)

    @property
    def stored(self) -> dict[str, Any]:
        return {"first": self.first, "known": {k: rows.tolist() for k, rows in self.known.items()}}

    def routed(self, plans: Sequence[Records], rounds: int, weeks: int) -> tuple[Floats, Floats]:
        """Give costs in units of distance, and surplus orders: plans by days by scenarios.

        The plans' streams are assigned.
        """
        keys = [self._keys(plan, rounds) for plan in plans]
        work, days = scenario_work(self.problem, rounds), len(self.problem.days)
        asked: set[str] = set()
        tasks, owners = [], []
        for plan, row in zip(plans, keys, strict=True):
            pieces = []
            for day, key in enumerate(row):
                done = weeks if key in asked else min(len(self.known.get(key, ())), weeks)
                self.hits += done
                asked.add(key)
                count = min(weeks - done, math.ceil((weeks - done) * work / days / TASK_WORK))
                cuts = (done + (weeks - done) * n // max(count, 1) for n in range(count + 1))
                pieces += [(day, range(self.first + a, self.first + b)) for a, b in pairwise(cuts)]
            groups = [pieces] if weeks * work < TASK_WORK / 10 else [[each] for each in pieces]
            tasks += [(self.problem, plan, rounds, group) for group in groups]
            owners += [row[day] for day, _ in pieces]
        found = (rows for each in self.workers.map(_route, tasks) for rows in each)
        for key, rows in zip(owners, found, strict=True):
            self.known[key] = np.concatenate([self.known.get(key, _NOTHING), rows])
        both = np.array([[self.known[key][:weeks] for key in row] for row in keys])
        return both[..., 0], both[..., 1]

    def move_on(self, best: Records, rounds: int, weeks: int) -> None:
        """Drop that many scenarios, and all plans but the best, whose luck so wears off."""
        kept = (key for key in self._keys(best, rounds) if key in self.known)
        self.first, self.known = self.first + weeks, {key: self.known[key][weeks:] for key in kept}

    def _keys(self, plan: Records, rounds: int) -> list[str]:
        shares = day_shares(self.problem, plan)[0].round(9)
        contents = (
            f"{day} {rounds}".encode()
            + b"".join(plan[name][:, day].tobytes() for name in ("start", "end", "stream"))
            + shares[..., day].tobytes()
            for day in range(plan.shape[1])
        )
        return [hashlib.blake2b(content, digest_size=12).hexdigest() for content in contents]


def day_shares(problem: Problem, plan: Records) -> tuple[Floats, float]:
    """Give where each zone's customers go, and a week's costs that need no routing."""
    ready = prepared(problem)
    shares, costs = mean_choices(ready.instance.prices, ready.demand, plan)
    return shares, float(costs.sum())


def plan_costs(
    problem: Problem, plans: Sequence[Records], rounds: int, weeks: range, workers: Workers
) -> Floats:
    """Give weekly costs on coupled days, as plans by scenarios."""
    days = CommonDays(problem, workers, weeks.start)
    routing, _ = days.routed(list(map(assign_streams, plans)), rounds, len(weeks))
    unrouted = [[day_shares(problem, plan)[1]] for plan in plans]
    return np.asarray((routing.sum(axis=1) + unrouted) * problem.costs.distance)


def common_costs(
    problem: Problem, plans: Sequence[Records], seed: int, work: float, workers: Workers
) -> Floats:
    """Give each plan's mean weekly cost on the sample that all share, sized to suit `work`."""
    first, rounds = stream(seed, "selection"), selection_rounds(problem)
    weeks = range(first, first + weeks_for(problem, work / len(plans), rounds))
    return np.asarray(plan_costs(problem, plans, rounds, weeks, workers).mean(axis=1))


def _route(
    problem: Problem, plan: Records, rounds: int, pieces: list[tuple[int, range]]
) -> list[Floats]:
    """For each day and its scenarios, give the rows of `known`: means over the behaviours."""
    found = []
    for day, weeks in pieces:
        days = routed_days(problem, oversampled(problem), plan, rounds, range(day, day + 1), weeks)
        rows = days["cost"] * days["weight"], days["orders"] * days["weight"] - days["expected"]
        found.append(np.mean(rows, axis=1)[:, 0].T)
    return found

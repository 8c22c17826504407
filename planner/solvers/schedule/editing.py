"""Price a person's edits of a schedule on the surrogate, and search around what they lock."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from planner.model.arrays import Floats, Records
from planner.model.control import Deadline
from planner.model.problem import Problem, Zone
from planner.model.schedule import Schedule, Window
from planner.model.search import SearchSettings
from planner.solvers.engine.draws import stream
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.mean_choice import mean_choices
from planner.solvers.schedule.recourse.pace import work_a_second
from planner.solvers.schedule.recourse.plans import BLANK, to_plan, visited
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.search.annealing import anneal
from planner.solvers.schedule.search.choices import choices
from planner.solvers.schedule.search.learning import learn
from planner.solvers.schedule.search.loop import Search
from planner.solvers.schedule.search.race_tasks import Step
from planner.solvers.schedule.search.replanning import change_limit, within_limit
from planner.solvers.schedule.search.warm_up import warm_up
from planner.solvers.schedule.surrogate.regression import Surrogate

_PASSES = 4
_NEARBY = 0.3
"""The surrogate learns from plans in which up to this share of the zones has changed."""


class Estimator:
    """The surrogate is taught on plans near one schedule, and then prices changes from it."""

    def __init__(
        self, problem: Problem, base: Schedule, seed: int, workers: Workers, seconds: float
    ) -> None:
        warm_up(problem, workers, racing=False)
        limit = change_limit(problem, base, seed, None)
        limit = replace(limit, max_changes=max(3, round(_NEARBY * len(problem.zones))))
        surrogate, each = Surrogate.of(problem, None), seconds / _PASSES
        for number in range(_PASSES):
            step = Step(
                stream(seed, "estimates", number),
                each * work_a_second(workers),
                each,
                1,
                limit,
                1.0,
            )
            surrogate = learn(surrogate, [limit.plan], step, number / _PASSES, workers)[0]
        self._problem, self._surrogate, self._weights = problem, surrogate, surrogate.best
        self._base = self._cost(self.plan(base))

    def plan(self, schedule: Schedule) -> Records:
        """The surrogate knows only the days' own hours, so windows are cut to those."""
        plan = to_plan(self._problem, schedule)
        for number, day in enumerate(self._problem.days):
            row, given = plan[:, number], plan[:, number]["end"] != BLANK
            row["start"] = np.where(given, row["start"].clip(day.opens, day.closes - 1), BLANK)
            row["end"] = np.where(given, row["end"].clip(row["start"] + 1, day.closes), BLANK)
        return plan

    def change(self, plan: Records) -> float:
        """Estimate what a week costs more under the plan."""
        return self._cost(plan) - self._base

    def with_windows(self, plan: Records, zone: Zone, windows: tuple[Window, ...]) -> Records:
        """Give the plan with other windows for one zone, which is quicker than making it anew."""
        own = self.plan(Schedule({zone.name: windows}))
        wider = max(plan.shape[2], own.shape[2])
        found = np.empty((*plan.shape[:2], wider), plan.dtype)
        found[:] = BLANK, BLANK, 0
        found[..., : plan.shape[2]] = plan
        number = self._problem.zones.index(zone)
        found[number] = BLANK, BLANK, 0
        found[number, :, : own.shape[2]] = own[number]
        return found

    def day_orders(self, plan: Records) -> Floats:
        ready = prepared(self._problem)
        shares = mean_choices(ready.instance.prices, ready.demand, plan)[0]
        return np.asarray(ready.demand.mean @ shares.mean(axis=0))

    def _cost(self, plan: Records) -> float:
        problem, ready = self._problem, prepared(self._problem)
        options = within_limit(choices(problem), None)
        found = anneal(
            problem, plan, options, self._weights, (1, 1), seed=0, work=0, deadline=Deadline()
        )
        routed = self._surrogate.day_costs(found.features).sum() / len(problem.customers.impatience)
        open_days = np.array([bool(day.vehicles) for day in problem.days])
        lost = ready.demand.mean[~(visited(plan) & open_days).any(axis=1)].sum()
        cost = routed + found.unrouted + ready.instance.penalty * lost
        return float(cost * problem.costs.distance / problem.days.weeks)


def improvements(
    problem: Problem,
    schedule: Schedule,
    locked: Collection[str],
    max_changes: int,
    settings: SearchSettings,
    *,
    seed: int,
    workers: Workers,
    deadline: Deadline,
) -> Iterator[tuple[float, Schedule]]:
    """Yield the share done and the best schedule so far. A locked zone may break its rules."""
    zones = tuple(
        _held(zone, schedule.windows.get(zone.name, ())) if zone.name in locked else zone
        for zone in problem.zones
    )
    problem, work = replace(problem, zones=zones), deadline.remaining * work_a_second(workers)
    limit = change_limit(problem, schedule, seed, max_changes)
    search = Search(problem, settings, seed, workers, deadline.share(0.9), work, limit, quiet=True)
    best = search.start
    for state in search.steps(search.first_state):
        yield 0.95 * state.done, (best := state.best)
    yield 1.0, search.better_of(best, search.start)


def _held(zone: Zone, given: tuple[Window, ...]) -> Zone:
    windows = tuple(window.weekly for window in given)
    days = [window.day for window in windows]
    most = max(map(days.count, days), default=1)
    every, week = (given[0].every, given[0].week) if given else (zone.every, None)
    return Zone(
        zone.name, windows or zone.candidates, (frozenset(days),), most, windows, 0, every, week
    )

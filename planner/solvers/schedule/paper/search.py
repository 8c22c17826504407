"""Run the search of Côté, Mansini and Raffaele (Algorithms 2 to 4), on one fixed sample."""

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from planner.model.arrays import Records
from planner.model.problem import Problem
from planner.solvers.schedule.paper.parameters import PAPER
from planner.solvers.schedule.recourse.plans import BLANK, blank_plan, visited
from planner.solvers.schedule.search.choices import choices


class _StoppedError(Exception):
    pass


class PaperSearch:
    """`cost` scores a plan, and `stop` is asked before each call of it."""

    def __init__(
        self,
        problem: Problem,
        cost: Callable[[Records], float],
        stop: Callable[[], bool],
        seed: int,
    ) -> None:
        self._problem, self._score, self._stop = problem, cost, stop
        self._options = choices(problem)
        self._rng = np.random.default_rng(seed)
        self.best = blank_plan(problem)
        """The best plan always keeps the rules, so the search can be stopped at any moment."""
        self.best_cost = np.inf
        self.moves = 0
        self._wide = blank_plan(problem)
        for zone, allowed in enumerate(self._options.allowed):
            days = self._rng.choice(np.flatnonzero(allowed))
            for index, day in enumerate(problem.days):
                if days >> index & 1:
                    self._wide[zone, index] = day.opens, day.closes, 0
        self._narrow_blindly(self._wide)

    def run(self) -> None:
        with suppress(_StoppedError):
            self._descend(self._start())
            for _ in range(PAPER.restarts):
                plan, failures = self.best, 0
                while failures < PAPER.shakes:
                    before = self.best_cost
                    plan = self._descend(self._shake(plan))
                    failures = 0 if self.best_cost < before else failures + 1

    def _start(self) -> Records:
        """From all-day windows on random days, give each its best day, then its best hours."""
        plan = self._wide
        for wide in (True, False):
            for zone, day in self._windows(plan):
                plan = min(self._replacements(plan, zone, day, wide), key=self._cost)
                self._narrow_blindly(plan)
        return plan

    def _descend(self, plan: Records) -> Records:
        """Give each window in turn its best replacement, until none gains."""
        cost, improved = self._keep(plan), True
        while improved:
            improved = False
            for zone, day in self._windows(plan):
                trial = min(self._replacements(plan, zone, day), key=self._cost)
                if (trial_cost := self._keep(trial)) < cost:
                    plan, cost, improved = trial, trial_cost, True
        return plan

    def _shake(self, plan: Records) -> Records:
        """Move a random window to the cheapest other day, or to other hours if there is none."""
        windows = self._windows(plan)
        zone, day = windows[self._rng.integers(len(windows))]
        trials = [each for each in self._replacements(plan, zone, day) if (each != plan).any()]
        elsewhere = [trial for trial in trials if not visited(trial)[zone, day]]
        return min(elsewhere or trials or [plan], key=self._cost)

    def _replacements(
        self, plan: Records, zone: int, day: int, wide: bool = False
    ) -> Iterator[Records]:
        """Yield the plan with each window that the rules allow in place of this one.

        They come day by day, so that one differs from the last on few days.
        """
        options = self._options
        kept = sum(1 << int(d) for d in np.flatnonzero(visited(plan)[zone]) if d != day)
        for other, hours in enumerate(self._problem.days):
            if kept >> other & 1 or not options.allowed[zone, kept | 1 << other]:
                continue
            candidates = options.windows[zone, other, : options.counts[zone, other]]
            for window in [(hours.opens, hours.closes, 0)] if wide else candidates:
                trial = plan.copy()
                trial[zone, day] = BLANK, BLANK, 0
                trial[zone, other] = window
                yield trial

    def _windows(self, plan: Records) -> list[tuple[int, int]]:
        return [(zone, day) for zone, day in np.argwhere(visited(plan)).tolist()]

    def _narrow_blindly(self, plan: Records) -> None:
        """Stand in for a start that is not finished, with random hours for its wide windows."""
        best = plan.copy()
        for zone, day in self._windows(plan):
            candidates = self._options.windows[zone, day, : self._options.counts[zone, day]]
            if not (candidates == plan[zone, day, 0]).any():
                best[zone, day] = candidates[self._rng.integers(len(candidates))]
        self.best = best

    def _cost(self, plan: Records) -> float:
        if self._stop():
            raise _StoppedError
        self.moves += 1
        return self._score(plan)

    def _keep(self, plan: Records) -> float:
        cost = self._cost(plan)
        if cost < self.best_cost:
            self.best, self.best_cost = plan, cost
        return cost

"""Keep what a scoring has routed so far, as the plain numbers that a checkpoint holds."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np

from planner.model.arrays import Records
from planner.model.evaluation import Effort
from planner.solvers.schedule.recourse.scoring import DAY
from planner.solvers.schedule.recourse.weeks import Tally, Trial

Stored = Mapping[str, Any]


class Pass(NamedTuple):
    rounds: int
    totals: list[Tally]
    """Each trial has one tally."""


class Scored:
    """It holds the pilot's passes. Once there is an `effort`, the last grows by further weeks."""

    def __init__(
        self,
        trials: Sequence[Trial],
        stored: Stored | None = None,
        save: Callable[[Stored], None] | None = None,
    ) -> None:
        """What was `stored` for other schedules is of no use, and is routed again."""
        self._name, self._save = _name(trials), save
        self.passes: list[Pass] = []
        self.effort: Effort | None = None
        if stored and stored["trials"] == self._name and "passes" in stored:
            self.passes = [Pass(n, list(map(_tally, totals))) for n, totals in stored["passes"]]
            self.effort = stored["effort"] and Effort(**stored["effort"])

    def add(self, found: Pass) -> None:
        self.passes = [*([] if self.effort else self.passes), found]
        if self._save:
            passes = [[each.rounds, list(map(_plain, each.totals))] for each in self.passes]
            effort = self.effort and asdict(self.effort)
            self._save({"trials": self._name, "passes": passes, "effort": effort})


class ScoredLevels:
    """It holds the brief weeks of each trial, and then its careful days."""

    def __init__(
        self,
        trials: Sequence[Trial],
        stored: Stored | None = None,
        save: Callable[[Stored], None] | None = None,
    ) -> None:
        self._name, self._save = _name(trials), save
        self.brief: list[Tally] = []
        self.careful: list[dict[int, Records]] = [{} for _ in trials]
        self.draws = 0, 0
        """They count the days drawn by their orders, and those drawn by their unserved orders."""
        self.rounds = 0
        """Careful days get this many rounds. Once it is set, no further week is routed."""
        if stored and stored["trials"] == self._name and "brief" in stored:
            self.brief, self.rounds = list(map(_tally, stored["brief"])), stored["rounds"]
            self.careful = [{day: _days([row]) for day, row in each} for each in stored["careful"]]
            self.draws = tuple(stored["draws"])

    def save(self) -> None:
        if self._save:
            self._save(
                {
                    "trials": self._name,
                    "brief": list(map(_plain, self.brief)),
                    "rounds": self.rounds,
                    "draws": self.draws,
                    "careful": [[(d, x.item()) for d, x in each.items()] for each in self.careful],
                }
            )


def _name(trials: Sequence[Trial]) -> str:
    """Weeks that an earlier release stored lack their details, so the name is another too."""
    fleets = [[[van.kind for van in day.vehicles] for day in each.problem.days] for each in trials]
    named = repr([[(trial.plan.tolist(), trial.seed, trial.caps) for trial in trials], fleets])
    return hashlib.sha256(named.encode()).hexdigest()


def _days(rows: Sequence[Sequence[float]]) -> Records:
    return np.array(list(map(tuple, rows)), dtype=DAY)


def _plain(total: Tally) -> dict[str, Any]:
    return {name: values.tolist() for name, values in vars(total).items()}


def _tally(plain: Stored) -> Tally:
    arrays = {name: np.array(values, float) for name, values in plain.items() if name != "scores"}
    return Tally(_days(plain["scores"]), **arrays)

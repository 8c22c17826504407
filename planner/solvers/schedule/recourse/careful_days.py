"""Pick days of briefly routed weeks to route again carefully, and correct the rest by them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from planner.model.arrays import Floats, Ints, Records
from planner.model.correction import Correction
from planner.model.evaluation import Effort, Evaluation
from planner.model.sampling import Sampling
from planner.solvers.demand.scenarios import GOLDEN
from planner.solvers.engine.draws import stream
from planner.solvers.schedule.recourse.estimates import as_evaluation, by_week
from planner.solvers.schedule.recourse.levels import gain_left
from planner.solvers.schedule.recourse.weeks import Tally, Trial

Draws = tuple[int, int]
Careful = Mapping[int, Records]
"""Each day that was routed carefully maps to its scores."""

_SMOOTH = ("distance", "vehicle_cost", "minutes")
"""These figures of a day fall steadily with the rounds, so they can be extrapolated."""
_ROUTED = (*_SMOOTH, "unserved", "load", "tours", "late", "overruns")
_DOUBTED = ("distance", "vehicle_cost", "unserved", "late", "tours", "minutes")


class CarefulDays:
    """One trial's days are drawn so that any number of the first draws is a fair sample.

    Some days are drawn by their part in the mean week's orders, and others, the tight ones, by
    their part in its unserved orders. `Draws` counts both.
    """

    def __init__(self, trial: Trial, total: Tally, sampling: Sampling) -> None:
        self.trial, self.total, self.sampling = trial, total, sampling
        days, weights = total.scores, sampling.weights(len(sampling.orders))
        weights = np.resize(weights, len(total.orders))
        self._weights = np.repeat(weights / weights.sum(), trial.plan.shape[1])
        sizes = [days["orders"] + 1e-9, *[days["unserved"]] * bool(days["unserved"].any())]
        self._chances = [self._weights * size / self.mean(size) for size in sizes]
        self._order = np.lexsort((days["orders"], days["unserved"]))

    def drawn(self, draws: Draws) -> Ints:
        """Give the days, counted through the weeks. One may come more than once."""
        rng, found = np.random.default_rng(stream(self.trial.seed, "careful days")), []
        for chances, count in zip(self._chances, draws, strict=False):
            points = (rng.random() + GOLDEN * np.arange(count)) % 1
            found.append(np.searchsorted(np.cumsum(chances[self._order])[:-1], points))
        return self._order[np.concatenate(found)]

    def mean(self, values: Floats) -> float:
        """Give the mean week's sum of something that each day has."""
        return float(self._weights @ values)

    def change(self, draws: Draws, careful: Careful, figure: str) -> tuple[Floats, Floats]:
        """Give what careful routing would add to each day's figure, and its part in the error.

        A fall is spread in proportion to the figure, and a rise in proportion to the orders, so
        that no day goes below zero and a rare figure cannot be multiplied without bound.
        """
        days, at = self.total.scores, self.drawn(draws)
        times = sum(count * each for each, count in zip(self._chances, draws, strict=False))
        counts = self._weights[at] / np.asarray(times)[at]
        moves = np.concatenate([careful[day][figure] for day in at]) - days[figure][at]
        base = days[figure] if counts @ moves < 0 else days["orders"]
        seen = max(float(counts @ base[at]), 1e-300)
        rate = counts @ moves / seen
        errors = counts * (moves - rate * base[at]) / seen * self.mean(base)
        errors *= np.sqrt(draws[0] / (draws[0] - 1))
        return rate * base, np.bincount(at, errors / self._weights[at], len(days)).astype(float)

    def evaluation(
        self, draws: Draws, careful: Careful, effort: Effort, usual: int, falls: Mapping[str, float]
    ) -> Evaluation:
        """Correct every day, and go on to the `usual` rounds by the shares in `falls`."""
        brief, days = self.total.scores, self.total.scores.copy()
        left, far = (gain_left(effort.brief_rounds, effort.rounds, n) for n in (usual, 3 * usual))
        noise, below, above = {}, {}, {}
        for figure in _ROUTED:
            change, noise[figure] = self.change(draws, careful, figure)
            days[figure] = np.maximum(brief[figure] + change, 0.0)
            if figure in falls:
                days[figure] = np.maximum(days[figure] - left * falls[figure] * brief[figure], 0.0)
                fall = falls[figure] * self.mean(brief[figure])
                below[figure], above[figure] = (far - left) * fall, left / 2 * fall
            else:
                fall = min(-far * self.mean(change), self.mean(days[figure]))
                below[figure], above[figure] = max(fall, 0.0), max(-fall, 0.0)
        found, rough = (
            as_evaluation(self.trial, replace(self.total, scores=each), effort, self.sampling)
            for each in (days, brief)
        )
        cycle = found.cycle
        tight = np.count_nonzero(brief["unserved"][self.drawn(draws)])
        unmended = self.mean(brief["unserved"] - days["unserved"]) / (tight + 1) / cycle
        corrections = {
            name: Correction(
                getattr(rough, name),
                self._weekly(np.array([noise[figure] for figure in _DOUBTED]).T @ prices) / cycle,
                float(np.dot([below[figure] for figure in _DOUBTED], prices)) / cycle,
                float(np.dot([above[figure] for figure in _DOUBTED], prices)) / cycle,
                per_unserved=prices[_DOUBTED.index("unserved")],
                unmended=unmended,
            )
            for name, prices in self._prices().items()
        }
        if not tight:
            # Nothing shows how many of the unserved orders more rounds would serve. The cost needs
            # no such allowance: days this rare already widen its interval by as much.
            half = self.mean(brief["unserved"]) / 2 / cycle
            corrections |= {n: replace(corrections[n], below=half) for n in ("unserved", "lost")}
        return replace(found, corrections=corrections)

    def _weekly(self, values: Floats) -> Floats:
        return by_week(values.reshape(len(self.total.orders), -1).sum(axis=1), self.sampling)

    def _prices(self) -> dict[str, tuple[float, ...]]:
        """Give what a unit of each doubted figure adds to each measure."""
        costs = self.trial.problem.costs
        driven = {"distance": costs.distance, "vehicle_cost": costs.distance}
        prices: dict[str, dict[str, float]] = {
            "distance": {"distance": 1},
            "vehicle_cost": {"vehicle_cost": costs.distance},
            "unserved": {"unserved": 1},
            "lost": {"unserved": 1},
            "cost": driven | {"unserved": costs.unserved},
            "vehicles": {"tours": 1},
            "hours": {"minutes": 1 / 60},
            **({"late": {"late": 1}} if self.trial.problem.traffic else {}),
        }
        return {name: tuple(own.get(each, 0) for each in _DOUBTED) for name, own in prices.items()}


def common_falls(samples: Sequence[tuple[CarefulDays, Careful]], draws: Draws) -> dict[str, float]:
    """Give the share by which careful routing lowered each smooth figure, over all the trials.

    If each trial were extrapolated by its own, their difference would be noisier for it.
    """
    falls = {}
    for figure in _SMOOTH:
        change = sum(each.mean(each.change(draws, days, figure)[0]) for each, days in samples)
        total = sum(each.mean(each.total.scores[figure]) for each, _ in samples)
        falls[figure] = max(-change / total, 0.0) if total else 0.0
    return falls

"""Regress a day's distance, and its overload, on its features.

A routed day leaves out a soft hinge of its overload, which is the work that was really drawn plus a
linear function of the features. Only each fit's normal equations are kept, so a checkpoint can hold
all that has been learnt.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.model.arrays import Floats, Records
from planner.model.problem import Problem
from planner.solvers.schedule.recourse.prepared import once_for_each_problem, prepared
from planner.solvers.schedule.surrogate.features import (
    CAPACITY,
    CONSTANT,
    FEATURES,
    LOAD,
    PEAK,
    work_deviation,
)
from planner.solvers.schedule.surrogate.parameters import SURROGATE
from planner.solvers.schedule.surrogate.town import day_minutes, geography, town

TABLE_REACH = 8.0


class Weights(NamedTuple):
    distance: Floats
    overload: Floats
    doubt: NDArray[np.float32]
    """Features times this have the length of the margin that is added for doubt in the distance."""
    table: Floats
    """It gives the mean penalty a deviation, for overloads within `TABLE_REACH` deviations of 0."""


@dataclass(frozen=True, eq=False)
class Regression:
    """A Bayesian ridge regression is kept as its normal equations and a residual's variance."""

    prior: Floats
    doubt: Floats
    """The prior has these standard deviations."""
    gram: Floats
    moments: Floats
    variance: float

    def plus(self, rows: Floats, weights: Floats, targets: Floats) -> "Regression":
        """Add the rows, and fade the earlier ones."""
        weighted, kept = rows.T * weights, SURROGATE.memory
        gram = kept * self.gram + weighted @ rows
        moments = kept * self.moments + weighted @ (targets - rows @ self.prior)
        return replace(self, gram=gram, moments=moments)

    @property
    def precision(self) -> Floats:
        """A part of the ridge grows with the data, since the features are not the whole truth."""
        squares, count = np.diag(self.gram), self.gram[CONSTANT, CONSTANT] + 1e-9
        ridge = SURROGATE.ridge * np.abs(squares - self.gram[CONSTANT] ** 2 / count)
        return np.asarray(
            self.gram + np.diag(ridge + 1e-9 * squares + self.variance / self.doubt**2)
        )

    def mean(self) -> Floats:
        return np.asarray(self.prior + np.linalg.solve(self.precision, self.moments))

    def draws(self, rng: np.random.Generator, spreads: Floats) -> Floats:
        """Draw weights that the data allow, with their doubt times each of the `spreads`."""
        noise = rng.normal(size=(FEATURES, len(spreads))) * spreads * self.variance**0.5
        return np.asarray(
            self.mean() + np.linalg.solve(np.linalg.cholesky(self.precision).T, noise).T
        )


@dataclass(frozen=True, eq=False)
class Surrogate:
    problem: Problem
    distance: Regression
    overload: Regression
    volume: tuple[float, float]
    """These sums of products regress the log of a day's cost on the log of its orders."""

    @classmethod
    def of(cls, problem: Problem, stored: Mapping[str, Any] | None) -> "Surrogate":
        """Before any data, a day overflows where its work, or that of its peak, passes capacity."""
        known, ready = town(problem), prepared(problem)
        driving = known.orders * geography(problem).leg / ready.instance.lines.pace + 1e-9
        empty = np.zeros((FEATURES, FEATURES)), np.zeros(FEATURES)
        priors, doubts = np.zeros((2, FEATURES)), np.ones((2, FEATURES))
        priors[1, [LOAD, CAPACITY, PEAK]] = 1, -1, 1
        doubts *= [[SURROGATE.distance_doubt * driving], [SURROGATE.overload_doubt]]
        doubts[0, CAPACITY:] *= SURROGATE.profile_doubt
        doubts[0, LOAD] *= 4
        priors[0, LOAD] = vehicles = _vehicle_cost(problem)
        doubts[0] += SURROGATE.vehicle_doubt * vehicles
        doubts[0, [CONSTANT, LOAD, FEATURES - 1]] += vehicles / 2
        parts = [
            Regression(priors[0], doubts[0], *empty, (driving + vehicles / 3) ** 2 / known.orders),
            Regression(priors[1], doubts[1], *empty, 1 / known.orders**2),
        ]
        for index, name in enumerate(("distance", "overload") if stored else ()):
            gram, moments, variance = (stored or {})[name]
            parts[index] = replace(
                parts[index], gram=np.array(gram), moments=np.array(moments), variance=variance
            )
        prior = SURROGATE.growth_weight * SURROGATE.growth, SURROGATE.growth_weight
        products, squares = (stored or {}).get("volume", prior)
        return cls(problem, parts[0], parts[1], (products, squares))

    @property
    def untaught(self) -> bool:
        return not self.distance.gram.any()

    @property
    def stored(self) -> dict[str, Any]:
        parts = {"distance": self.distance, "overload": self.overload}
        fits = {n: [p.gram.tolist(), p.moments.tolist(), p.variance] for n, p in parts.items()}
        return {**fits, "volume": list(self.volume)}

    @property
    def growth(self) -> float:
        """Give the power of a day's orders by which its cost grows."""
        return self.volume[0] / self.volume[1]

    def draws(self, seed: int, spreads: Floats) -> list[Weights]:
        """By Thompson sampling, each search trusts other weights, and so tests other schedules."""
        rng, table = np.random.default_rng(seed), _penalties(self.problem)
        both = (np.ascontiguousarray(p.draws(rng, spreads)) for p in (self.distance, self.overload))
        doubt = np.ascontiguousarray(self._doubt, dtype=np.float32)
        return [Weights(one, two, doubt, table) for one, two in zip(*both, strict=True)]

    @property
    def best(self) -> Weights:
        return self.draws(0, np.zeros(1))[0]

    @property
    def _doubt(self) -> Floats:
        """Without a margin, annealing would seek out plans unlike any that have been routed."""
        root = np.linalg.inv(np.linalg.cholesky(self.distance.precision)).T
        return np.asarray(SURROGATE.caution * self.distance.variance**0.5 * root)

    def day_costs(self, features: Floats) -> Floats:
        """Predict each day's cost, in units of distance."""
        table, sd = (
            _penalties(self.problem),
            work_deviation(town(self.problem), features[..., LOAD]),
        )
        overload = features @ self.overload.mean() / sd
        within = np.interp(overload, np.linspace(-TABLE_REACH, TABLE_REACH, len(table)), table)
        slope = (table[-1] - table[-2]) * (len(table) - 1) / (2 * TABLE_REACH)
        beyond = slope * np.maximum(overload - TABLE_REACH, 0)
        distance = features @ self.distance.mean() + np.linalg.norm(features @ self._doubt, axis=-1)
        return np.asarray(distance + sd * (within + beyond))

    def fitted(self, features: Floats, routed: Records) -> "Surrogate":
        """Refit with these days. Each has a row of features, and a row of routed scenarios."""
        orders, unserved = town(self.problem).orders, routed["unserved"]
        # Hopeless days would pull the fit away from where the search is.
        lost = (unserved * routed["weight"]).mean(axis=1)
        weights = 1 / (1 + (lost / (SURROGATE.outlier * np.median(lost) + 0.02)) ** 2)

        # As if each scenario had served the day's mean number of orders.
        paid = routed["cost"] - prepared(self.problem).instance.penalty * unserved
        served = np.maximum(routed["orders"] - unserved, 1)
        volumes = served / routed["expected"]
        volume = self._fitted_volume(features, paid, volumes)
        targets = (paid / volumes ** (volume[0] / volume[1])).mean(axis=1)
        distance = self.distance.plus(features, weights, targets)
        for _ in range(3):  # The variance sets the ridge, which changes the residuals.
            leverage = weights * (features * np.linalg.solve(distance.precision, features.T).T).sum(
                1
            )
            misses = weights @ (targets - features @ distance.mean()) ** 2 + self.distance.variance
            distance = replace(distance, variance=float(misses / ((1 - leverage).sum() + 1)))

        work = routed["service"] + routed["orders"] * geography(self.problem).leg
        drawn = work / day_minutes(self.problem) - features[:, LOAD, None]
        overload = self._fitted_overload(features, weights, drawn, unserved / orders)
        return Surrogate(self.problem, distance, overload, volume)

    def _fitted_volume(
        self, features: Floats, paid: Floats, volumes: Floats
    ) -> tuple[float, float]:
        """Chance decides a day's volume, so what the plan explains only lowers the noise."""
        usual = np.ones(len(paid)) if self.untaught else features @ self.distance.mean()
        used = (paid > 1e-6) & (usual[:, None] > 1e-6)
        if not used.any():
            return self.volume
        logs, costs = np.log(volumes[used]), np.log((paid / np.abs(usual[:, None] + 1e-9))[used])
        logs -= logs.mean()
        return self.volume[0] + float(logs @ costs), self.volume[1] + float(logs @ logs)

    def _fitted_overload(
        self, features: Floats, weights: Floats, drawn: Floats, lost: Floats
    ) -> Regression:
        """Fit by damped Newton steps on the loss whose gradient is the plain residual."""
        softness = SURROGATE.softness / town(self.problem).orders ** 0.5
        overload = features @ self.overload.mean()
        for _ in range(SURROGATE.newton_steps):
            margin = (overload[:, None] + drawn) / softness
            misses = lost - SURROGATE.unserved_slope * softness * np.logaddexp(0, margin)
            slopes = SURROGATE.unserved_slope * (1 + np.tanh(margin / 2)) / 2
            slopes = (slopes + 1e-4 + 0.05 * (lost > 0) * (margin < 0)).sum(axis=1)
            fit = self.overload.plus(
                features, weights * slopes, overload + misses.sum(axis=1) / slopes
            )
            step = features @ fit.mean() - overload
            overload += step / max(1.0, np.quantile(np.abs(step), 0.9) / (2 * softness))
        squares = weights @ (misses**2).sum(axis=1) + self.overload.variance
        return replace(fit, variance=float(squares / (weights @ slopes + 1)))


def _vehicle_cost(problem: Problem) -> float:
    """Estimate what the vehicles cost on a mean day, in units of distance."""
    fleets = prepared(problem).instance.fleets
    hours = fleets["closes"] - fleets["opens"]
    cost = (fleets["fixed_cost"] + hours * fleets["minute_cost"]).sum()
    return float(cost / max(hours.sum(), 1) * day_minutes(problem))


@once_for_each_problem
def _penalties(problem: Problem) -> Floats:
    """Tabulate the hinge's mean over a day's work, which varies with the week and by chance."""
    ready, orders = prepared(problem), town(problem).orders
    weekly = ready.demand.weekly.sum(axis=1)
    chance = np.array([NormalDist().inv_cdf((n + 0.5) / 60) for n in range(60)])
    thinned = problem.demand.thinned
    counts = (np.sqrt(weekly / thinned / ready.open_days)[:, None] + chance / 2) ** 2 - 0.25
    counts *= thinned
    sd = work_deviation(town(problem), np.ones(1))
    stride = 1 + counts.size // 500
    drawn = np.sort((counts.ravel() / orders - 1) / sd)[stride // 2 :: stride]
    softness = SURROGATE.softness / orders**0.5 / sd
    margins = (np.linspace(-TABLE_REACH, TABLE_REACH, 641)[:, None] + drawn) / softness
    lost = SURROGATE.unserved_slope * softness * np.logaddexp(0, margins).mean(axis=1)
    return np.asarray(ready.instance.penalty * orders * lost)

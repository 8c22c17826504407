"""The mean number of a day's accepted orders that cannot be served, as the day fills."""

import math
from dataclasses import dataclass

import numpy as np

from planner.model.arrays import Floats, Ints

_USUAL_SOFTNESS = 0.25
"""Times the root of the capacity. It is a weak prior, for where few days were routed."""


@dataclass(frozen=True)
class FailureCurve:
    """A softplus: next to none well below `capacity`, and one for each order well above it."""

    capacity: float
    softness: float

    def __call__(self, orders: Floats | Ints) -> Floats:
        return np.asarray(self.softness * np.logaddexp(0, (orders - self.capacity) / self.softness))

    @classmethod
    def fit(cls, orders: Floats, unserved: Floats) -> "FailureCurve":
        """By Poisson likelihood, to routed days of which at least one left an order unserved."""
        from scipy.optimize import minimize

        served = float((orders - unserved)[unserved > 0].mean())
        usual = math.log(_USUAL_SOFTNESS * math.sqrt(served + 1))

        def deviance(point: Floats) -> float:
            means = cls(point[0], math.exp(point[1]))(orders) + 1e-3
            return float((means - unserved * np.log(means)).sum() + 2 * (point[1] - usual) ** 2)

        capacity, softness = minimize(deviance, [served + 0.5, usual], method="Nelder-Mead").x
        return cls(float(capacity), math.exp(softness))

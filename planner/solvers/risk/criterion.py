"""A criterion says what counts as risk."""

import math
from dataclasses import dataclass

from planner.model.arrays import Floats

NAMES = ("sri", "lateness", "probability", "robust-window", "stochastic-window")
SRI, LATENESS, PROBABILITY, ROBUST_WINDOW, STOCHASTIC_WINDOW = range(len(NAMES))


@dataclass(frozen=True, eq=False)
class Criterion:
    """`service_level` and `width` are one number, or one for each place with the depot first.

    In Zhang et al. the service level is γ, the radius θ and the norm p.
    """

    name: str
    service_level: float | Floats = 0.1
    radius: float = 0.5
    norm: float = 1.0
    width: float | Floats = 30.0

    @property
    def kind(self) -> int:
        return NAMES.index(self.name)

    @property
    def sets_windows(self) -> bool:
        return self.kind in (ROBUST_WINDOW, STOCHASTIC_WINDOW)

    @property
    def punctual(self) -> bool:
        """Routes must be on time at mean speeds, except under the criteria that price lateness."""
        return self.kind not in (LATENESS, PROBABILITY)

    @property
    def growth(self) -> float:
        """The radius is multiplied by the number of arcs driven so far, to this power."""
        return 1.0 if math.isinf(self.norm) else (self.norm - 1) / self.norm

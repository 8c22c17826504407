"""A proof holds what an exact method knows of the least risk."""

import math
from dataclasses import dataclass

from planner.solvers.risk.day import Tours


@dataclass(frozen=True)
class Proof:
    """No plan within the budget has less risk than `bound`, which is infinite if none is finite."""

    tours: Tours
    risk: float
    bound: float
    nodes: int = 0

    @property
    def gap(self) -> float:
        if self.risk <= self.bound + 1e-6:
            return 0.0
        return 1.0 if math.isinf(self.risk) else 1 - self.bound / self.risk

    @property
    def closed(self) -> bool:
        """The gap counts as closed within the 0.01% that cuts and samples are worked to."""
        return self.gap <= 1e-4

    @property
    def optimal(self) -> bool:
        return math.isfinite(self.risk) and self.closed

"""Driving times vary by hour, as in Ichoua, Gendreau and Potvin (2003)."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from planner.model.arrays import Floats
from planner.model.clock import hhmm


@dataclass(frozen=True)
class ByHour:
    """A factor applies to each minute driven, so leaving later never arrives earlier.

    Methods take numbers or arrays. Free minutes are those of a drive at a factor of 1.
    """

    steps: tuple[tuple[float, float], ...] = ()
    """Each step has a time of day and the factor from then on. Before the first, it is 1."""

    def __bool__(self) -> bool:
        return any(factor != 1 for _, factor in self.steps)

    def __str__(self) -> str:
        return " ".join(f"{hhmm(time)}={factor:g}" for time, factor in self.steps)

    def until(self, closes: float) -> "ByHour":
        """Repeat the steps on the next morning, for a day that runs past midnight."""
        later = ((time + 24 * 60, factor) for time, factor in self.steps)
        return ByHour((*self.steps, *(step for step in later if 24 * 60 <= step[0] < closes)))

    def arrive(self, leave: Any, free: Any) -> Any:
        """Give the arrival or, for free minutes below 0, when to go to arrive at `leave`."""
        if self.steps and isinstance(leave, float) and isinstance(free, float):
            times, covered = self._knot_lists  # NumPy takes ten times as long for one number.
            return _between(_between(leave, times, covered) + free, covered, times)
        return self.clock(self.covered(leave) + free)

    def covered(self, time: Any) -> Any:
        """Count the free minutes that are driven from a fixed origin until that time."""
        return np.interp(time, *self._knots) if self.steps else time

    def clock(self, covered: Any) -> Any:
        """Invert `covered`."""
        return np.interp(covered, *self._knots[::-1]) if self.steps else covered

    def free_minutes(self, leave: Any, arrive: Any) -> Any:
        return self.covered(arrive) - self.covered(leave)

    def factor(self, time: Any) -> Any:
        factors = np.array([1.0, *(factor for _, factor in self.steps)])
        return factors[np.searchsorted([time for time, _ in self.steps], time, side="right")]

    @cached_property
    def _knots(self) -> tuple[Floats, Floats]:
        times = np.array([-1e4, *(time for time, _ in self.steps), 1e12])
        return times, np.append(0, np.cumsum(np.diff(times) / self.factor(times[:-1])))

    @cached_property
    def _knot_lists(self) -> tuple[list[float], list[float]]:
        return self._knots[0].tolist(), self._knots[1].tolist()


def _between(x: float, xs: list[float], ys: list[float]) -> float:
    """Interpolate linearly, as `np.interp` does."""
    at = min(max(bisect_right(xs, x) - 1, 0), len(xs) - 2)
    return (ys[at + 1] - ys[at]) / (xs[at + 1] - xs[at]) * (x - xs[at]) + ys[at]


EVEN = ByHour()
"""Driving takes equally long at all hours."""

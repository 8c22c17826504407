"""A workday holds one real day's routing problem, and the names that tie it to the user's file."""

import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from planner.model.arrays import Floats, Ints
from planner.model.routes import RoutingProblem


@dataclass(frozen=True, eq=False)
class Workday:
    """`points`, `order_ids`, `zones` and `file_index` have an entry for each place, depot first.

    `points` ends with the further depots.
    """

    problem: RoutingProblem
    points: Floats
    geographic: bool
    order_ids: tuple[str, ...]
    file_index: Ints
    """Each place has its position among the day's rows of the file, from 1. The depot is 0."""
    clock_times: bool
    """Clock times are minutes after midnight. Other times are in an instance's own units."""
    zones: tuple[str, ...] | None = None
    refused: Mapping[str, str] = field(default_factory=dict)
    """Each order that was left out of the problem maps to the reason."""
    day: str | None = None
    distance_price: float = 1.0
    leg_spread: float | None = None
    """A leg's standard deviation is this share of its mean, where that is known."""
    trip_spread: float | None = None
    """A factor that all the day's legs share has this deviation."""
    service_sd: Floats | None = None
    """Each place's service minutes have this deviation, depot first. It is None if none varies."""
    date: dt.date | None = None
    wholes: Mapping[str, str] = field(default_factory=dict)
    """Each part of a split order maps to that order's id."""
    details: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """Each of the file's own columns maps the orders' ids to their cells."""
    promised: Floats | None = None
    """Each place has the two ends of the window that it was already promised, or NaN."""

    @property
    def spread(self) -> float | None:
        """Combine a leg's own spread with that of the shared factor."""
        return (
            None if self.leg_spread is None else math.hypot(self.leg_spread, self.trip_spread or 0)
        )

    @property
    def orders(self) -> int:
        """Count the orders, of which a split one is one."""
        parts = len(self.wholes) - len(set(self.wholes.values()))
        return self.problem.customers - parts + len(self.refused)

"""One real day to route: its problem, and the names that tie it to the user's file."""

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
    """Where each place stands among the day's rows of the file, from 1. The depot is 0."""
    clock_times: bool
    """Whether times are minutes after midnight, and not an instance's own units."""
    zones: tuple[str, ...] | None = None
    refused: Mapping[str, str] = field(default_factory=dict)
    """The reason for each order that was left out of the problem."""
    day: str | None = None
    distance_price: float = 1.0
    leg_spread: float | None = None
    """A leg's standard deviation over its mean, where that is known."""
    trip_spread: float | None = None
    """The deviation of a factor that all the day's legs share."""
    service_sd: Floats | None = None
    """The deviation of each place's service minutes, depot first. None if none of them varies."""

    @property
    def spread(self) -> float | None:
        """Of one leg, its own and the shared factor together."""
        return (
            None if self.leg_spread is None else math.hypot(self.leg_spread, self.trip_spread or 0)
        )

    @property
    def orders(self) -> int:
        return self.problem.customers + len(self.refused)

"""How far apart places are."""

from dataclasses import dataclass

from planner.model.arrays import Floats, Ints
from planner.model.trip import Law

NO_ROAD = 1e9
"""The distance and minutes of an arc that cannot be driven. Finite, so that sums stay numbers."""


@dataclass(frozen=True, eq=False)
class Sites:
    """A bounded set of points with road figures between them, from row to column."""

    points: Floats
    distance: Floats
    minutes: Floats
    of_zone: Ints | None = None
    """Each zone's site where the sites stand for zones; otherwise a point takes its nearest."""
    of_depot: int = 0


@dataclass(frozen=True)
class Travel:
    """A leg is the straight line times `detour`, driven at `speed` distance units an hour.

    With `sites`, a leg also takes on whatever the roads add to that figure between the sites of
    its two ends. Points are (lat, lon) with distances in km if `geographic`, and else (x, y).
    """

    speed: float
    detour: float = 1.0
    geographic: bool = False
    sites: Sites | None = None


@dataclass(frozen=True)
class Traffic:
    """Standard deviations over the mean: of each leg, and of a factor that a tour's legs share."""

    spread: float
    shared: float
    law: Law

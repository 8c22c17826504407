"""A travel model says how far apart places are, and traffic says how driving times vary."""

from dataclasses import dataclass

from planner.model.arrays import Floats, Ints
from planner.model.trip import Law

NO_ROAD = 1e9
"""An undrivable arc has this distance and time. It is finite, so that sums stay numbers."""


@dataclass(frozen=True, eq=False)
class Sites:
    """Road figures run from row to column, between a bounded set of points."""

    points: Floats
    distance: Floats
    minutes: Floats
    of_zone: Ints | None = None
    """Each zone has this site, if sites stand for zones. Otherwise a point takes its nearest."""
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
    """A leg's deviation over its mean is `spread`. That of a tour's common factor is `shared`."""

    spread: float
    shared: float
    law: Law

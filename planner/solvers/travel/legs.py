"""These functions give distances and driving times between points."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.routes import Matrix
from planner.model.travel import NO_ROAD, Sites, Travel

EARTH_KM = 6371.0088
MOST_FOR_MATRICES = 500
"""With more places than this, a straight line is quicker to work out than to look up."""


def straight(origins: Floats, destinations: Floats, geographic: bool) -> Floats:
    """Give straight-line or great-circle distances between points that broadcast together."""
    if not geographic:
        step = destinations - origins
        return np.hypot(step[..., 0], step[..., 1])
    start, end = np.radians(origins), np.radians(destinations)
    half = np.sin((end - start) / 2) ** 2
    haversine = half[..., 0] + np.cos(start[..., 0]) * np.cos(end[..., 0]) * half[..., 1]
    return 2 * EARTH_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1.0)))


def in_space(points: Floats, geographic: bool) -> Floats:
    """Put points in three dimensions, where a chord stands in for the great circle."""
    if not geographic:
        return np.column_stack([points, np.zeros(len(points))])
    lat, lon = np.radians(points).T
    ring = np.cos(lat)
    return EARTH_KM * np.column_stack([ring * np.cos(lon), ring * np.sin(lon), np.sin(lat)])


def locate(travel: Travel, points: Floats, zones: Ints | None = None) -> Ints:
    """Give each point its zone's site where sites stand for zones, and else the nearest."""
    sites = travel.sites
    if sites is None or not len(points):
        return np.zeros(len(points), dtype=np.int64)
    if sites.of_zone is not None and zones is not None:
        return sites.of_zone[zones]
    from scipy.spatial import KDTree

    tree = KDTree(in_space(sites.points, travel.geographic))
    return np.asarray(tree.query(in_space(points, travel.geographic))[1], dtype=np.int64)


def road_extras(travel: Travel, sites: Sites) -> tuple[Floats, Floats]:
    """Give the distance and minutes that roads add to the straight-line figures between sites."""
    distance = travel.detour * straight(sites.points[:, None], sites.points, travel.geographic)
    return sites.distance - distance, sites.minutes - distance * 60 / travel.speed


def matrices(travel: Travel, points: Floats, site: Ints | None = None) -> tuple[Floats, Floats]:
    """Give distance and minutes from each point to each other. `site` defaults to the nearest."""
    distance = travel.detour * straight(points[:, None], points, travel.geographic)
    minutes = distance * 60 / travel.speed
    if travel.sites is None:
        return distance, minutes
    site = locate(travel, points) if site is None else site
    pairs = np.ix_(site, site)
    extra_distance, extra_minutes = road_extras(travel, travel.sites)
    return (
        np.clip(distance + extra_distance[pairs], 0, NO_ROAD),
        np.clip(minutes + extra_minutes[pairs], 0, NO_ROAD),
    )


@dataclass(frozen=True, eq=False)
class StraightLegs:
    """This matrix of distances or minutes holds only its points. Index it by row and column."""

    travel: Travel
    points: Floats
    in_minutes: bool

    def __getitem__(self, pairs: Any) -> Any:
        origins, goals = (self.points[np.asarray(each, dtype=int)] for each in pairs)
        distance = self.travel.detour * straight(origins, goals, self.travel.geographic)
        return distance * 60 / self.travel.speed if self.in_minutes else distance

    def __len__(self) -> int:
        return len(self.points)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.asarray(self[np.ogrid[: len(self), : len(self)]], dtype=dtype)


def straight_legs(travel: Travel, points: Floats) -> tuple[Matrix, Matrix]:
    """Give distance and minutes where there are no roads. Many points get no full matrices."""
    distance, minutes = StraightLegs(travel, points, False), StraightLegs(travel, points, True)
    if len(points) > MOST_FOR_MATRICES:
        return distance, minutes
    return np.asarray(distance), np.asarray(minutes)


def with_depots(each: Sequence[tuple[Floats, Floats]]) -> tuple[Floats, Floats]:
    """Merge matrices that each have one depot as place 0, putting the further depots last."""
    if len(each) == 1:
        return each[0]
    places = len(each[0][0])
    whole = np.pad(each[0], ((0, 0), (0, len(each) - 1), (0, len(each) - 1)))
    for place, own in enumerate(map(np.array, each[1:]), places):
        whole[:, place, 1:places], whole[:, 1:places, place] = own[:, 0, 1:], own[:, 1:, 0]
    return whole[0], whole[1]


def depot_legs(
    travel: Travel, depot: Floats, points: Floats, zones: Ints | None = None
) -> tuple[Floats, Floats]:
    """Give the minutes from the depot to each point, and from each point back."""
    minutes = travel.detour * straight(depot, points, travel.geographic) * 60 / travel.speed
    if travel.sites is None:
        return minutes, minutes
    home, site = travel.sites.of_depot, locate(travel, points, zones)
    extra = road_extras(travel, travel.sites)[1]
    return (
        np.clip(minutes + extra[home, site], 0, NO_ROAD),
        np.clip(minutes + extra[site, home], 0, NO_ROAD),
    )

"""A few sites stand in for many points, and straight-line figures are fitted to their roads."""

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.travel import NO_ROAD, Sites, Travel
from planner.solvers.travel.legs import in_space, straight
from planner.solvers.travel.parameters import SITES


def choose_sites(points: Floats, count: int, geographic: bool) -> Floats:
    """Choose at most `count` of the points, each in a cluster's middle. Order plays no part."""
    from scipy.spatial import KDTree

    distinct = np.unique(points, axis=0)
    if len(distinct) <= count:
        return distinct
    random = np.random.default_rng(0)
    sample = random.permutation(distinct)[: SITES.most_points]
    space = in_space(sample, geographic)
    # Not scipy's kmeans2: without a tree it compares every point with every centre.
    centres = space[_spread_out(space, count, random)]
    for _ in range(SITES.rounds):
        cluster = KDTree(centres).query(space)[1]
        sizes = np.bincount(cluster, minlength=count)
        sums = np.column_stack([np.bincount(cluster, axis, count) for axis in space.T])
        centres[sizes > 0] = sums[sizes > 0] / sizes[sizes > 0, None]
    return np.unique(sample[KDTree(space).query(centres)[1]], axis=0)


def _spread_out(space: Floats, count: int, random: np.random.Generator) -> Ints:
    """Start as k-means++ does, which leaves no outlying village without a site."""
    chosen = np.zeros(count, dtype=np.int64)
    gaps = np.full(len(space), np.inf)
    for at in range(1, count):
        step = space - space[chosen[at - 1]]
        gaps = np.minimum(gaps, np.einsum("ij,ij->i", step, step))
        total = np.cumsum(gaps)
        chosen[at] = np.searchsorted(total, random.random() * total[-1])
    return chosen


def fit_to_roads(sites: Sites, geographic: bool, otherwise: Travel) -> Travel:
    """Find the detour and speed that give the roads' total distance and time between the sites.

    They price the way from a point to its site, and legs within one site. A fit to neighbouring
    sites alone did worse: one-way streets make its detour large, which magnifies every offset.
    """
    line = straight(sites.points[:, None], sites.points, geographic)
    usable = (line > 0) & (sites.minutes > 0) & (sites.distance > 0) & (sites.minutes < NO_ROAD)
    if not usable.any():
        return Travel(otherwise.speed, otherwise.detour, geographic, sites)
    distance = float(sites.distance[usable].sum())
    speed = 60 * distance / float(sites.minutes[usable].sum())
    return Travel(speed, distance / float(line[usable].sum()), geographic, sites)

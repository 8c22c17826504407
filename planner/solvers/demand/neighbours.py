"""An order that has a place but no zone takes the zone of its nearest neighbours."""

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solvers.travel.legs import in_space

_VOTERS = 5
_SAME_PLACE = 1e-9


def neighbours_zones(points: Floats, known: Floats, zones: Ints, geographic: bool) -> Ints:
    """Let the nearest `known` addresses vote with their `zones`, the nearer with more weight.

    An address votes once however often it ordered, and the order of the rows plays no part.
    """
    from scipy.spatial import KDTree

    addresses = np.unique(np.column_stack([known, zones]), axis=0)
    ranks = list(range(1, min(_VOTERS, len(addresses)) + 1))
    tree = KDTree(in_space(addresses[:, :2], geographic))
    distance, nearest = tree.query(in_space(points, geographic), ranks)
    votes = addresses[nearest, 2].astype(np.int64)
    weight = 1 / (distance + _SAME_PLACE)
    support = ((votes[:, :, None] == votes[:, None]) * weight[:, None]).sum(axis=2)
    return np.asarray(votes[np.arange(len(votes)), support.argmax(axis=1)])

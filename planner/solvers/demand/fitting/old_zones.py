"""Find the zones within which past customers were all offered the same days."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from planner.model.arrays import Ints
from planner.model.calendar import WEEK_DAYS
from planner.solvers.demand.fitting.choices import Choices
from planner.solvers.demand.weeks import weekday

FEWEST_IN_ZONE = 30
"""With fewer orders, too many of a zone's days would have had no delivery."""
_PLACES = 20_000
_CLEAR_ERRORS, _CLEAR_EXCESS = 3.5, 0.03


def large_zones(zone: Ints) -> Ints:
    """Number the zones anew from 0, with -1 for those with too few orders to show their days."""
    large = np.bincount(zone + 1) >= FEWEST_IN_ZONE
    large[0] = False
    return np.where(large, np.cumsum(large) - 1, -1)[zone + 1]


def days_vary_within(zone: Ints, choices: Choices) -> bool:
    """Tell whether neighbours share a day more often than any two orders of their `zone` do.

    Then parts of it had days of their own. Taken as one, its customers would seem to pass over
    days that they were never offered, and so seem patient.
    """
    rows = _one_for_each_place(zone, choices)
    if len(rows) < 2:
        return False
    zone, day, named = zone[rows], weekday(choices.date[rows]), choices.zone[rows]
    counts = np.bincount(WEEK_DAYS * zone + day, minlength=WEEK_DAYS * (zone.max() + 1)).reshape(
        -1, WEEK_DAYS
    )
    by_chance = (counts**2).sum(axis=1) / np.maximum(counts.sum(axis=1), 1) ** 2

    def agree(pairs: Ints) -> bool:
        one, other = pairs[zone[pairs[:, 0]] == zone[pairs[:, 1]]].T
        chance = by_chance[zone[one]]
        excess = (day[one] == day[other]).sum() - chance.sum()
        error = np.sqrt((chance * (1 - chance)).sum())
        return bool(excess > max(_CLEAR_ERRORS * error, _CLEAR_EXCESS * len(one)))

    points = choices.point[rows]
    nearest = np.unique(np.sort(KDTree(points).query(points, k=2)[1]), axis=0)
    by_name = np.argsort(named, kind="stable")
    namesakes = np.column_stack([by_name[:-1], by_name[1:]])
    one, other = named[namesakes].T
    return agree(nearest) or agree(namesakes[(one == other) & (one >= 0)])


def _one_for_each_place(zone: Ints, choices: Choices) -> Ints:
    """Sample places by content, never by row. One customer's habit says nothing of the offer."""
    rows = np.flatnonzero(zone >= 0)
    place = pd.util.hash_pandas_object(pd.DataFrame(choices.point[rows]), index=False).to_numpy()
    sampled = place <= np.sort(pd.unique(place))[:_PLACES].max(initial=0)
    rows, place = rows[sampled], place[sampled]
    order = np.lexsort((choices.zone[rows], zone[rows], choices.date[rows], place))
    return rows[order[np.unique(place[order], return_index=True)[1]]]

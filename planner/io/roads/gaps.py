"""Some pairs of places have no road between them."""

import logging
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from planner.model.listing import some
from planner.model.travel import NO_ROAD, Sites


def close_gaps(sites: Sites, source: object, name: Callable[[int], str], cure: str = "") -> Sites:
    """Name the pairs that lack a time or a distance, and mark them so that no route uses them."""
    gaps = np.isnan(sites.minutes) | np.isnan(sites.distance)
    np.fill_diagonal(gaps, False)
    if gaps.any():
        listed = some(
            np.argwhere(gaps), "; ", text=lambda at: f"from {name(at[0])} to {name(at[1])}"
        )
        logging.getLogger("planner").warning(
            f"{source} gives no route {listed}. No vehicle will drive straight between them.{cure}"
        )
    distance, minutes = (
        np.where(gaps, NO_ROAD, np.nan_to_num(figures).clip(0, NO_ROAD))
        for figures in (sites.distance, sites.minutes)
    )
    return replace(sites, distance=distance, minutes=minutes)

"""Customers are told their windows in round figures."""

import numpy as np

from planner.model.arrays import Floats
from planner.model.clock import TOLERANCE
from planner.model.promise import Windows


def round_outwards(windows: Windows, step: float, earliest: Floats, latest: Floats) -> Windows:
    """Widen to multiples of `step`, and to one step at least, but never past the booked hours."""
    start, end = windows
    if step > 0:
        start = np.floor((start + TOLERANCE) / step) * step
        end = np.maximum(np.ceil((end - TOLERANCE) / step) * step, start + step)
        last_step = np.ceil((latest - TOLERANCE) / step) * step - step
        start = np.maximum(np.minimum(start, last_step), 0)
    start = np.minimum(np.maximum(start, earliest), latest)
    return Windows(start, np.minimum(np.maximum(end, start), latest))

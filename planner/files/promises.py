"""promises.csv, and the columns in which every window is written."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from planner.model.arrays import Floats
from planner.model.clock import TOLERANCE, hhmm
from planner.model.promise import Windows


def window_columns(windows: Windows) -> dict[str, Any]:
    """HH:MM rounds outwards to the minute, so that it never promises more than the figures."""
    return {
        "start": [hhmm(math.floor(time + TOLERANCE)) for time in windows.start],
        "end": [hhmm(math.ceil(time - TOLERANCE)) for time in windows.end],
        "start_min": np.round(windows.start, 6),
        "end_min": np.round(windows.end, 6),
    }


def promises_frame(
    vehicles: Iterable[object],
    order_ids: Sequence[str],
    windows: Windows,
    on_time: Floats,
    cost: Floats,
    **more: Floats,
) -> pd.DataFrame:
    figures = {"on_time": on_time, "cost": cost, **more}
    return pd.DataFrame(
        {
            "vehicle": list(vehicles),
            "order_id": list(order_ids),
            **window_columns(windows),
            **{name: np.round(values, 6) for name, values in figures.items()},
        }
    )

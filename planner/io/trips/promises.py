"""Lay out promises.csv, and the columns in which every window is written."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from planner.model.arrays import Floats
from planner.model.clock import hhmm_outwards
from planner.model.promise import Windows


def window_columns(windows: Windows) -> dict[str, Any]:
    texts = list(map(hhmm_outwards, windows.start, windows.end))
    return {
        "start": [start for start, _ in texts],
        "end": [end for _, end in texts],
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

"""A working day may run past midnight. Its times then go on past 24:00."""

import numpy as np

from planner.model.arrays import Floats
from planner.model.calendar import DAY_MINUTES
from planner.model.clock import crosses_midnight


def in_night(times: Floats, closes: float) -> Floats:
    """Move to the next morning the times at which the depot is then still open. 0 means none."""
    return np.asarray(times + DAY_MINUTES * ((times > 0) & (times + DAY_MINUTES <= closes)))


def night_window(
    earliest: Floats, latest: Floats, opens: float, closes: float
) -> tuple[Floats, Floats]:
    """Let 22:00-02:00 end at 26:00, and move a window that lies in the small hours there too."""
    latest = latest + DAY_MINUTES * crosses_midnight(earliest, latest)
    over = ~(latest >= opens) & (np.fmin(earliest, latest) + DAY_MINUTES <= closes)
    over |= np.isnan(earliest) & (latest < opens) & (closes > DAY_MINUTES)
    return earliest + DAY_MINUTES * over, latest + DAY_MINUTES * over

"""Write times of day as text, and set the tolerance that comparisons allow."""

import math
from typing import Any

TOLERANCE = 1e-6
"""Deadlines and capacities get this slack, so that rounding in a sum never decides feasibility."""


def hhmm(minutes: float) -> str:
    """Write minutes after midnight as HH:MM, to the nearest minute."""
    hours, rest = divmod(round(minutes), 60)
    return f"{hours:02d}:{rest:02d}"


def outwards(start: float, end: float) -> tuple[int, int]:
    """Round a window's ends outwards, so that the text never promises more than the figures."""
    return math.floor(start + TOLERANCE), math.ceil(end - TOLERANCE)


def hhmm_outwards(start: float, end: float) -> tuple[str, str]:
    first, last = outwards(start, end)
    return hhmm(first), hhmm(last)


def crosses_midnight(start: Any, end: Any) -> Any:
    """Tell a window such as 22:00-02:00 from one whose ends are swapped, such as 11:00-09:00."""
    return (start - end >= 12 * 60) & (end >= 0) & (start <= 24 * 60)


def window_end(start: float, end: float) -> float:
    """Read an end of 00:00 as 24:00, and one after midnight as the next morning's."""
    return float(end + 24 * 60 * (not end or crosses_midnight(start, end)))

"""Write times of day as text, and set the tolerance that comparisons allow."""

import math
from typing import Any

TOLERANCE = 1e-6
"""Deadlines and capacities get this slack, so that rounding in a sum never decides feasibility."""


def hhmm(minutes: float) -> str:
    """Write minutes after midnight as HH:MM, to the nearest minute."""
    hours, rest = divmod(round(minutes), 60)
    return f"{hours:02d}:{rest:02d}"


def hhmm_outwards(start: float, end: float) -> tuple[str, str]:
    """Round a window's ends outwards, so that the text never promises more than the figures."""
    return hhmm(math.floor(start + TOLERANCE)), hhmm(math.ceil(end - TOLERANCE))


def crosses_midnight(start: Any, end: Any) -> Any:
    """Tell a window such as 22:00-02:00 from one whose ends are swapped, such as 11:00-09:00."""
    return (start - end >= 12 * 60) & (end >= 0) & (start <= 24 * 60)

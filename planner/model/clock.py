"""Write times of day as text, and set the tolerance that comparisons allow."""

import math

TOLERANCE = 1e-6
"""Deadlines and capacities get this slack, so that rounding in a sum never decides feasibility."""


def hhmm(minutes: float) -> str:
    """Write minutes after midnight as HH:MM, to the nearest minute."""
    hours, rest = divmod(round(minutes), 60)
    return f"{hours:02d}:{rest:02d}"


def hhmm_outwards(start: float, end: float) -> tuple[str, str]:
    """Round a window's ends outwards, so that the text never promises more than the figures."""
    return hhmm(math.floor(start + TOLERANCE)), hhmm(math.ceil(end - TOLERANCE))

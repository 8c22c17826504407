"""Times of day."""

import math

TOLERANCE = 1e-6
"""Slack on deadlines and capacities, so that rounding in a sum never decides feasibility."""


def hhmm(minutes: float) -> str:
    """Minutes after midnight as HH:MM, to the nearest minute."""
    hours, rest = divmod(round(minutes), 60)
    return f"{hours:02d}:{rest:02d}"


def hhmm_outwards(start: float, end: float) -> tuple[str, str]:
    """A window's ends, rounded outwards so that the text never promises more than the figures."""
    return hhmm(math.floor(start + TOLERANCE)), hhmm(math.ceil(end - TOLERANCE))

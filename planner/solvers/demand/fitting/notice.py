"""The least days from ordering to delivery."""

import numpy as np

from planner.model.calendar import WEEK_DAYS
from planner.solvers.demand.fitting.choices import Choices
from planner.solvers.demand.weeks import weekday

_DOUBT = 5
"""Orders added to what is expected, so that a wait which was seldom on offer proves nothing."""


def usual_notice(choices: Choices) -> int:
    """The shortest wait that is common, since the shortest of all is a favour or a wrong date.

    A wait may be rare only because few order so long before one of their zone's days. So its
    count is set against the count if the day of delivery had nothing to do with that of ordering.
    """
    zone, wait = choices.zone + 1, choices.wait.astype(np.int64)
    delivered, ordered = (
        np.bincount(
            WEEK_DAYS * zone + weekday(date), minlength=WEEK_DAYS * (zone.max() + 1)
        ).reshape(-1, WEEK_DAYS)
        for date in (choices.date, choices.date - wait)
    )
    shares = delivered / np.maximum(delivered.sum(axis=1, keepdims=True), 1)
    expected = np.array(
        [(ordered * np.roll(shares, -days, axis=1)).sum() for days in range(WEEK_DAYS)]
    )
    counts = np.bincount(wait)
    ratio = counts / (expected[np.arange(len(counts)) % WEEK_DAYS] + _DOUBT)
    # The first wait on offer has a ratio of 1 among patient customers, and the highest otherwise.
    return int(np.argmax(ratio >= max(min(ratio.max(), 1) / 2, ratio.max() / 3)))

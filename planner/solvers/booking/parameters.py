"""These parameters tune live offers. Work is counted as in `schedule.recourse.work`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class BookingParameters:
    window_work: float = 10_000
    """The search for room in one window gets this much work before the answer is no."""
    offer_work: float = 40_000
    """One offer's searches share this much work, where more than a few windows need one."""
    cycle_rounds: int = 40
    """The search cools over this many rounds for each order of the day, and then heats again."""
    slice_work: float = 1000
    """The search does this much work between two checks that every order is placed."""
    tidy_work: float = 1000
    """Each change is followed by this much work, to keep the tours short and so leave room."""
    recovery_work: float = 2e6
    """The search gets this much work before accepted orders are said to fit no more."""
    mending_work: float = 100_000
    """Where they no longer fit, the room that a cancellation frees is searched with this much."""
    simulated_orders: int = 20_000
    """`evaluate --live` scores a schedule on weeks that hold about this many orders in all."""


BOOKING = BookingParameters()

"""The tuning of live offers. Work is counted as in `schedule.recourse.work`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class BookingParameters:
    window_work: float = 10_000
    """Of the search for room in one window, before the answer is no."""
    offer_work: float = 40_000
    """Of all the searches for one offer, where more than a few windows need one."""
    cycle_rounds: int = 40
    """For each order of the day. The search cools over so many, and then heats again."""
    slice_work: float = 1000
    """Between two looks at whether every order is placed."""
    tidy_work: float = 1000
    """After each change, to keep the tours short and so leave room."""
    recovery_work: float = 2e6
    """Before accepted orders are said to fit no more."""
    simulated_orders: int = 20_000
    """In all the weeks on which `evaluate --live` scores a schedule."""


BOOKING = BookingParameters()

"""The tuning of the choice of caps."""

from dataclasses import dataclass


@dataclass(frozen=True)
class CapParameters:
    first_search: float = 0.5
    """Of a plan's search, for the schedule without caps."""
    shares: tuple[float, float, float, float] = (0.12, 0.12, 0.5, 0.26)
    """Of the rest: first caps, the start's caps, the search with caps in place, and its caps."""
    least_work: float = 4e5
    """For one choice of caps, however short the search."""
    grace: float = 0.4
    """The seconds past their deadline at which the choice of caps is abandoned."""
    cautious_share: float = 0.85
    """With no time to route, a day takes this share of what its hours and loads allow."""

    booked_customers: int = 200_000
    """In the sample on which caps are tried without routing."""
    probe_shares: tuple[float, ...] = (0.15, 0.25, 0.6)
    """Of the weeks that are routed to learn how full a day can be. Each batch centres the next."""
    probe_offsets: tuple[float, ...] = (0.3, -1.2, 1.6, -2.7)
    """From a day's capacity, in units of its curve's softness."""
    most_probes: int = 1200
    least_gain: float = 1e-3
    """In orders a week, for a cap to move."""

    window_margins: tuple[float, ...] = (0, 0.5, 1, 1.5, 2, 3, 4.5)
    """A window's cap is its mean orders, plus one of these times the root of that."""

    loosening_steps: tuple[int, ...] = (-2, -1, 0, 1, 2, 4)
    loosening_step: float = 0.03
    """Of the median cap, and at least one order."""
    loosening_share: float = 0.012
    """Of the time limit, or of the search's work, for each step."""


CAPS = CapParameters()

"""These parameters tune the choice of caps."""

from dataclasses import dataclass


@dataclass(frozen=True)
class CapParameters:
    first_search: float = 0.5
    """The schedule without caps gets this share of a plan's search."""
    shares: tuple[float, float, float, float] = (0.12, 0.12, 0.5, 0.26)
    """The rest goes to first caps, the start's caps, the search under caps, and its caps."""
    least_work: float = 4e5
    """One choice of caps gets at least this much work, however short the search."""
    grace: float = 0.4
    """The choice of caps is abandoned this many seconds past its deadline."""
    cautious_share: float = 0.85
    """With no time to route, a day takes this share of what its hours and loads allow."""

    booked_customers: int = 200_000
    """Caps are tried without routing on a sample of up to this many customers."""
    probe_shares: tuple[float, ...] = (0.15, 0.25, 0.6)
    """Batches split the weeks that are routed to learn a day's capacity. Each centres the next."""
    probe_offsets: tuple[float, ...] = (0.3, -1.2, 1.6, -2.7)
    """Probes lie this far from a day's capacity, in units of its curve's softness."""
    most_probes: int = 1200
    least_gain: float = 1e-3
    """A cap moves only if that saves the cost of this many unserved orders a week."""

    window_margins: tuple[float, ...] = (0, 0.5, 1, 1.5, 2, 3, 4.5)
    """A window's cap is its mean orders, plus one of these times the root of that."""
    share_margins: tuple[float, ...] = (4.5, 3, 2, 1.5, 1, 0.5, 0, -0.5, -1)
    """In a booking system it is its part of a full day, plus this many standard deviations."""

    loosening_steps: tuple[int, ...] = (-2, -1, 0, 1, 2, 4)
    loosening_step: float = 0.03
    """A step is this share of the median cap, and at least one order."""
    loosening_share: float = 0.012
    """Each step gets this share of the time limit, or of the search's work."""


CAPS = CapParameters()

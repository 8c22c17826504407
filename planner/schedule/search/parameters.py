"""The tuning of the schedule search. Work is counted as in `recourse.work`."""

from dataclasses import dataclass

from planner.compiled import constants


@dataclass(frozen=True)
class SearchParameters:
    usual_depth: int = 20_000
    """Without a time limit: the quickly routed days for each window that has to be chosen."""
    most_work: float = 6e8
    """Without a time limit: about ten minutes of one core."""
    most_extra_effort: int = 10
    """A generous time limit is used only up to this many times the usual work."""
    depth_a_replication: int = 3000
    step_work: float = 2e6
    """Of one task, between two checkpoints."""
    passes_a_step: int = 20
    """A step begins by routing all of a fixed sample, which must be a small part of it."""

    balancing_rounds: int = 60
    """In which the start's prices on days are adjusted."""

    move_odds: tuple[int, ...] = (30, 8, 20, 6, 20, 10, 3, 3)
    """For the kinds in `moves`, by how often each pays off in races."""
    pattern_odds: int = 25
    """Beside those, for new patterns of days where customers are impatient."""
    pattern_tries: int = 12
    """The pairs of patterns that such a move draws, to race the best balanced."""
    window_odds: int = 20
    """For adding and dropping windows, where a day may have several."""
    neighbours: int = 8
    """The nearest zones, with which a zone mostly trades."""

    losing_margin: float = 2.5
    """The deviations by which a move loses."""
    prior_scenarios: int = 8
    """A race's variance starts from that of earlier races, which counts as this many scenarios."""
    pool_a_deviation: int = 20
    """Scenarios for each deviation of confidence: several times what an even race needs."""
    oversample_up_to: int = 80
    """Orders a day. Larger days vary too little for importance sampling to pay."""
    patience: int = 12
    """On a fixed sample: moves without a gain, for each zone and day, before a perturbation."""

    selection_share: float = 0.04
    """Of the work, for each selection on the common sample."""
    selection_rounds: int = 50
    """Enough to rank plans, and no more."""


SEARCH = constants(SearchParameters())

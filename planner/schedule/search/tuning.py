"""The tuning of a search's phases, which no kernel reads."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LearningParameters:
    passes: int = 9
    most_attempts: int = 64
    """The plans of one pass, each a task."""
    parents: int = 8
    """The best plans of a pass, from which the next starts."""
    candidates: int = 16
    """The best plans of the last pass, which meet on the common sample."""
    first_annealing: float = 0.25
    """The share of a pass that anneals, rising to `last_annealing`. The rest routes."""
    last_annealing: float = 0.8
    least_annealing: float = 150
    """The work of one attempt, for each window that has to be chosen."""
    least_fresh_work: float = 12_000
    """The work of one attempt in the first pass."""
    first_temperature: float = 0.2
    """In the mean cost of a visit; the same for `last_temperature`."""
    last_temperature: float = 0.007
    doubt: float = 1.0
    """Multiplies the spread of the weights that attempts draw; in the last pass, `last_doubt`."""
    last_doubt: float = 0.4
    rounds_an_order: float = 0.7
    """Of routing, rising with the day's size."""
    selection_share: float = 0.15
    """Of the learning's work."""
    saturation: float = 3000
    """The depth at which learning gets half of the work, and races the rest."""
    least_learning: float = 12
    """The depth below which the surrogate would see too few days, so starts get all the work."""
    most_starts: int = 128
    least_racing: float = 1500
    """The depth below which races would decide too few moves to be worth starting."""
    first_confidence: float = 20
    """The deviations by which a move must win its race, rising to `last_confidence`."""
    last_confidence: float = 45


LEARNING = LearningParameters()

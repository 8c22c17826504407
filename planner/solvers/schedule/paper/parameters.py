"""These parameters set up the published method."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PaperParameters:
    replications: int = 2
    fewest_weeks: int = 5
    """The paper tries sample sizes from this to `most_weeks`."""
    most_weeks: int = 200
    passes: int = 4
    """The sample is as large as still leaves the work for so many passes over every move."""
    restarts: int = 100
    """The paper calls this itMax."""
    shakes: int = 4
    """The paper calls this γ2. With its γ1 of 1, each shake moves one window."""
    routing_rounds: int = 100


PAPER = PaperParameters()

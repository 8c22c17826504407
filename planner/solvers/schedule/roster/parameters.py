"""These parameters tune the choice of a roster. The shares are of a search's work."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RosterParameters:
    ladder_share: float = 0.06
    totals_share: float = 0.3
    fitting_share: float = 0.1
    """The roster is fitted to the final timetable with this share."""
    totals: int = 6
    """At most this many numbers of vehicles a week get a brief search each."""
    scoring_share: float = 0.3
    """This share of a number's work scores its plan."""
    reach: float = 0.35
    """Numbers within this share of the first guess are tried, but see `far_reach`."""
    far_reach: float = 0.04
    """They lie within one vehicle a day and this share, since a large fleet divides evenly."""
    enough_weeks: int = 12
    """On fewer weeks than these, routing cannot tell one vehicle more from chance."""
    least_work: float = 1.5e5
    """Each routing of a sample may take this much work, so that a small town has enough weeks."""
    most_weeks: int = 400
    rounds_an_order: int = 6
    most_passes: int = 4
    margins_share: float = 0.04
    """Pricing one vehicle more or fewer for the report gets this share of a time limit."""
    margins_work: float = 2e7
    """Without a time limit it gets this much work, times `search.effort`."""
    fewest_weeks: int = 4


ROSTER = RosterParameters()

"""These parameters tune the surrogate."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SurrogateParameters:
    neighbours: int = 60
    """The orders of this many nearest zones count towards a zone's density."""
    floor: float = 0.08
    """Each density is raised by this share of its mean."""
    growth: float = 0.6
    """Until a day has been routed, its cost is taken to grow as this power of its orders."""
    growth_weight: float = 0.1
    """The guess at `growth` counts for this much, in squares of the log of a day's volume."""
    softness: float = 0.3
    """The point where a day is full is smoothed over this many deviations of its count."""
    unserved_slope: float = 0.8
    """Each order past a full day loses this many, as the longest services are left out first."""
    memory: float = 0.78
    """Earlier days keep this weight after each fit, since the search has moved on."""
    ridge: float = 1e-3
    """Each day adds this much to the ridge, in variances of the feature."""
    distance_doubt: float = 0.5
    """A weight's prior deviation is this share of the rough distance of a day."""
    profile_doubt: float = 0.1
    """It scales `distance_doubt` for a whole day's features, which say little about distance."""
    vehicle_doubt: float = 0.02
    """This share of what a day's vehicles cost is added to a weight's prior deviation."""
    caution: float = 2.0
    """A predicted distance is raised by this many of its own deviations."""
    overload_doubt: float = 0.1
    """An overload weight's prior deviation is this share of the work of a day."""
    outlier: float = 3.0
    """A day with this many times the median of unserved orders gets half the weight."""
    newton_steps: int = 8


SURROGATE = SurrogateParameters()

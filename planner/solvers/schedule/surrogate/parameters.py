"""The tuning of the surrogate."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SurrogateParameters:
    neighbours: int = 60
    """The nearest zones, whose orders count towards a zone's density."""
    floor: float = 0.08
    """Added to each density, as a share of its mean."""
    growth: float = 0.6
    """The power of a day's orders by which its cost grows, before any day has been routed."""
    growth_weight: float = 0.1
    """What that guess counts for, in squares of the log of a day's volume."""
    softness: float = 0.3
    """Of the point where a day is full, in deviations of its count."""
    unserved_slope: float = 0.8
    """The orders lost for each one past that point. The longest services are left out first."""
    memory: float = 0.78
    """The weight that earlier days keep after each fit: the search has since moved on."""
    ridge: float = 1e-3
    """For each day, in variances of the feature."""
    distance_doubt: float = 0.5
    """The prior deviation of a weight, in the rough distance of a day."""
    profile_doubt: float = 0.1
    """Multiplies it for the features of a whole day, which say little about distance."""
    vehicle_doubt: float = 0.02
    """Added to it, as a share of what a day's vehicles cost."""
    caution: float = 2.0
    """The deviations of its own doubt that are added to a predicted distance."""
    overload_doubt: float = 0.1
    """The same in the work of a day."""
    outlier: float = 3.0
    """A day with this many times the median of unserved orders gets half the weight."""
    newton_steps: int = 8


SURROGATE = SurrogateParameters()

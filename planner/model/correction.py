"""What is still in doubt about a measure that was routed briefly and corrected from a few days."""

from dataclasses import dataclass

from planner.model.arrays import Floats


@dataclass(frozen=True, eq=False)
class Correction:
    brief: Floats
    """The weeks' values before they were corrected."""
    noise: Floats
    """Each week's part in the correction's error. It adds to the weeks' spread, not their mean."""
    below: float
    """How much lower the mean may be, if more rounds gain more than was assumed."""
    above: float
    """How much higher it may be, if they gain less."""
    per_unserved: float
    """What an unserved order adds to the measure."""
    unmended: float
    """What the mean would gain if one more day that careful routing seemed to mend were not."""

"""A measure that was routed briefly, and corrected from a few days, is still in some doubt."""

from dataclasses import dataclass

from planner.model.arrays import Floats


@dataclass(frozen=True, eq=False)
class Correction:
    brief: Floats
    """The weeks had these values before they were corrected."""
    noise: Floats
    """Each week's part in the correction's error adds to the weeks' spread, not their mean."""
    below: float
    """The mean may be this much lower, if more rounds gain more than was assumed."""
    above: float
    """The mean may be this much higher, if more rounds gain less than was assumed."""
    per_unserved: float
    """An unserved order adds this much to the measure."""
    unmended: float
    """The mean would gain this if one more day that careful routing seemed to mend were not."""

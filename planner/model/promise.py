"""A policy sets the windows that customers are promised, and an update replaces one."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from planner.model.arrays import Floats
from planner.model.errors import InputError
from planner.model.trip import Trip

Method = Literal["optimal", "uniform", "fixed", "robust", "coverage"]
ArrivalLaw = Literal["auto", "normal", "convolution", "hybrid", "sampling"]


@dataclass(frozen=True)
class Policy:
    """`late_weight`, `width_cost` and `width_power` are ω, α and β of Bekker et al."""

    method: Method = "coverage"
    coverage: float = 0.9
    late_weight: float = 0.5
    width_cost: float = 0.1
    width_power: float = 1.0
    round: float = 5.0

    def __post_init__(self) -> None:
        methods = get_args(Method)
        for name, valid, cure in (
            ("method", self.method in methods, f"one of {', '.join(methods)}"),
            ("coverage", 0 < self.coverage < 1, "a share between 0 and 1, such as 0.9"),
            ("late_weight", 0 < self.late_weight < 1, "between 0 and 1, such as 0.5"),
            ("width_cost", 0 < self.width_cost < math.inf, "above 0, such as 0.1"),
            ("width_power", 1 <= self.width_power <= 10, "from 1 to 10"),
            ("round", 0 <= self.round <= 1440, "from 0 to 1440 minutes"),
        ):
            if not valid:
                flag = name.replace("_", "-")
                raise InputError(f"--{flag} is {getattr(self, name)}. It must be {cure}.")


class Windows(NamedTuple):
    """Starts and ends are minutes after midnight, with an entry for each stop."""

    start: Floats
    end: Floats

    @property
    def width(self) -> Floats:
        return self.end - self.start


@dataclass(frozen=True, eq=False)
class Promises:
    """The figures are those of the rounded `windows`. `cost` is what the method minimises."""

    windows: Windows
    unrounded: Windows
    expected: Floats
    """Service starts at this time on average."""
    on_time: Floats
    early: Floats
    late: Floats
    cost: Floats


class PromisedTrip(NamedTuple):
    """`windows` are those that the trip's customers were first told."""

    trip: Trip
    windows: Windows


@dataclass(frozen=True)
class Update:
    """An update gives a customer a new window. Times are minutes after midnight."""

    vehicle: str
    order_id: str
    start: float
    end: float
    on_time: float
    changed: bool
    """`changed` is False where the new window only confirms the first."""
    sent: float

"""The options of `route --risk` are checked for their ranges, and against each other."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Literal, get_args

from planner.io.runs.result import PathLike, Run
from planner.io.tables import TableLike
from planner.model.errors import InputError
from planner.model.trip import Law
from planner.solvers.risk.criterion import NAMES

LAWS = tuple(law for law in get_args(Law) if law != "samples")
MOST_TRAINING = 10_000

_WINDOWS = ("robust-window", "stochastic-window")
_ONLY_FOR = {
    **dict.fromkeys(("service_level", "radius", "norm"), ("sri",)),
    **dict.fromkeys(("width", "sweep_width"), _WINDOWS),
    "per_customer": ("sri", *_WINDOWS),
}
_STATED = ("spread", "trip_spread", "law")
_RANGES = {
    "budget": (1, 1e6, "a multiple of the cheapest routes' distance, 1 or more, such as 1.05"),
    "max_cost": (0, 1e18, "a cost of 0 or more"),
    "spread": (0, 2, "a share of the mean from 0 to 2, such as 0.25"),
    "trip_spread": (0, 2, "a share of the mean from 0 to 2, such as 0.1"),
    "training": (1, MOST_TRAINING, f"a number of samples from 1 to {MOST_TRAINING:,}"),
    "width": (0, 1e6, "minutes of 0 or more, such as 30"),
    "service_level": (0, math.nextafter(1, 0), "a level from 0 to below 1, such as 0.1"),
    "radius": (0, 1e6, "minutes of 0 or more, such as 0.5, or auto"),
    "norm": (1, math.inf, "1 or more, or inf"),
}


@dataclass(frozen=True)
class RiskOptions:
    """None stands for an option that was not given."""

    risk: str | None = None
    budget: float | None = None
    max_cost: float | None = None
    samples: PathLike | None = None
    test_samples: PathLike | None = None
    travel_model: PathLike | Run | None = None
    spread: float | None = None
    trip_spread: float | None = None
    law: str | None = None
    training: int | None = None
    width: float | None = None
    service_level: float | None = None
    radius: float | Literal["auto"] | None = None
    norm: float | None = None
    per_customer: TableLike | None = None
    exact: bool = False
    sweep_budget: Sequence[float] | None = None
    sweep_width: Sequence[float] | None = None

    def __post_init__(self) -> None:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        given = [name for name, value in values.items() if value is not None and value is not False]
        if self.risk is None and given:
            raise InputError(f"{flag(given[0])} needs --risk. Add one of: {', '.join(NAMES)}.")
        for name, known in ("risk", NAMES), ("law", LAWS):
            if values[name] not in (None, *known):
                raise InputError(
                    f"--{name} {values[name]} is not known. Use one of: {', '.join(known)}."
                )
        for name in given:
            _check_range(name, values[name])
        clashes = [("budget", "max_cost"), ("samples", "travel_model")]
        clashes += [(source, name) for source in ("samples", "travel_model") for name in _STATED]
        for one, other in clashes:
            if one in given and other in given:
                raise InputError(f"{flag(one)} and {flag(other)} do not go together. Give one.")
        if self.test_samples is not None and self.samples is None:
            raise InputError("--test-samples needs --samples to train on. Give both.")

    @property
    def unused(self) -> list[str]:
        """List the flags that were given, but that the criterion has no use for."""
        return [
            flag(name)
            for name, criteria in _ONLY_FOR.items()
            if getattr(self, name) is not None and self.risk not in criteria
        ]


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _check_range(name: str, given: object) -> None:
    if name.removeprefix("sweep_") not in _RANGES or (name, given) == ("radius", "auto"):
        return
    least, most, wanted = _RANGES[name.removeprefix("sweep_")]
    for value in given if isinstance(given, list | tuple) else [given]:
        if not isinstance(value, int | float) or not least <= value <= most:
            raise InputError(f"{flag(name)} is {value}. Give {wanted}.")

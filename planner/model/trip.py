"""A trip lists one vehicle's stops in order, with what is known of the time between them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from planner.model.arrays import Bools, Floats
from planner.model.by_hour import EVEN, ByHour

Law = Literal["normal", "lognormal", "weibull", "gamma", "triangular", "samples"]


@dataclass(frozen=True, eq=False)
class Legs:
    """Leg i ends at stop i, and takes its own driving minutes times the trip's factor."""

    law: Law
    mean: Floats
    sd: Floats
    low: Floats
    high: Floats
    """`low` and `high` bound the triangular law, and are all that robust windows know of spread."""
    samples: tuple[Floats, ...] = ()
    """Under the law `samples`, each leg has these equally likely times."""
    factor: Floats = field(default_factory=lambda: np.ones(1))
    """All legs of a trip share a factor, which has these equally likely values and mean 1."""

    def part(self, legs: slice) -> "Legs":
        mean, sd, low, high = (each[legs] for each in (self.mean, self.sd, self.low, self.high))
        return Legs(self.law, mean, sd, low, high, self.samples[legs], self.factor)

    def scaled(self, by: Floats) -> "Legs":
        mean, sd, low, high = (each * by for each in (self.mean, self.sd, self.low, self.high))
        samples = tuple(times * own for times, own in zip(self.samples, by, strict=False))
        return Legs(self.law, mean, sd, low, high, samples, self.factor)


@dataclass(frozen=True, eq=False)
class Trip:
    """The vehicle waits for `earliest`, never for a promise. Unbooked ends are infinite.

    A stop with no order id is a break or a reload, and is never the last.
    """

    vehicle: str
    order_ids: tuple[str, ...]
    depart: float
    legs: Legs
    service: Floats
    service_sd: Floats
    earliest: Floats
    latest: Floats
    width: Floats
    """Methods that do not choose a width give each customer this one. It may be NaN."""
    by_hour: ByHour = EVEN
    """The hour's factor applies on top of the legs."""

    @classmethod
    def of_legs(cls, legs: Legs, depart: float = 0.0) -> "Trip":
        """Make a trip of driving alone, with no service, no bookings and no given widths."""
        none = np.zeros(len(legs.mean))
        names = tuple(str(stop + 1) for stop in range(len(none)))
        return cls(
            "1", names, depart, legs, none, none, none - np.inf, none + np.inf, none * np.nan
        )

    def __len__(self) -> int:
        return len(self.order_ids)

    @cached_property
    def is_order(self) -> Bools:
        return np.array([bool(name) for name in self.order_ids], dtype=bool)

    @property
    def opens(self) -> Floats:
        """Give the first moment at which each stop could be served."""
        return np.maximum(self.earliest, self.depart)

    @property
    def fixed_service(self) -> Bools:
        """Mark the stops whose service never varies, bar the last, which delays nobody."""
        return (self.is_order & (self.service > 0) & (self.service_sd == 0))[:-1]

    @property
    def may_wait(self) -> bool:
        return bool((self.earliest > self.depart).any())

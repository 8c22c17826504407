"""One vehicle's stops in order, with what is known of the time between them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from planner.model.arrays import Bools, Floats
from planner.model.by_hour import EVEN, ByHour

Law = Literal["normal", "lognormal", "weibull", "gamma", "triangular", "samples"]


@dataclass(frozen=True, eq=False)
class Legs:
    """Driving minutes. Leg i ends at stop i, and takes its own time times the trip's factor."""

    law: Law
    mean: Floats
    sd: Floats
    low: Floats
    high: Floats
    """`low` and `high` bound the triangular law, and are all that robust windows know of spread."""
    samples: tuple[Floats, ...] = ()
    """Each leg's equally likely times, under the law `samples`."""
    factor: Floats = field(default_factory=lambda: np.ones(1))
    """The equally likely values, with mean 1, of the factor that all legs of a trip share."""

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
    """The width that each customer is given by the methods that do not choose one, or NaN."""
    by_hour: ByHour = EVEN
    """It applies on top of the legs."""

    @classmethod
    def of_legs(cls, legs: Legs, depart: float = 0.0) -> "Trip":
        """A trip of driving alone: no service, no bookings and no given widths."""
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
        """The first moment at which each stop could be served."""
        return np.maximum(self.earliest, self.depart)

    @property
    def fixed_service(self) -> Bools:
        """For each stop but the last, which delays nobody: whether it takes a certain time."""
        return (self.is_order & (self.service > 0) & (self.service_sd == 0))[:-1]

    @property
    def may_wait(self) -> bool:
        return bool((self.earliest > self.depart).any())

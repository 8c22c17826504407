"""An order at the checkout books a window on a date."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from planner.model.schedule import Window


@dataclass(frozen=True)
class Order:
    order_id: str
    zone: str
    point: tuple[float, float]
    size: float = 0.0
    service: float = 0.0
    service_sd: float = 0.0
    sizes: tuple[tuple[str, float], ...] = ()
    """Sizes go by capacity name, so that a stored order outlasts a change of the fleet."""
    skills: tuple[str, ...] = ()
    ready: float = 0.0

    def sizes_in(self, capacities: Sequence[str]) -> list[float]:
        """`size` stands for the first capacity, unless the order names that."""
        named = {capacities[0]: self.size} | dict(self.sizes)
        return [named.get(name, 0.0) for name in capacities]

    def pickups_in(self, capacities: Sequence[str]) -> list[float]:
        """What is collected stands among the sizes, as `pickup` or as `pickup_kg` and the like."""
        named = dict(self.sizes)
        named.setdefault(f"pickup_{capacities[0]}", named.get("pickup", 0.0))
        return [named.get(f"pickup_{name}", 0.0) for name in capacities]


@dataclass(frozen=True)
class Booking:
    """A booking keeps its own window, whatever later schedules offer."""

    order: Order
    window: Window


@dataclass(frozen=True)
class Slot:
    """A slot is a window on a date. `day`, `start` and `end` are text, as in schedule.csv."""

    date: dt.date
    day: str
    start: str
    end: str
    extra_distance: float = 0.0
    """The order adds this detour to its tour."""

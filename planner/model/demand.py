"""Where customers come from, and one sampled week of them."""

from dataclasses import dataclass, replace

import numpy as np

from planner.model.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Amount:
    """A normal law cut off at zero; a constant where `sd` is 0."""

    mean: float
    sd: float = 0.0


@dataclass(frozen=True, eq=False)
class Orders:
    """Real orders in whole weeks, one entry each, sorted by week and then by content."""

    week: Ints
    """Numbered from 0, below `weeks`. A week may have no orders."""
    weeks: int
    zone: Ints
    """An index into the problem's zones."""
    point: Floats
    size: Floats
    """NaN where the file gives none; the same for `service`."""
    service: Floats
    ordered: Ints | None = None
    """The weekday of ordering, from 0 for Monday, and -1 where an order has none."""
    more_sizes: Floats | None = None
    """Orders by further capacities. It is None where none applies, as are the next two."""
    skills: Ints | None = None
    ready: Floats | None = None

    def only(self, kept: Bools | Ints) -> "Orders":
        columns = {name: each for name, each in vars(self).items() if name != "weeks"}
        return replace(self, **{n: each[kept] for n, each in columns.items() if each is not None})


@dataclass(frozen=True)
class Grid:
    """Square zones, numbered row by row from the origin, with a Poisson number of customers."""

    rows: int
    columns: int
    cell: float
    customers: float


@dataclass(frozen=True)
class Demand:
    """`size` and `service` stand in wherever the source has none. `scale` multiplies volume."""

    source: Orders | Grid
    size: Amount
    service: Amount
    scale: float = 1.0
    thinned: float = 1.0
    """In a copy of a larger town: the share of that town's orders that it keeps."""


@dataclass(frozen=True, eq=False)
class Scenario:
    """One week of customers, one entry each."""

    zone: Ints
    point: Floats
    size: Floats
    service: Floats
    keys: Floats
    """Customers by the problem's days. Each takes the day with the least key over its weight."""
    waits: Floats
    """Customers by days; the same for `appeal`."""
    appeal: Floats
    """Multiplies a day's weight, against leaving."""
    least_appeal: Floats
    """A customer who is offered less than this in all leaves."""

    @property
    def ranking(self) -> Ints:
        """A row for each customer: indices into the problem's days, the most wanted first."""
        return self.keys.argsort(axis=1)

    def days_chosen(self, weights: Floats) -> Ints:
        """Each customer's day, or -1, given the summed weight of their windows on each day."""
        with np.errstate(divide="ignore"):
            days = np.where(weights > 0, self.keys / weights, np.inf).argmin(axis=1)
        stays = (self.appeal * weights).sum(axis=1) >= self.least_appeal
        return np.where(stays & weights.any(axis=1), days, -1)

"""Customers come from real orders or a grid, and a scenario is one sampled week of them."""

from dataclasses import dataclass, replace

import numpy as np

from planner.model.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Amount:
    """An amount follows a normal law cut off at zero, and is constant where `sd` is 0."""

    mean: float
    sd: float = 0.0


@dataclass(frozen=True, eq=False)
class Orders:
    """Real orders fill whole weeks, with one entry each, sorted by week and then by content."""

    week: Ints
    """Weeks are numbered from 0, below `weeks`. A week may have no orders."""
    weeks: int
    zone: Ints
    """Each entry is an index into the problem's zones."""
    point: Floats
    size: Floats
    """`size` and `service` are NaN where the file gives none."""
    service: Floats
    ordered: Ints | None = None
    """The weekday of ordering counts from 0 for Monday, and is -1 where an order has none."""
    more_sizes: Floats | None = None
    """The shape is orders by further capacities. This and the next two are None if unused."""
    skills: Ints | None = None
    ready: Floats | None = None
    day: Ints | None = None
    """Each order's date is counted in days from 1970."""
    window: Floats | None = None
    """If any order had a window of its own, each has its two ends, or NaN."""
    pickups: Floats | None = None
    """This and the next two are as in `Needs`, or None if unused. A penalty is in money."""
    priority: Floats | None = None
    penalty: Floats | None = None

    def only(self, kept: Bools | Ints) -> "Orders":
        columns = {name: each for name, each in vars(self).items() if name != "weeks"}
        return replace(self, **{n: each[kept] for n, each in columns.items() if each is not None})


@dataclass(frozen=True)
class Grid:
    """Square zones are numbered row by row from the origin. The count of customers is Poisson."""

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
    """A copy of a larger town keeps this share of that town's orders."""
    weeks: int = 1
    """A scenario holds the orders of this many weeks."""
    volumes: Floats | None = None
    """A forecast gives these equally likely orders a week, in place of the real weeks' own."""
    shares: Floats | None = None
    """The zones are to have these shares of the orders, in place of the source's own."""

    @property
    def real_volumes(self) -> Floats:
        """Give the orders of each kind of week, with the scale. The source must be `Orders`."""
        assert isinstance(self.source, Orders)
        counts = np.bincount(self.source.week, minlength=self.source.weeks)
        return np.asarray((counts if self.volumes is None else self.volumes) * self.scale)


@dataclass(frozen=True, eq=False)
class Scenario:
    """The arrays have an entry for each customer of one week."""

    zone: Ints
    point: Floats
    size: Floats
    service: Floats
    keys: Floats
    """Keys are customers by days. A customer takes the day with the least key over its weight."""
    waits: Floats
    """`waits` and `appeal` have a row for each customer and a column for each day."""
    appeal: Floats
    """Appeal multiplies a day's weight, against leaving."""
    least_appeal: Floats
    """A customer who is offered less than this in all leaves."""

    @property
    def ranking(self) -> Ints:
        """Give each customer a row of indices into the problem's days, the most wanted first."""
        return self.keys.argsort(axis=1)

    def days_chosen(self, weights: Floats) -> Ints:
        """Give each customer's day, or -1, from the summed weight of each day's windows."""
        with np.errstate(divide="ignore"):
            days = np.where(weights > 0, self.keys / weights, np.inf).argmin(axis=1)
        stays = (self.appeal * weights).sum(axis=1) >= self.least_appeal
        return np.where(stays & weights.any(axis=1), days, -1)

"""The weekly planning problem."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from planner.model.calendar import Calendar
from planner.model.control import SentOnce
from planner.model.customers import Customers
from planner.model.demand import Demand, Orders
from planner.model.fleet import Features, rich_keys
from planner.model.schedule import Cap, Window
from planner.model.travel import Sites, Traffic, Travel


@dataclass(frozen=True)
class Depot:
    """A further depot. Its `sites` are the problem's, with itself in the place of the first."""

    point: tuple[float, float]
    sites: Sites | None = None


@dataclass(frozen=True)
class Zone:
    """A zone, with its rules resolved into the choices that they leave."""

    name: str
    candidates: tuple[Window, ...]
    """Every window that it may be given. A day with fixed windows has only those."""
    day_sets: tuple[frozenset[str], ...]
    """Every set of days on which it may be visited, given its visits, fixed days and least gap."""
    per_day: int = 1
    """The most windows on one day. They do not overlap."""
    fixed: tuple[Window, ...] = ()
    """The candidates that it must be given."""
    least_windows: int = 0
    """In a week, where that is more than one for each of its days."""


@dataclass(frozen=True)
class Costs:
    unserved: float = 1e6
    distance: float = 1.0
    first_choice: float = 0.0
    """The value of each customer who is offered their first choice of day."""
    wait: float = 0.0
    """For each day from an order to its delivery."""
    left: float = 1e6
    """For each customer who sees the windows and does not order."""
    turned_away: float = 1e6
    """For each who would have ordered, but for the caps."""


@dataclass(frozen=True)
class Problem(SentOnce):
    days: Calendar
    zones: tuple[Zone, ...]
    depot: tuple[float, float]
    demand: Demand
    travel: Travel
    costs: Costs = Costs()
    traffic: Traffic | None = None
    """Routes are planned on mean driving times, and this says how often they then run late."""
    customers: Customers = field(default_factory=Customers)
    cap_kinds: frozenset[Literal["day", "window"]] = frozenset()
    """The caps that a plan is to choose."""
    race_caps: tuple[Cap, ...] = ()
    """Caps that a search takes as given. Those that are scored belong to the schedule."""
    more_depots: tuple[Depot, ...] = ()
    features: Features = field(default_factory=Features)

    @cached_property
    def rich(self) -> bool:
        """Whether its days have more than windows, shifts and one capacity."""
        return bool(self.rich_keys)

    @property
    def rich_keys(self) -> list[str]:
        source, vehicles = self.demand.source, (van for day in self.days for van in day.vehicles)
        ready = isinstance(source, Orders) and source.ready is not None
        return rich_keys(self.features, vehicles) + ["ready"] * ready

    @property
    def depots(self) -> list[tuple[tuple[float, float], Travel]]:
        """Each one's point, and the travel model in which it is the depot."""
        more = ((each.point, replace(self.travel, sites=each.sites)) for each in self.more_depots)
        return [(self.depot, self.travel), *more]

    @property
    def per_day(self) -> int:
        """The most windows that any zone may have on one day."""
        return max((zone.per_day for zone in self.zones), default=1)

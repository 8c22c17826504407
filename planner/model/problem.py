"""The weekly planning problem joins the days, zones, depots, demand, travel and costs."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from planner.model.booking_system import BookingSystem
from planner.model.calendar import Calendar, in_week
from planner.model.control import SentOnce
from planner.model.customers import Customers
from planner.model.demand import Demand
from planner.model.fleet import Features, Roster, VehicleRange, rich_keys
from planner.model.schedule import Cap, Window
from planner.model.travel import Sites, Traffic, Travel


@dataclass(frozen=True)
class Depot:
    """A further depot's `sites` are the problem's, with itself in the place of the first."""

    point: tuple[float, float]
    sites: Sites | None = None


@dataclass(frozen=True)
class Zone:
    """A zone's rules are resolved into the choices that they leave."""

    name: str
    candidates: tuple[Window, ...]
    """The zone may be given any of these windows. A day with fixed windows has only those."""
    day_sets: tuple[frozenset[str], ...]
    """The zone's visits, fixed days and least gap allow it these sets of days."""
    per_day: int = 1
    """The zone has at most this many windows on one day. They do not overlap."""
    fixed: tuple[Window, ...] = ()
    """The zone must be given these candidates."""
    least_windows: int = 0
    """A week needs this many windows, where that is more than one for each of the zone's days."""
    every: int = 1
    """The zone is served in one week of so many. The fields above are for that week."""
    week: int | None = None
    """If set, the zone must be served in this week of those."""


@dataclass(frozen=True)
class Costs:
    unserved: float = 1e6
    distance: float = 1.0
    first_choice: float = 0.0
    """Each customer who is offered their first choice of day is worth this much."""
    wait: float = 0.0
    """Each day from an order to its delivery costs this much."""
    left: float = 1e6
    """Each customer who sees the windows and does not order costs this much."""
    turned_away: float = 1e6
    """Each customer who would have ordered, but for the caps, costs this much."""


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
    """A plan is to choose caps of these kinds."""
    race_caps: tuple[Cap, ...] = ()
    """A search takes these caps as given. Those that are scored belong to the schedule."""
    more_depots: tuple[Depot, ...] = ()
    features: Features = field(default_factory=Features)
    booking_system: BookingSystem | None = None
    """Caps are counted as this system counts them. With none, each counts its own orders."""
    vehicle_types: tuple[str, ...] = ("",)
    ranges: tuple[VehicleRange, ...] = ()
    """A plan is to choose a roster within these. Until then, the days have the most."""

    def with_roster(self, roster: Roster) -> "Problem":
        """Give the days that roster's vehicles, wherever the fleet is a range."""
        days = list(self.days)
        for each in (each for each in self.ranges if each.key in roster):
            for at in (at for at, day in enumerate(days) if in_week(day.name, 0) == each.day):
                days[at] = days[at].with_count(each.van, roster[each.key], self.vehicle_types)
        return self if tuple(days) == self.days else replace(self, days=Calendar(days))

    @cached_property
    def roster_cost(self) -> float:
        """Give what the roster costs in a week, whoever drives."""
        paid = sum(van.day_cost for day in self.days for van in day.vehicles)
        return self.costs.distance * paid / self.days.weeks

    def over(self, weeks: int) -> "Problem":
        """Give the problem on a cycle of so many weeks. A scenario is then a whole cycle."""
        if weeks == self.days.weeks:
            return self
        return replace(self, days=self.days.over(weeks), demand=replace(self.demand, weeks=weeks))

    @property
    def counts_overlaps(self) -> bool:
        return self.booking_system is not None and self.booking_system.counts_overlaps

    @cached_property
    def rich(self) -> bool:
        """Say whether the days have more than windows, shifts and one capacity."""
        return bool(self.rich_keys)

    @property
    def rich_keys(self) -> list[str]:
        source, vehicles = self.demand.source, (van for day in self.days for van in day.vehicles)
        columns = {
            "ready": "ready",
            "pickup": "pickups",
            "priority": "priority",
            "penalty": "penalty",
        }
        asked = [key for key, name in columns.items() if getattr(source, name, None) is not None]
        return rich_keys(self.features, vehicles) + asked

    @property
    def depots(self) -> list[tuple[tuple[float, float], Travel]]:
        """List each depot's point, and the travel model in which it is the depot."""
        more = ((each.point, replace(self.travel, sites=each.sites)) for each in self.more_depots)
        return [(self.depot, self.travel), *more]

    @property
    def per_day(self) -> int:
        """Give the most windows that any zone may have on one day."""
        return max((zone.per_day for zone in self.zones), default=1)

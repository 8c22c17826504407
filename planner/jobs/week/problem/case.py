"""Turn a config and the files that it names into one problem that is ready to solve."""

import datetime as dt
import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from planner.io.config.days import build_days, vehicle_ranges
from planner.io.config.load import ConfigLike, config_yaml, load_config
from planner.io.config.options import BookingConfig
from planner.io.config.parts import OrderSettings
from planner.io.config.schema import Config
from planner.io.history.reading import configured_history, place_files
from planner.io.history.weeks import History
from planner.io.notes import kept_notes
from planner.io.roads.legs import more_depots, planning_travel
from planner.io.runs.earlier_zones import zones_for
from planner.io.runs.result import Run
from planner.io.schedules.outlines import read_all_outlines, read_outlines
from planner.io.tables import Source, TableLike
from planner.io.tables.table import Table
from planner.jobs.week.problem.demand import build_demand
from planner.jobs.week.problem.fleet_limit import with_most_vehicles
from planner.jobs.week.problem.outlook import Outlook, outlook_of, warn_if_stale
from planner.jobs.week.problem.zone_design import designed_areas, rezoned, zone_counts
from planner.jobs.week.problem.zone_rules import build_zones, cycle_weeks
from planner.model.arrays import Floats
from planner.model.booking_system import BOOKING_SYSTEMS, BookingSystem
from planner.model.calendar import Calendar
from planner.model.demand import Orders
from planner.model.fleet import Roster
from planner.model.outlines import Outlines
from planner.model.problem import Costs, Problem, Zone
from planner.model.search import SearchSettings
from planner.model.travel import Traffic
from planner.solvers.demand.profile import profile
from planner.solvers.demand.zone_names import match_zones
from planner.solvers.demand.zones.areas import ZoneAreas
from planner.solvers.schedule.rules.workload import workload

FIRST_CHOICE_ORDERS = 2
"""A first choice of day is worth the driving for this many orders, unless the config says."""

_CAP_KINDS: tuple[Literal["day", "window"], ...] = ("day", "window")

log = logging.getLogger("planner")


@dataclass(frozen=True, eq=False)
class Case:
    problem: Problem
    config: Config
    history: History | None
    """A grid has no history."""
    outlines: Outlines | None
    areas: ZoneAreas | None
    """Only designed zones have areas."""
    week: dt.date | None = None
    """A plan for one dated week has its Monday. The problem is still that of an ordinary week."""
    outlook: Outlook | None = None
    """The demand follows this forecast, if there is one."""
    brief: SearchSettings | None = None
    """A job of many plans gives each these settings, in place of the config's."""
    notes: tuple[str, ...] = ()
    """The notes say what was guessed, skipped or worth a warning. They have been logged."""
    unzoned: History | None = None
    """The history before zoning is kept while the number of zones is still to be chosen."""

    @property
    def settings(self) -> SearchSettings:
        return self.brief or self.config.search.settings

    def with_roster(self, roster: Roster) -> "Case":
        return replace(self, problem=self.problem.with_roster(roster))

    @property
    def forecast_week(self) -> dt.date:
        assert self.outlook is not None
        return self.week or self.outlook.next_week

    @property
    def later(self) -> Orders | None:
        """Give the orders after `demand.until` that lie in the problem's zones."""
        return self.history.later if self.history else None

    @property
    def later_zones(self) -> tuple[str, ...]:
        """Name the zones that have orders only after `demand.until`."""
        return self.history.later_zones if self.history else ()

    @property
    def inputs(self) -> tuple[Source, ...]:
        """List the files and frames that the problem is made from, the config first."""
        return (*filter(None, [self.config.file]), *self.tables)

    @property
    def tables(self) -> tuple[Source, ...]:
        orders = self.config.demand.orders
        return (*filter(None, [orders]), *self.config.travel.files, *place_files(self.orders))

    @property
    def yaml(self) -> str:
        return config_yaml(self.config)

    @property
    def secret_yaml(self) -> str:
        """The text has the OSRM server's whole address, so hash it but never write it."""
        travel = self.config.travel.model_copy(update={"osrm": self.config.travel.address})
        return config_yaml(self.config.model_copy(update={"travel": travel}))

    @property
    def orders(self) -> OrderSettings:
        return self.config.order_settings

    @property
    def zone_counts(self) -> list[int]:
        """These numbers of designed zones are still to be chosen among."""
        return zone_counts(self.config.zone_settings, self.unzoned) if self.unzoned else []


def load_case(
    source: ConfigLike,
    overrides: Mapping[str, object] | None = None,
    earlier: TableLike | Run | None = None,
) -> Case:
    """Read a config and its tables. The designed zones of an `earlier` schedule are kept."""
    with kept_notes() as notes:
        config = load_config(source, overrides)
    return case_of(config, earlier, notes)


def case_of(
    config: Config,
    earlier: TableLike | Run | ZoneAreas | None = None,
    said: Sequence[str] = (),
    week: dt.date | None = None,
    table: Table | None = None,
) -> Case:
    """Read a config's tables. `said` holds the notes that came up as the config was read.

    For a `week`, only the orders before it count. `table` spares reading them again.
    """
    with kept_notes() as notes:
        days, zoning, orders = build_days(config), config.demand.zoning, config.order_settings
        history = areas = unzoned = outlook = None
        if not config.demand.grid:
            history = configured_history(orders, table, before=week)
            areas = earlier if isinstance(earlier, ZoneAreas) else zones_for(earlier, orders)
            if areas is None and zoning and zoning.design:
                areas = designed_areas(config.zone_settings, history)
                unzoned = history if zoning.design == "auto" else None
            if (config.demand.forecast or ("auto" if week else "none")) == "auto":
                outlook = outlook_of(orders, history, config.dates)
            if week:
                warn_if_stale(orders, history, week)
        if (limited := with_most_vehicles(config, history)) is not config:
            config, days = limited, build_days(limited)
        case = _case(config, days, history, areas, week, outlook)
    return replace(case, notes=(*said, *notes), unzoned=unzoned)


def with_zone_count(case: Case, count: int) -> Case:
    """Rebuild the case with another number of designed zones, without repeating its notes."""
    assert case.unzoned is not None
    with kept_notes(silent=True):
        areas = designed_areas(case.config.zone_settings, case.unzoned, count)
        days = case.problem.days.over(1)
        other = _case(case.config, days, case.unzoned, areas, case.week, case.outlook)
    return replace(other, notes=case.notes, unzoned=case.unzoned)


def _case(
    config: Config,
    days: Calendar,
    history: History | None,
    areas: ZoneAreas | None,
    monday: dt.date | None,
    outlook: Outlook | None,
) -> Case:
    if history and areas:
        history = rezoned(history, areas)
    forecast = outlook.ordinary(monday or outlook.next_week) if outlook else None
    has_capacity = bool(config.fleet.capacity or config.fleet.types)
    demand, names = build_demand(config.order_settings, history, has_capacity, forecast)
    week = profile(demand, len(names), config.home.geographic)
    travel = planning_travel(config.roads, demand.source, names, week.centre)
    others = more_depots(config.roads, demand.source, names, week.centre)
    problem = Problem(days, (), config.home.point, demand, travel, more_depots=others)
    load = workload(demand, week, problem.depots, days)
    later_names = history.later_zones if history else ()
    zones = build_zones(
        config.zone_settings, names, later_names, days, load.reach, load.work, whole_file=not monday
    )
    costs = _costs(config, zones, load.distance_per_order)
    outlines = areas.outlines if areas else _outlines(config, names, week.centre)
    traffic, customers = _traffic(config), config.customers.model
    system = BOOKING_SYSTEMS.get(config.booking.system or "none")
    problem = replace(
        problem,
        zones=zones,
        costs=costs,
        traffic=traffic,
        customers=customers,
        cap_kinds=_cap_kinds(config.booking, system),
        booking_system=system,
        features=config.features,
        vehicle_types=tuple(config.fleet.kinds),
        ranges=vehicle_ranges(config, days),
    )
    return Case(problem.over(cycle_weeks(zones)), config, history, outlines, areas, monday, outlook)


def _cap_kinds(
    block: BookingConfig, system: BookingSystem | None
) -> frozenset[Literal["day", "window"]]:
    """A booking system needs both kinds, as its windows' caps are derived from those of days."""
    kinds = frozenset(kind for kind in _CAP_KINDS if block.caps in (kind, "both"))
    if system and "day" in kinds:
        log.info(f"{system.title} cannot cap a whole day, so a plan caps the windows instead.")
    return frozenset(_CAP_KINDS) if system and kinds else kinds


def _traffic(config: Config) -> Traffic | None:
    block = config.travel
    if not (block.spread or block.shared_spread):
        return None
    return Traffic(block.spread or 0.0, block.shared_spread or 0.0, block.law or "lognormal")


def _outlines(config: Config, zones: tuple[str, ...], centres: Floats) -> Outlines | None:
    block, geographic = config.report, config.home.geographic
    if block.outlines is None:
        zoning = config.demand.zoning
        if not (zoning and zoning.outlines):
            return None
        found = read_all_outlines(zoning.outlines, zoning.name_property, geographic, centres)
        return {
            name: found[own] for name, own in zip(zones, match_zones(zones, found), strict=True)
        }
    return read_outlines(
        block.outlines, block.name_property, zones, geographic=geographic, centres=centres
    )


def _costs(config: Config, zones: tuple[Zone, ...], distance_per_order: float) -> Costs:
    block = config.costs
    first_choice = block.first_choice or 0.0
    ranged = any(len(set(map(len, zone.day_sets))) > 1 for zone in zones)
    if ranged and block.first_choice is None:
        # At no value, the fewest visits would nearly always win, as they drive the least.
        first_choice = float(f"{FIRST_CHOICE_ORDERS * distance_per_order * block.distance:.2g}")
        log.info(
            f"Visits are a range, so a customer's first choice of day is valued at "
            f"{first_choice:g}: about the driving for {FIRST_CHOICE_ORDERS} orders. "
            "Set costs.first_choice to change that."
        )
    left, turned_away = (
        block.unserved if price is None else price for price in (block.left, block.turned_away)
    )
    return Costs(block.unserved, block.distance, first_choice, block.wait or 0.0, left, turned_away)

"""Build the days, hours and vehicles that a config describes."""

import datetime as dt
import logging
import math
from dataclasses import replace

from planner.io.config.by_day import DEFAULT, on_day
from planner.io.config.fleet import VehicleCostConfig, VehicleType
from planner.io.config.schema import Config
from planner.io.config.values import parse_weekday
from planner.model.calendar import DAY_MINUTES, Calendar, Day, weekday_of
from planner.model.clock import hhmm
from planner.model.errors import InputError
from planner.model.fleet import Break, Vehicle, VehicleRange, skill_bits


def build_days(config: Config) -> Calendar:
    """Build the days of the week to plan. A closed day is among them, with no vehicles."""
    days = Calendar(_day(config, name) for name in config.days)
    _check_use(config, days)
    return days


def build_day(config: Config, name: str | None = None) -> Day:
    """Build one day to route. It needs no name where all working days are alike."""
    if name is None:
        days = build_days(config)
        first, *others = days.open_days or days[:1]
        if any(
            replace(day, name=first.name, preference=first.preference) != first for day in others
        ):
            raise InputError(
                f"{config.path}: the vehicles or hours differ from day to day. "
                f"Say which day this is, as in --day {first.name}."
            )
        return first
    try:
        name = parse_weekday(name)
    except ValueError as error:
        raise InputError(f"--day: {error}.") from None
    if name not in config.days:
        raise InputError(
            f"{config.path}: days: {name} is not one of {', '.join(config.days)}. "
            "Add it there, or choose another --day."
        )
    return build_days(config)[config.days.index(name)]


def vehicle_ranges(config: Config, days: Calendar) -> tuple[VehicleRange, ...]:
    """`days` are the config's own, so they have the most vehicles of each range."""
    vans = {(day.name, van.kind): van for day in days for van in day.vehicles}
    return tuple(
        VehicleRange(day, vans[day, kind], count.min, config.most_vehicles(kind, day))
        for (day, kind), count in config.ranges.items()
        if (day, kind) in vans
    )


def day_on(config: Config, date: dt.date) -> Day:
    """Build a date's own day, which has no vehicles if it is closed or not one of the days."""
    name = weekday_of(date)
    if name not in config.days or config.dates.why_closed(date):
        return Day(name, *config.longest_day, (), config.demand.preference(name))
    return _day(config, name, date)


def _day(config: Config, name: str, date: dt.date | None = None) -> Day:
    preference = config.demand.preference(name)
    if name in (config.closed or ()):
        return Day(name, *config.longest_day, (), preference)
    hours = []
    for label, depot in config.all_depots.items():
        opens, closes = depot.hours(name)
        if closes <= opens:
            raise InputError(
                f"{config.path}: {config.depot_key(label)}.closes: the hours {hhmm(opens)}-"
                f"{hhmm(closes)} on {name} are empty. Close at another time than it opens."
            )
        hours.append((opens, closes))
    vehicles = []
    for label, kind in config.fleet.kinds.items():
        home = list(config.all_depots).index(kind.depot) if kind.depot else 0
        count = config.fleet_on(date)[label] if date else config.most_vehicles(label, name)
        van = _vehicle(config, Day(name, *hours[home], ()), label, kind, count)
        vehicles += replace(van, depot=home).times(count)
    opens, closes = min(each[0] for each in hours), max(each[1] for each in hours)
    return Day(name, opens, closes, tuple(vehicles), preference)


def _vehicle(config: Config, day: Day, label: str, kind: VehicleType, count: int) -> Vehicle:
    """`day` has the hours of the type's own depot."""
    opens = on_day({DEFAULT: day.opens} | (kind.opens or {}), day.name)
    closes = on_day({DEFAULT: day.closes} | (kind.closes or {}), day.name)
    if day.closes > DAY_MINUTES:
        opens += DAY_MINUTES * (opens < day.opens and opens + DAY_MINUTES < day.closes)
        closes += DAY_MINUTES * (closes < opens)
    shift = f"{config.path}: fleet.types.{label}: the shift {hhmm(opens)}-{hhmm(closes)}"
    if count and closes <= opens:
        raise InputError(
            f"{shift} on {day.name} is empty, or crosses midnight while its depot is closed. "
            "End it after it starts, or give this type 0 vehicles on that day."
        )
    if count and (opens < day.opens or closes > day.closes):
        raise InputError(
            f"{shift} lies outside the depot's hours on {day.name}, "
            f"{hhmm(day.opens)}-{hhmm(day.closes)}. Widen those, or shorten the shift on that day."
        )
    fleet, cost, price = config.fleet, kind.cost or VehicleCostConfig(), config.costs.distance
    first, *more = config.capacities_of(kind)
    return Vehicle(
        label,
        first,
        opens,
        closes,
        more_capacity=tuple(more),
        skills=skill_bits(kind.skills or (), fleet.skill_list),
        max_duration=kind.max_duration or math.inf,
        rest=kind.rest.in_shift(opens, closes) if kind.rest else None,
        reload=kind.reload,
        fixed_cost=(cost.fixed or 0.0) / price,
        minute_cost=(cost.hour or 0.0) / 60 / price,
        kind=label,
        day_cost=(cost.day or 0.0) / price,
        max_distance=kind.max_distance or math.inf,
        distance_rate=1.0 if cost.distance is None else cost.distance / price,
    )


def _check_use(config: Config, days: Calendar) -> None:
    """Report keys that can have no effect. A short Saturday may well be over before the break."""
    shifts: dict[tuple[str, Break], list[Vehicle]] = {}
    for van in (van for day in days for van in day.vehicles):
        label = van.kind
        own = config.fleet.types and config.fleet.types[label].rest
        if van.rest and van.rest.earliest > -math.inf:
            shifts.setdefault((f"fleet.types.{label}" if own else "fleet", van.rest), []).append(
                van
            )
    for (key, rest), vans in shifts.items():
        if not any(van.opens < rest.earliest and rest.latest < van.closes for van in vans):
            raise InputError(
                f"{config.path}: {key}.break: {hhmm(rest.earliest)}-{hhmm(rest.latest)} does not "
                f"lie inside the shift, {hhmm(vans[0].opens)}-{hhmm(vans[0].closes)}, so no tour "
                "would ever take it. Move the break, or remove it."
            )
    used = {kind.depot for kind in config.fleet.kinds.values()}
    for name in (name for name in config.depots or () if name not in used and None not in used):
        logging.getLogger("planner").warning(f"depots.{name}: no type of vehicle has this depot.")

"""The days, hours and vehicles that a config describes."""

from dataclasses import replace

from planner.files.config import Config
from planner.files.config.by_day import DEFAULT, on_day
from planner.files.config.fleet import VehicleType
from planner.files.config.values import parse_weekday
from planner.model.clock import hhmm
from planner.model.errors import InputError
from planner.model.problem import Day, Vehicle

NO_CAPACITY_LIMIT = 1e15


def build_days(config: Config) -> tuple[Day, ...]:
    """The days of the week to plan. A closed day is among them, with no vehicles."""
    return tuple(_day(config, name) for name in config.days)


def build_day(config: Config, name: str | None = None) -> Day:
    """One day to route. It needs no name where all working days are alike."""
    if name is None:
        days = build_days(config)
        first, *others = [day for day in days if day.vehicles] or days[:1]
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
    return _day(config, name)


def _day(config: Config, name: str) -> Day:
    depot, preference = config.depot, config.demand.preference(name)
    if name in (config.closed or ()):
        hours = min(depot.opens.values()), max(depot.closes.values())
        return Day(name, *hours, (), preference)
    opens, closes = on_day(depot.opens, name), on_day(depot.closes, name)
    if closes <= opens:
        raise InputError(
            f"{config.path}: depot.closes: the hours {hhmm(opens)}-{hhmm(closes)} on {name} are "
            "empty or cross midnight, which is not supported. Close after opening, and by 24:00."
        )
    day = Day(name, opens, closes, (), preference)
    types = config.fleet.types or {"": VehicleType(vehicles=config.fleet.vehicles or {})}
    vehicles = [van for label, kind in types.items() for van in _vehicles(config, day, label, kind)]
    return replace(day, vehicles=tuple(vehicles))


def _vehicles(config: Config, day: Day, label: str, kind: VehicleType) -> list[Vehicle]:
    count = on_day(kind.vehicles, day.name)
    opens = on_day({DEFAULT: day.opens} | (kind.opens or {}), day.name)
    closes = on_day({DEFAULT: day.closes} | (kind.closes or {}), day.name)
    shift = f"{config.path}: fleet.types.{label}: the shift {hhmm(opens)}-{hhmm(closes)}"
    if count and closes <= opens:
        raise InputError(
            f"{shift} on {day.name} is empty or crosses midnight, which is not supported. "
            "End it after it starts, or give this type 0 vehicles on that day."
        )
    if count and (opens < day.opens or closes > day.closes):
        raise InputError(
            f"{shift} lies outside the depot's hours on {day.name}, "
            f"{hhmm(day.opens)}-{hhmm(day.closes)}. Widen those, or shorten the shift on that day."
        )
    capacity = kind.capacity or config.fleet.capacity or NO_CAPACITY_LIMIT
    names = (f"{label}-{number}" if label else str(number) for number in range(1, count + 1))
    return [Vehicle(name, capacity, opens, closes) for name in names]

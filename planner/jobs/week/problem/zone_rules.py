"""Work out each zone's choices from the rules that a config gives it."""

import difflib
import logging
from collections.abc import Sequence

from planner.io.config.parts import ZoneSettings
from planner.io.config.windows import ZoneConfig
from planner.model.arrays import Floats
from planner.model.calendar import Calendar
from planner.model.errors import InputError
from planner.model.problem import Zone
from planner.model.rules import RuleError
from planner.solvers.demand.zone_names import match_zones
from planner.solvers.schedule.rules.candidates import Reach
from planner.solvers.schedule.rules.zones import resolve_zone

log = logging.getLogger("planner")


def build_zones(
    settings: ZoneSettings,
    names: Sequence[str],
    later_names: Sequence[str],
    days: Calendar,
    reach: Sequence[Reach],
    work: Floats,
) -> tuple[Zone, ...]:
    """`later_names` are zones that the order file has, but not in the weeks learnt from."""
    if not days.open_days:
        raise InputError(f"{settings.path}: fleet: no day is open with a vehicle. Add one.")
    own = _own_rules(settings, names, later_names)
    zones = []
    for name, its_reach, its_work in zip(names, reach, work, strict=True):
        rules = settings.windows.rules(own.get(name))
        try:
            zones.append(resolve_zone(name, rules, days, its_reach, its_work))
        except RuleError as error:
            if error.key is None:
                where = f"zone {name}"
            elif getattr(own.get(name), error.key, None) is not None:
                where = f"zones.{name}.{error.key}"
            else:
                where = f"windows.{error.key}, for zone {name}"
            raise InputError(f"{settings.path}: {where}: {error}.") from None
    offered = {window.day for zone in zones for window in zone.candidates}
    for day in days:
        if day.vehicles and day.name not in offered:
            log.warning(f"{day.name} has vehicles, but the rules leave no zone a window on it.")
    return tuple(zones)


def _own_rules(
    settings: ZoneSettings, names: Sequence[str], later_names: Sequence[str]
) -> dict[str, ZoneConfig]:
    given = settings.zones
    own: dict[str, ZoneConfig] = {}
    for key, name in zip(given, match_zones(given, [*names, *later_names]), strict=True):
        if name in own:
            raise InputError(f"{settings.path}: zones.{key}: zone {name} is given twice. Keep one.")
        own[name] = given[key]
        if name in names:
            continue
        near = difflib.get_close_matches(name, names, n=1)
        hint = f"Did you mean '{near[0]}'?" if near else "`planner check` lists the zones."
        if name not in later_names and not settings.demand.since:
            raise InputError(f"{settings.path}: zones.{key}: there is no such zone. {hint}")
        log.warning(f"zones.{key} has no orders in the weeks learnt from, and gets no window.")
    return own

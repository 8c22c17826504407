"""Work out each zone's choices from the rules that a config gives it."""

import difflib
import logging
import math
from collections.abc import Sequence

from planner.io.config.parts import ZoneSettings
from planner.io.config.windows import ZoneConfig
from planner.model.arrays import Floats
from planner.model.calendar import MAX_CYCLE_WEEKS, Calendar
from planner.model.errors import InputError
from planner.model.problem import Zone
from planner.model.rules import RuleError, Rules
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
    whole_file: bool = True,
) -> tuple[Zone, ...]:
    """`later_names` are zones that the order file has, but not in the weeks learnt from.

    Unless the `whole_file` was read, a zone that has rules may also be in the rest of it.
    """
    if not days.open_days:
        raise InputError(f"{settings.path}: fleet: no day is open with a vehicle. Add one.")
    own = _own_rules(settings, names, later_names, whole_file)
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
    if (cycle := cycle_weeks(zones)) > MAX_CYCLE_WEEKS:
        raise InputError(
            f"{settings.path}: every: these zones repeat only after {cycle} weeks, and the most is "
            f"{MAX_CYCLE_WEEKS}. Do not mix every 3 weeks with 2 or 4."
        )
    offered = {window.day for zone in zones for window in zone.candidates}
    for day in days:
        if day.vehicles and day.name not in offered:
            log.warning(f"{day.name} has vehicles, but the rules leave no zone a window on it.")
    return tuple(zones)


def cycle_weeks(zones: Sequence[Zone]) -> int:
    return math.lcm(*{zone.every for zone in zones})


def zone_rules(settings: ZoneSettings, names: Sequence[str]) -> list[Rules]:
    own = dict(zip(match_zones(settings.zones, names), settings.zones.values(), strict=True))
    return [settings.windows.rules(own.get(name)) for name in names]


def _own_rules(
    settings: ZoneSettings, names: Sequence[str], later_names: Sequence[str], whole_file: bool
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
        if name not in later_names and whole_file and not settings.demand.since:
            raise InputError(f"{settings.path}: zones.{key}: there is no such zone. {hint}")
        log.warning(f"zones.{key} has no orders in the weeks learnt from, and gets no window.")
    return own

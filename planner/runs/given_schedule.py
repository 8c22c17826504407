"""A schedule that the user brings, set against the config's zones and rules."""

import logging
from dataclasses import replace

from planner.files.schedules.schedule_file import read_schedule
from planner.files.tables import Source
from planner.model.errors import InputError
from planner.model.listing import some
from planner.model.schedule import Schedule
from planner.problems.case import Case
from planner.runs.run import OpenRun
from planner.schedule.rules.zones import violations

log = logging.getLogger("planner")


def read_given(path: Source, case: Case, run: OpenRun, if_broken: str) -> Schedule:
    """Read a schedule, and warn of what does not fit. `if_broken` says what follows."""
    problem = case.problem
    names = [zone.name for zone in problem.zones]
    schedule = read_schedule(path, [*names, *case.later_zones])
    run.record_inputs(path)
    known = tuple(zone for zone in problem.zones if zone.name in schedule.windows)
    if not known:
        raise InputError(
            f"{path}: its zones ({some(list(schedule.windows))}) are none of the config's "
            f"({some(names)}). Give a schedule that was made for these zones."
        )
    if lacking := [name for name in names if name not in schedule.windows]:
        log.warning(f"{path.name} has no window for {len(lacking)} zone(s): {some(lacking)}.")
    if idle := [name for name in schedule.windows if name not in names]:
        log.warning(f"{path.name} has {len(idle)} zone(s) with no orders to sample: {some(idle)}.")
    if faults := violations(replace(problem, zones=known), schedule):
        log.warning(f"{path.name} breaks the config's rules: {some(faults, '; ')}. {if_broken}.")
    return schedule

"""Read a schedule that the user brings, check it against the config, and find its caps."""

import logging
from dataclasses import replace
from pathlib import Path

from planner.io.config.rostered import roster_for
from planner.io.runs.earlier import caps_source, schedule_source
from planner.io.runs.result import Run
from planner.io.runs.run import OpenRun
from planner.io.runs.run_folder import earlier_summary
from planner.io.schedules.caps_file import NAME, caps_path
from planner.io.schedules.schedule_file import read_schedule
from planner.io.tables import Source, TableLike
from planner.jobs.week.problem.case import Case
from planner.model.errors import InputError
from planner.model.listing import some
from planner.model.schedule import Schedule
from planner.solvers.schedule.rules.zones import violations

log = logging.getLogger("planner")


def read_given(
    given: TableLike | Run, case: Case, run: OpenRun, if_broken: str, role: str = "schedule"
) -> Schedule:
    """Read a schedule and its roster, and warn of faults. `if_broken` says what follows."""
    problem, path = case.problem, schedule_source(given, role)
    names = [zone.name for zone in problem.zones]
    schedule = read_schedule(path, [*names, *case.later_zones], case.config.longest_day[1])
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
    return replace(schedule, read_for=problem.booking_system, roster=roster_for(case.config, given))


def caps_to_score(
    caps: TableLike | Run | None, schedule: TableLike | Run, case: Case
) -> Source | None:
    """Take the caps that are named, or else those of a plan's run, if the config asks for caps."""
    if caps is not None:
        return caps_path(caps_source(caps))
    if not case.problem.cap_kinds:
        return None
    summary = schedule.summary if isinstance(schedule, Run) else {}
    if isinstance(schedule, str | Path):
        summary = earlier_summary(Path(schedule))
    if NAME in summary.get("outputs", ()):
        return caps_path(caps_source(schedule))
    log.warning(
        "booking.caps is set, but the schedule is scored without caps. Name them with --caps."
    )
    return None

"""Make the zone schedule."""

import datetime as dt
from collections.abc import Mapping
from functools import partial

from planner.io.config.load import ConfigLike, load_config
from planner.io.config.rostered import dated_rosters
from planner.io.notes import kept_notes
from planner.io.runs.checkpoint import write_checkpoint
from planner.io.runs.earlier_dates import dated_schedule, plan_before
from planner.io.runs.result import PathLike, Run
from planner.io.runs.run import check_effort, start_run
from planner.io.runs.run_folder import CHECKPOINT, holds_finished_run, refuse_to_replace
from planner.io.schedules import dates_file
from planner.io.schedules.zone_files import zone_files
from planner.io.tables import TableLike
from planner.jobs.week.dated import week_asked
from planner.jobs.week.given import read_given
from planner.jobs.week.planning import (
    OUTPUTS,
    Request,
    plan_identity,
    search,
    with_zones_chosen,
    write_plan,
)
from planner.jobs.week.problem.case import case_of
from planner.jobs.week.resume import earlier_work, leave_resumable
from planner.model.control import Deadline, Progress, no_progress
from planner.model.errors import InputError
from planner.model.fleet import Roster


def plan_schedule(
    config: ConfigLike,
    *,
    previous: TableLike | Run | None = None,
    max_changes: int | None = None,
    resume: bool = False,
    exact: bool = False,
    week: dt.date | str | None = None,
    cluster: str | None = None,
    write: bool = True,
    out: PathLike | None = None,
    overwrite: bool = False,
    seed: int = 0,
    jobs: int | None = None,
    time_limit: float | None = None,
    overrides: Mapping[str, object] | None = None,
    progress: Progress = no_progress,
) -> Run:
    """Choose each zone's windows, and write schedule.csv, summary.json, config.yaml and a report.

    `previous` is the schedule in use, of which at most `max_changes` zones are changed. On Ctrl-C
    the best schedule so far is written and marked as partial, and the interrupt is raised again.
    A finished run in `out` stays until the new one is whole.

    `week` is a date, `2027-W01` or `next`. The plan is then made from the orders before that week,
    for its forecast, and dates.csv says what it offers.
    """
    check_effort(jobs, time_limit)
    _check_flags(previous, max_changes, exact, resume and write and out is None)
    deadline = Deadline(time_limit)
    with start_run(
        "plan",
        out,
        write=write,
        writes=(*OUTPUTS, *([dates_file.NAME, dates_file.EARLIER] if week else ())),
        seed=seed,
        overwrite=overwrite,
        resume=resume,
        deadline=deadline,
        progress=progress,
    ) as run:
        with kept_notes() as notes:
            stated = load_config(config, overrides)
            monday = None if week is None else week_asked(week, stated)
            previous = plan_before(previous, monday) if monday else previous
        case = case_of(stated, previous, notes, monday)
        if run.folder and not (overwrite or resume):
            caps = ["caps.csv"] if case.problem.cap_kinds else []
            refuse_to_replace(run.folder, [*zone_files(case.areas), *caps])
        run.record_inputs(*case.inputs)
        old = before = None
        crew: Roster = {}
        if previous is not None:
            old = read_given(previous, case, run, "Those zones must change", "previous")
            if monday:
                planned = dated_schedule(previous, old, stated.dates).planned
                if before := planned.get(last := monday - dt.timedelta(weeks=1)):
                    # That week keeps its vehicles with its windows.
                    crew = {**old.roster, **dated_rosters(stated, previous).get(last, {})}
        request = Request(
            seed, jobs, deadline, progress, old, max_changes, exact, cluster, before, crew
        )
        if run.folder is None:
            case = with_zones_chosen(case, request)
            return write_plan(run, case, request, *search(case, request))
        identity = plan_identity(run, case, request)
        earlier = earlier_work(run.folder, identity, overwrite) if resume else None
        if isinstance(earlier, Run):
            return earlier
        save = partial(write_checkpoint, run.folder / CHECKPOINT, identity)
        try:
            case = with_zones_chosen(case, request, earlier)
            result = write_plan(run, case, request, *search(case, request, earlier, save))
        except KeyboardInterrupt:
            if holds_finished_run(run.folder):
                leave_resumable(run.folder, identity)
            raise
        (run.folder / CHECKPOINT).unlink(missing_ok=True)
        return result


def _check_flags(
    previous: TableLike | Run | None, max_changes: int | None, exact: bool, lacks_folder: bool
) -> None:
    if max_changes is not None and previous is None:
        raise InputError("--max-changes counts changes to a schedule. Name it with --from.")
    if max_changes is not None and max_changes < 0:
        raise InputError(f"--max-changes is {max_changes}. Give 0 or more.")
    if exact and previous is not None:
        raise InputError("--exact always plans from nothing. Leave out either it or --from.")
    if lacks_folder:
        raise InputError("--resume goes on in a run's folder. Name it with --out.")

"""Make the zone schedule."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from planner.files.config import ConfigLike
from planner.files.schedules.schedule_file import schedule_csv
from planner.files.storage.checkpoint import write_checkpoint
from planner.files.storage.run_folder import CHECKPOINT
from planner.files.tables import TableLike
from planner.model.control import Deadline, Progress, no_progress
from planner.model.errors import InputError
from planner.model.schedule import Schedule
from planner.model.search import Outcome, SearchState
from planner.parallel.cluster import open_workers
from planner.problems.case import Case, load_case
from planner.runs import figures
from planner.runs.earlier import schedule_source
from planner.runs.given_schedule import read_given
from planner.runs.result import Run
from planner.runs.resume import digest, earlier_work
from planner.runs.run import OpenRun, PathLike, check_effort, start_run
from planner.runs.schedule_report import report_page, solving_deadline
from planner.schedule import saa

OUTPUTS = ("schedule.csv", "config.yaml", "report.html")


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a plan, and `run` holds the best schedule so far."""

    def __init__(self, run: Run) -> None:
        super().__init__()
        self.run = run


@dataclass(frozen=True)
class Request:
    """What is asked of a plan, beside its config."""

    seed: int
    jobs: int | None
    deadline: Deadline
    progress: Progress
    previous: Schedule | None = None
    max_changes: int | None = None
    exact: bool = False
    cluster: str | None = None


def plan_schedule(
    config: ConfigLike,
    *,
    previous: TableLike | Run | None = None,
    max_changes: int | None = None,
    resume: bool = False,
    exact: bool = False,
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
    """
    check_effort(jobs, time_limit)
    _check_flags(previous, max_changes, exact, resume and write and out is None)
    deadline = Deadline(time_limit)
    with start_run(
        "plan",
        out,
        write=write,
        writes=OUTPUTS,
        seed=seed,
        overwrite=overwrite,
        resume=resume,
        deadline=deadline,
        progress=progress,
    ) as run:
        case = load_case(config, overrides)
        run.record_inputs(*case.inputs)
        old = None
        if previous is not None:
            old = read_given(
                schedule_source(previous, "previous"), case, run, "Those zones must change"
            )
        request = Request(seed, jobs, deadline, progress, old, max_changes, exact, cluster)
        if run.folder is None:
            return write_plan(run, case, request, search(case, request))
        earlier = None
        if resume:
            earlier = earlier_work(run.folder, _identity(run, case, request), overwrite)
        if isinstance(earlier, Run):
            return earlier
        save = partial(write_checkpoint, run.folder / CHECKPOINT, _identity(run, case, request))
        result = write_plan(run, case, request, search(case, request, earlier, save))
        (run.folder / CHECKPOINT).unlink(missing_ok=True)
        return result


def search(
    case: Case,
    request: Request,
    state: SearchState | None = None,
    save: Callable[[SearchState], None] = lambda state: None,
) -> Outcome:
    deadline = solving_deadline(case, request.deadline)
    with open_workers(request.jobs, request.cluster, deadline) as workers:
        shared: dict[str, Any] = {
            "seed": request.seed,
            "workers": workers,
            "deadline": deadline,
            "progress": request.progress,
        }
        if request.exact:
            from planner.schedule.exact.solve import solve

            return solve(case.problem, case.settings, **shared)
        return saa.solve(
            case.problem,
            case.settings,
            previous=request.previous,
            max_changes=request.max_changes,
            state=state,
            on_state=save,
            **shared,
        )


def write_plan(run: OpenRun, case: Case, request: Request, outcome: Outcome) -> Run:
    """Write the outputs. Raises `Interrupted` after writing them if the plan was stopped."""
    files = {"schedule.csv": schedule_csv(outcome.schedule), "config.yaml": case.yaml}
    own = case.config.file
    if run.folder and own and (run.folder / "config.yaml").resolve() == own.resolve():
        del files["config.yaml"]  # The user's own, with its comments.
    if not outcome.partial:
        figures.warn_of_doubts(outcome.evaluation)
        with suppress(KeyboardInterrupt):
            files["report.html"] = report_page(run, case, outcome, previous=request.previous)
    stopped = "report.html" not in files
    if stopped:
        outcome = Outcome(outcome.schedule, None, trace=outcome.trace, partial=True)
        with suppress(TimeoutError):
            files["report.html"] = report_page(run, case, outcome, previous=request.previous)
    summary = {
        "partial": stopped,
        **figures.weekly_figures(outcome.evaluation),
        **figures.search_figures(outcome),
        "replan": request.previous and figures.replan_figures(outcome, request.previous),
        "time_limited": request.deadline.limited,
        **figures.case_facts(case),
        "identity": _identity(run, case, request),
    }
    result = run.finish(files, summary)
    if stopped:
        raise Interrupted(result)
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


def _identity(run: OpenRun, case: Case, request: Request) -> dict[str, Any]:
    # The config counts as resolved, so that a new comment in it does not prevent a resume.
    return {
        "config": digest([case.yaml]),
        "data": digest(map(run.hash_of, case.tables)),
        "previous": request.previous and digest([schedule_csv(request.previous)]),
        "seed": request.seed,
        "max_changes": request.max_changes,
        "exact": request.exact,
    }

"""`plan` and `demo` search for a schedule and write its outputs through these functions."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from planner.io.runs.result import Run
from planner.io.runs.run import OpenRun
from planner.io.schedules.caps_file import NAME as CAPS_FILE
from planner.io.schedules.caps_file import caps_csv
from planner.io.schedules.schedule_file import schedule_csv
from planner.io.schedules.zone_files import zone_files
from planner.jobs.week import summary as figures
from planner.jobs.week.problem.case import Case, with_zone_count
from planner.jobs.week.report import report_files, solving_deadline
from planner.jobs.week.resume import digest
from planner.jobs.week.zone_count import best_zone_count
from planner.model.control import Deadline, Progress
from planner.model.schedule import Schedule
from planner.model.search import Outcome, SearchState
from planner.solvers.demand.zone_names import respelt, respelt_state
from planner.solvers.engine.draws import stream
from planner.solvers.engine.parallel.cluster import open_workers
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule import saa
from planner.solvers.schedule.behaviours import behaviours, seconds_needed
from planner.solvers.schedule.caps.loosening import loosening, loosening_seconds
from planner.solvers.schedule.recourse.weeks import Trial
from planner.solvers.schedule.search.pacing import measure_start

OUTPUTS = ("schedule.csv", "config.yaml", "report.html")
_LOOSENING_SHARE = 0.08
_SCORING_SHARE = 0.22
"""At least this share of a time limit is left for scoring a large town."""


class Unfinished(KeyboardInterrupt):
    """Ctrl-C stopped a plan, and `run` holds the best schedule so far."""

    def __init__(self, run: Run) -> None:
        super().__init__()
        self.run = run


class Interrupted(Unfinished):
    """The stopped plan has also been written to its folder."""


@dataclass(frozen=True)
class Request:
    seed: int
    jobs: int | None
    deadline: Deadline
    progress: Progress
    previous: Schedule | None = None
    max_changes: int | None = None
    exact: bool = False
    cluster: str | None = None


def with_zones_chosen(case: Case, request: Request, state: SearchState | None = None) -> Case:
    """Choose the number of zones under `auto`. A resumed search keeps the one it began with."""
    if case.unzoned is not None and state is not None:
        counts = case.zone_counts
        return with_zone_count(case, min(n for n in counts if n >= len(state.best.windows)))
    workers = Workers(request.jobs)
    return best_zone_count(case, request.seed, workers, request.deadline, request.progress)


def search(
    case: Case,
    request: Request,
    state: SearchState | None = None,
    save: Callable[[SearchState], None] = lambda state: None,
) -> Outcome:
    problem, deadline = case.problem, solving_deadline(case, request.deadline)
    with open_workers(request.jobs, request.cluster, deadline) as workers:
        shared: dict[str, Any] = {"seed": request.seed, "workers": workers}
        measure_start(problem, case.settings, request.seed, workers, deadline)
        deadline = deadline.afresh()
        solving: dict[str, Any] = shared | {"deadline": deadline, "progress": request.progress}
        if deadline.limited:
            kept = seconds_needed(problem, workers, deadline)
            if problem.cap_kinds:
                kept += loosening_seconds(problem, workers, _LOOSENING_SHARE * deadline.remaining)
            solving["deadline"] = deadline.less(kept)
        if request.exact:
            from planner.solvers.schedule.exact.solve import solve

            outcome = solve(case.problem, case.settings, **solving)
        else:
            outcome = saa.solve(
                case.problem,
                case.settings,
                previous=request.previous,
                max_changes=request.max_changes,
                state=state and respelt_state(state, [zone.name for zone in problem.zones]),
                on_state=save,
                **solving,
            )
        if outcome.evaluation is None:
            return outcome
        found = figures.with_enough_limit(outcome.evaluation, _SCORING_SHARE, request.deadline)
        outcome = replace(outcome, evaluation=found)
        try:
            scored, schedule = (found, case.settings), outcome.schedule
            part = deadline.share(0.3 if schedule.caps else 1)
            others = behaviours(problem, schedule, *scored, deadline=part, **shared)
            trial = Trial.of(problem, schedule, stream(request.seed, "evaluation"))
            looser = loosening(trial, *scored, workers, deadline)
            return replace(outcome, behaviours=others, loosening=looser)
        except KeyboardInterrupt:
            return replace(outcome, evaluation=None, partial=True)


def write_plan(run: OpenRun, case: Case, request: Request, outcome: Outcome) -> Run:
    """Write the outputs, and then raise `Unfinished` if the plan was stopped."""
    files = {"schedule.csv": schedule_csv(outcome.schedule), "config.yaml": case.yaml}
    files |= zone_files(case.areas)
    if outcome.schedule.caps:
        files[CAPS_FILE] = caps_csv(outcome.schedule.caps)
    own = case.config.file
    if run.folder and own and (run.folder / "config.yaml").resolve() == own.resolve():
        del files["config.yaml"]  # The user's own, with its comments.
    stopped = True
    if not outcome.partial:
        figures.warn_of_doubts(outcome.evaluation)
        figures.warn_of_behaviours(outcome.behaviours)
        with suppress(KeyboardInterrupt):
            files |= report_files(run, case, outcome, request.deadline, previous=request.previous)
            stopped = False
    if stopped:
        outcome = Outcome(outcome.schedule, None, trace=outcome.trace, partial=True)
        with suppress(TimeoutError):
            files |= report_files(run, case, outcome, request.deadline, previous=request.previous)
    summary = {
        "partial": stopped,
        **figures.weekly_figures(outcome.evaluation),
        **figures.search_figures(outcome),
        **figures.cap_figures(outcome),
        "replan": request.previous and figures.replan_figures(outcome, request.previous),
        "time_limited": request.deadline.limited,
        **figures.case_facts(case),
        "identity": plan_identity(run, case, request),
    }
    result = run.finish(files, summary)
    if stopped:
        raise Interrupted(result) if result.folder else Unfinished(result)
    return result


def plan_identity(run: OpenRun, case: Case, request: Request) -> dict[str, Any]:
    # The config counts as resolved, so that a new comment in it does not prevent a resume.
    short = case.history.short_zones if case.history else ()
    return {
        "config": digest([case.secret_yaml]),
        "data": digest(map(run.hash_of, case.tables)),
        "previous": request.previous and digest([schedule_csv(respelt(request.previous, short))]),
        "seed": request.seed,
        "max_changes": request.max_changes,
        "exact": request.exact,
    }

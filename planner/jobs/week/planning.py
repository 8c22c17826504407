"""`plan` and `demo` search for a schedule and write its outputs through these functions."""

import datetime as dt
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from planner.io.runs.result import Run
from planner.io.runs.run import OpenRun
from planner.io.schedules import dates_file, roster_file
from planner.io.schedules.caps_file import NAME as CAPS_FILE
from planner.io.schedules.caps_file import caps_csv
from planner.io.schedules.schedule_file import schedule_csv
from planner.io.schedules.zone_files import zone_files
from planner.jobs.week import summary as figures
from planner.jobs.week.dated import DatedWeek, is_special, plan_week
from planner.jobs.week.problem.case import Case, with_zone_count
from planner.jobs.week.report import report_files, solving_deadline
from planner.jobs.week.resume import digest
from planner.jobs.week.roster import roster_rows
from planner.jobs.week.zone_count import best_zone_count
from planner.model.control import Deadline, Progress, part_of
from planner.model.fleet import Roster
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
from planner.solvers.schedule.roster.margins import report_margins
from planner.solvers.schedule.roster.parameters import ROSTER
from planner.solvers.schedule.search.pacing import measure_start

OUTPUTS = ("schedule.csv", "roster.csv", "config.yaml", "report.html")
_LOOSENING_SHARE = 0.08
_STANDING_SHARE = 0.6
"""The standing schedule gets this share of the time, where the dated week needs the rest."""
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
    week_before: Schedule | None = None
    """The previous plan offers this in the week before the one that is planned."""
    roster_before: Roster = field(default_factory=dict)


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
) -> tuple[Outcome, DatedWeek | None]:
    """Plan the standing schedule, and then the dated week if there is one."""
    deadline, progress = solving_deadline(case, request.deadline), request.progress
    with open_workers(request.jobs, request.cluster, deadline) as workers:
        measure_start(case.problem, case.settings, request.seed, workers, deadline)
        deadline, share = deadline.afresh(), _STANDING_SHARE if is_special(case) else 1.0
        first = replace(request, progress=part_of(progress, 0, share))
        outcome = _standing(case, first, workers, deadline.share(share), state, save)
        if case.week is None or outcome.partial:
            return outcome, None
        with suppress(KeyboardInterrupt):
            week = plan_week(
                case, outcome, seed=request.seed, workers=workers, deadline=deadline.afresh(),
                progress=part_of(progress, share, 1),
            )  # fmt: skip
            if week.special and (found := week.outcome.evaluation):
                found = figures.with_enough_limit(
                    found, _SCORING_SHARE * (1 - share), request.deadline
                )
                week = replace(week, outcome=replace(week.outcome, evaluation=found))
            if not week.outcome.partial:
                return outcome, week
        return replace(outcome, evaluation=None, partial=True), None


def _standing(
    case: Case,
    request: Request,
    workers: Workers,
    deadline: Deadline,
    state: SearchState | None,
    save: Callable[[SearchState], None],
) -> Outcome:
    problem = case.problem
    shared: dict[str, Any] = {"seed": request.seed, "workers": workers}
    solving: dict[str, Any] = shared | {"deadline": deadline, "progress": request.progress}
    if deadline.limited:
        kept = (
            seconds_needed(problem, workers, deadline) + ROSTER.margins_share * deadline.remaining
        )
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
        trial = Trial.of(problem, schedule, stream(request.seed, "evaluation"))
        margins = report_margins(
            trial, *scored, workers, deadline.share(0.3 if schedule.caps else 0.5)
        )
        part = deadline.share(0.3 if schedule.caps else 1)
        others = behaviours(trial.problem, schedule, *scored, deadline=part, **shared)
        looser = loosening(trial, *scored, workers, deadline)
        return replace(outcome, behaviours=others, loosening=looser, margins=margins)
    except KeyboardInterrupt:
        return replace(outcome, evaluation=None, partial=True)


def write_plan(
    run: OpenRun, case: Case, request: Request, outcome: Outcome, week: DatedWeek | None
) -> Run:
    """Write the outputs, and then raise `Unfinished` if the plan was stopped."""
    case = case.with_roster(outcome.schedule.roster)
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
        figures.warn_of_doubts(week.outcome.evaluation if week and week.special else None)
        figures.warn_of_behaviours(outcome.behaviours)
        with suppress(KeyboardInterrupt):
            files |= report_files(
                run, case, outcome, request.deadline, previous=request.previous, week=week
            )
            stopped = False
    if stopped:
        outcome, week = Outcome(outcome.schedule, None, trace=outcome.trace, partial=True), None
        with suppress(TimeoutError):
            files |= report_files(run, case, outcome, request.deadline, previous=request.previous)
    if week:
        files[dates_file.NAME] = dates_file.dates_csv(week.monday, week.outcome.schedule)
    if week and (before := request.week_before):
        still = {z: own for z, own in before.windows.items() if z in outcome.schedule.windows}
        monday = week.monday - dt.timedelta(weeks=1)
        files[dates_file.EARLIER] = dates_file.dates_csv(monday, replace(before, windows=still))
    if week and (week.own_roster or request.roster_before):
        rosters = {
            week.monday - dt.timedelta(weeks=1): request.roster_before,
            week.monday: week.own_roster,
        }
        files[roster_file.DATED] = roster_file.dated_roster_csv(rosters)
    roster = [row.cells for row in roster_rows(case.problem, outcome)]
    files[roster_file.NAME] = roster_file.roster_csv(roster)
    special = week is not None and week.special
    summary = {
        "partial": stopped,
        **figures.weekly_figures((week.outcome if week else outcome).evaluation),
        "week": week and week.facts,
        "standing": figures.weekly_figures(outcome.evaluation) if special else None,
        **figures.search_figures(outcome),
        **figures.cap_figures(outcome),
        "roster": roster,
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
        "previous": request.previous
        and digest(
            [
                schedule_csv(respelt(request.previous, short)),
                *map(str, request.previous.roster.items()),
            ]
        ),
        "seed": request.seed,
        "max_changes": request.max_changes,
        "exact": request.exact,
        "week": case.week and str(case.week),
    }

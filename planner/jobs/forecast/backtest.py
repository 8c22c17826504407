"""Run the weekly job over past weeks, each time with only what was known then."""

import datetime as dt
import logging
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from planner.io.config.load import ConfigLike, config_yaml, load_config
from planner.io.config.schema import Config
from planner.io.history.reading import configured_history, configured_table
from planner.io.history.weeks import History
from planner.io.notes import kept_notes
from planner.io.runs.checkpoint import Identity, write_checkpoint
from planner.io.runs.result import PathLike, Run
from planner.io.runs.run import OpenRun, check_effort, start_run
from planner.io.runs.run_folder import CHECKPOINT
from planner.io.schedules.schedule_file import schedule_csv
from planner.io.tables.source import TableLike
from planner.io.tables.writer import csv_text
from planner.jobs.forecast.forecast import check_weeks
from planner.jobs.forecast.pages import backtest_page
from planner.jobs.forecast.past_week import Rerun, rerun_week
from planner.jobs.forecast.totals import totals
from planner.jobs.week.dated import week_days
from planner.jobs.week.given import read_given
from planner.jobs.week.problem.case import Case, case_of
from planner.jobs.week.resume import digest, earlier_work
from planner.jobs.week.scoring import with_fitted_roster
from planner.model.calendar import monday_of
from planner.model.control import Deadline, Progress, no_progress
from planner.model.cut_short import warn_cut_short
from planner.model.errors import InputError
from planner.model.listing import some
from planner.model.schedule import Schedule
from planner.model.search import SearchState
from planner.solvers.demand.weeks import as_date
from planner.solvers.engine.parallel.cluster import open_workers
from planner.solvers.schedule.search.pacing import measure_start

log = logging.getLogger("planner")
_WRITING_SECONDS = 1.5


def backtest_plans(
    config: ConfigLike,
    *,
    weeks: int = 12,
    previous: TableLike | Run | None = None,
    max_changes: int | None = None,
    resume: bool = False,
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
    """Plan each of the last so many whole weeks from the plan before, and write backtest.csv.

    `previous` is the timetable that was in use. The first week starts from it, and it is also
    scored unchanged on every week. At most `max_changes` zones change in a week.
    """
    check_effort(jobs, time_limit)
    check_weeks(weeks)
    if max_changes is not None and max_changes < 0:
        raise InputError(f"--max-changes is {max_changes}. Give 0 or more.")
    if resume and write and out is None:
        raise InputError("--resume goes on in a run's folder. Name it with --out.")
    deadline = Deadline(time_limit).less(_WRITING_SECONDS).share(0.98)
    with start_run(
        "backtest",
        out,
        write=write,
        writes=("backtest.csv", "report.html"),
        seed=seed,
        overwrite=overwrite,
        resume=resume,
        deadline=deadline,
        progress=progress,
    ) as run:
        with kept_notes() as notes:
            stated = _as_it_was(load_config(config, overrides))
            zoning, settings = stated.demand.zoning, stated.order_settings
            table = configured_table(settings, needs_zone=not (zoning and zoning.by_place))
            everything = configured_history(settings, table)
            mondays = _last_weeks(stated, everything, weeks)
        with kept_notes(silent=True):  # Each week would repeat what the whole history has said.
            first = case_of(stated, previous, week=mondays[0], table=table)
        run.record_inputs(*first.inputs)
        old = None
        if previous is not None:
            old = read_given(previous, first, run, "It is mended", "previous")
        identity = _identity(run, first, old, max_changes, mondays)
        state = earlier_work(run.folder, identity, overwrite) if resume and run.folder else None
        if isinstance(state, Run):
            return state
        rows: list[dict[str, Any]] = list((state.scoring or {})["rows"]) if state else []
        with open_workers(jobs, cluster, deadline) as workers:
            measure_start(first.problem, first.settings, seed, workers, deadline)
            old = old and with_fitted_roster(first, old, seed, workers, deadline.share(0.05))
            standing = state.best if state else old
            rerun = Rerun(everything, old, max_changes, seed, workers)
            for monday in mondays[len(rows) :]:
                if rows and deadline.passed:
                    break
                progress("Planning each week", len(rows) / len(mondays))
                with kept_notes(silent=True):
                    case = case_of(stated, first.areas, week=monday, table=table)
                    share = deadline.share(1 / (len(mondays) - len(rows)))
                    row, standing = rerun_week(rerun, case, standing, share)
                rows.append(row)
                _save(run.folder, identity, rows, len(mondays), standing)
        _warn_of_gaps(rows, len(mondays))
        found, geographic = totals(rows), stated.home.geographic
        notes = list(dict.fromkeys((*notes, *run.warnings)))
        files = {
            "backtest.csv": csv_text({key: [_cell(row[key]) for row in rows] for key in rows[0]}),
            "report.html": backtest_page(rows, found, geographic, notes),
        }
        partial = len(rows) < len(mondays)
        summary = {"partial": partial, **found, "weeks": rows, "time_limited": deadline.limited}
        result = run.finish(files, summary | {"config": config_yaml(stated), "identity": identity})
        if run.folder and not partial:
            (run.folder / CHECKPOINT).unlink(missing_ok=True)
        return result


def _as_it_was(config: Config) -> Config:
    """Real weeks have their real volume, and each week sets its own end to the history."""
    block = config.demand
    if block.grid:
        raise InputError(f"{config.path}: demand.grid has no past weeks. Give demand.orders.")
    unused = [key for key in ("until", "scale", "weekly") if getattr(block, key)]
    if unused:
        keys = " and ".join(f"demand.{key}" for key in unused)
        log.warning(f"A backtest takes the last weeks as they really were, so it ignores {keys}.")
    return config.model_copy(update={"demand": block.model_copy(update=dict.fromkeys(unused))})


def _last_weeks(config: Config, history: History, count: int) -> list[dt.date]:
    mondays = [monday_of(as_date(day)) for day in history.starts]
    if count >= len(mondays):
        cure = f"Give {len(mondays) - 1} or fewer" if len(mondays) > 1 else "Add earlier orders"
        raise InputError(
            f"--weeks is {count}, but the history has only {len(mondays)} whole week(s), and the "
            f"first is needed to learn from. {cure}."
        )
    closed = [monday for monday in mondays[-count:] if not week_days(config, monday).open_days]
    if len(closed) == count:
        raise InputError(f"{config.path}: calendar: all of those weeks are closed. Raise --weeks.")
    if closed:
        log.warning(f"Every day is closed in the week(s) of {some(closed)}, which are left out.")
    return [monday for monday in mondays[-count:] if monday not in closed]


def _identity(
    run: OpenRun, case: Case, old: Schedule | None, max_changes: int | None, mondays: list[dt.date]
) -> Identity:
    return {
        "config": digest([case.secret_yaml]),
        "data": digest(map(run.hash_of, case.tables)),
        "previous": old and digest([schedule_csv(old)]),
        "seed": run.seed,
        "max_changes": max_changes,
        "week": f"{mondays[0]} to {mondays[-1]}",
    }


def _save(
    folder: Path | None, identity: Identity, rows: list[dict[str, Any]], weeks: int, last: Schedule
) -> None:
    """A week is one step of the checkpoint, whose scoring is the rows so far."""
    if folder:
        state = SearchState(len(rows), len(rows) / weeks, (), replace(last, caps=()))
        write_checkpoint(folder / CHECKPOINT, identity, replace(state, scoring={"rows": rows}))


def _warn_of_gaps(rows: list[dict[str, Any]], weeks: int) -> None:
    if len(rows) < weeks:
        cure = "Go on with --resume, or raise --time-limit."
        warn_cut_short("weeks", f"The time limit ended after {len(rows)} of {weeks} weeks. {cure}")
    if blank := sum(row["cost"] is None or row["stated_cost"] is None for row in rows):
        cure = "Raise --time-limit, or lower --weeks."
        warn_cut_short("scoring", f"{blank} week(s) had no time to be routed well. {cure}")
    if strangers := sum(row["new_zone_orders"] for row in rows):
        log.warning(
            f"{strangers:,} order(s) came from zones that had none before. No plan could offer "
            "them a window, so they are in no cost."
        )


def _cell(value: object) -> object:
    return round(value, 2) if isinstance(value, float) else value

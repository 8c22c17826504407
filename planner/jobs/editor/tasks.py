"""Improving and saving take a while, so they run in the background, one at a time."""

import logging
import threading
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, count
from pathlib import Path
from typing import Any

from planner.io.runs.run import start_run
from planner.jobs.editor.editor import Editor
from planner.jobs.editor.timetable import faults, schedule_fields
from planner.jobs.export.export import export_schedule
from planner.jobs.week.planning import OUTPUTS, Request, write_plan
from planner.model.control import Deadline, no_progress
from planner.model.errors import FieldError, PlannerError
from planner.model.listing import some
from planner.model.schedule import Schedule
from planner.model.search import Outcome
from planner.model.stopping import TASK_THREAD, Stopped, new_flag, stopped_by
from planner.solvers.schedule.caps.solve import with_new_caps
from planner.solvers.schedule.editing import improvements

log = logging.getLogger("planner")

_SEARCH_PRICES, _CAPS_PRICES, _SCORING_PRICES = 4, 2, 2
"""These stages take as long as so many routed prices."""


class Tasks:
    """`status` is replaced whole, so that a reader never sees half of a change."""

    def __init__(self, editor: Editor) -> None:
        self._editor, self._flag, self._lock = editor, new_flag(), threading.Lock()
        self.status: dict[str, Any] = {"number": 0, "running": False}
        self.saved: dict[str, Path] = {}
        """Each address from which a saved file is downloaded maps to that file."""

    def improve(self, schedule: Schedule, locked: Collection[str], most: int) -> dict[str, Any]:
        editor = self._editor
        hours = {day.name: day for day in editor.problem.days if day.vehicles}
        for zone in locked:
            for window in schedule.windows.get(zone, ()):
                day = hours.get(window.day)
                if not (day and day.opens <= window.start and window.end <= day.closes):
                    fault = (
                        f"zone {zone} has {window}, when no vehicle works. Move it, or unlock it."
                    )
                    raise FieldError("locked", fault)

        def search() -> None:
            for done, best in improvements(
                editor.problem, schedule, locked, most, editor.case.settings,
                seed=editor.seed + self.status["number"], workers=editor.workers,
                deadline=Deadline(_SEARCH_PRICES * editor.seconds),
            ):  # fmt: skip
                free = {z: own for z, own in best.windows.items() if z not in locked}
                whole = replace(schedule, windows={**schedule.windows, **free})
                self._tell(done=done, windows=schedule_fields(whole))

        return self._start("improve", search)

    def save(self, schedule: Schedule) -> dict[str, Any]:
        if not schedule.windows:
            raise FieldError("windows", "the timetable is empty. Give a zone a window.")
        for zone, own in schedule.windows.items():
            for one, other in (pair for pair in combinations(own, 2) if pair[0].overlaps(pair[1])):
                raise FieldError(
                    "windows", f"zone {zone} has {one} and {other}, which overlap. Move one."
                )
        return self._start("save", lambda: self._save(schedule))

    def stop(self) -> None:
        """A search then ends with the best that it has. A save always finishes."""
        if self.status.get("kind") == "improve":
            self._flag[0] = 1

    def _save(self, schedule: Schedule) -> None:
        editor = self._editor
        problem, seed, workers = editor.problem, editor.seed, editor.workers
        folder = next(f for n in count(1) if not (f := editor.out / f"edited-{n}").exists())
        with start_run("edit", folder, writes=OUTPUTS, seed=seed) as run:
            run.inputs |= editor.inputs
            if broken := [each for own in faults(problem, schedule).values() for each in own]:
                log.warning(f"The schedule breaks the config's rules: {some(broken, '; ')}.")
            if problem.cap_kinds:
                seconds = _CAPS_PRICES * editor.seconds
                schedule = with_new_caps(problem, schedule, seed, workers, seconds)
            self._tell(done=0.4)
            now, before = editor.score([schedule, editor.base], _SCORING_PRICES * editor.seconds)
            self._tell(done=0.8)
            whole = {zone.name: () for zone in problem.zones} | dict(schedule.windows)
            outcome = Outcome(replace(schedule, windows=whole), now, previous=before)
            request = Request(seed, workers.count, Deadline(), no_progress, editor.base)
            write_plan(run, editor.case, request, outcome, None)
        files = [folder / "report.html", folder / "schedule.csv"]
        files += [folder / "caps.csv"] * bool(schedule.caps)
        files += export_schedule(folder).values()
        links = {f"saved/{folder.name}/{file.name}": file for file in files}
        self.saved |= links
        self._tell(folder=str(folder), files=list(links))

    def _start(self, kind: str, work: Callable[[], None]) -> dict[str, Any]:
        def run() -> None:
            try:
                with suppress(Stopped), stopped_by(self._flag):
                    work()
            except (PlannerError, OSError) as error:
                self._tell(error=str(error))
            except Exception:
                self._tell(error="This failed, through a fault in slot-planner. See the terminal.")
                raise
            finally:
                self._tell(running=False)

        with self._lock:
            if self.status["running"]:
                raise PlannerError("A search or a save is under way. Wait for it to end.")
            self._editor.stop_pricing()
            number, self._flag = self.status["number"] + 1, new_flag()
            self.status = started = {"number": number, "kind": kind, "running": True, "done": 0.0}
        threading.Thread(target=run, name=TASK_THREAD, daemon=True).start()
        return started

    def _tell(self, **news: object) -> None:
        self.status = self.status | news

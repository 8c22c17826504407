"""An editor holds the schedule that it began from, and prices other timetables against it."""

import math
import threading
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from planner.io.config.load import ConfigLike
from planner.io.runs.run import check_effort, start_run
from planner.io.schedules.caps_file import read_caps
from planner.jobs.editor.timetable import faults, in_order, window_fields
from planner.jobs.week.given import caps_to_score, read_given
from planner.jobs.week.page.day_load import day_loads
from planner.jobs.week.page.doubts import plain_doubts
from planner.jobs.week.problem.case import Case, load_case
from planner.jobs.week.scoring import with_fitted_roster
from planner.model.arrays import Ints
from planner.model.control import Deadline, no_progress
from planner.model.errors import FieldError, InputError, PlannerError
from planner.model.evaluation import Evaluation
from planner.model.problem import Problem
from planner.model.schedule import Schedule, Window
from planner.model.stopping import new_flag, raise_if_stopped, stopped_by
from planner.solvers.engine.draws import stream
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.editing import Estimator
from planner.solvers.schedule.recourse.evaluation import score_trials
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.recourse.weeks import Trial, load_kernels
from planner.solvers.schedule.rules.zones import broken_rules

_SECONDS_AN_ORDER = 0.022
_LEAST_SECONDS, _MOST_SECONDS = 2.0, 30.0
"""A routed price takes so long for each order of a mean day, within these bounds."""


@dataclass(eq=False)
class Editor:
    """The case's problem has the base's roster, which every edit keeps."""

    case: Case
    base: Schedule
    source: Path
    out: Path
    seed: int
    workers: Workers
    inputs: dict[str, str | None]
    notes: list[str]
    _pricing: Ints = field(default_factory=new_flag)
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def __post_init__(self) -> None:
        self.problem: Problem = self.case.problem.with_roster(self.base.roster)
        orders = prepared(self.problem).orders_a_day
        self.seconds = min(max(_SECONDS_AN_ORDER * orders, _LEAST_SECONDS), _MOST_SECONDS)
        self._estimator = Estimator(self.problem, self.base, self.seed, self.workers, self.seconds)
        load_kernels(self._trial(self.base))

    def estimate(self, schedule: Schedule) -> dict[str, Any]:
        plan = self._estimator.plan(schedule)
        return {
            "cost_change": self._estimator.change(plan),
            "orders": self._estimator.day_orders(plan).tolist(),
            "faults": faults(self.problem, schedule),
        }

    def options(self, schedule: Schedule, name: str, moving: Window | None) -> list[dict[str, Any]]:
        """Estimate each other window that the zone could have, in place of `moving` or as well."""
        zone = next((zone for zone in self.problem.zones if zone.name == name), None)
        if zone is None:
            raise FieldError("zone", f"zone {name[:60]!r} has no orders, so it has no price.")
        own, plan = schedule.windows.get(name, ()), self._estimator.plan(schedule)
        others = [window for window in own if window != moving]
        week = min((moving or own[0]).week if own else 1, zone.every)
        now, found = self._estimator.change(plan), []
        for candidate in zone.candidates:
            window = replace(candidate, week=week, every=zone.every)
            if not any(window.overlaps(other) for other in others):
                windows = in_order([*others, window])
                change = self._estimator.change(self._estimator.with_windows(plan, zone, windows))
                rules = [rule for rule, _ in broken_rules(zone, windows)]
                found.append(
                    {"window": window_fields(name, window), "change": change - now, "rules": rules}
                )
        return found

    def price(self, schedule: Schedule) -> dict[str, Any]:
        """Route both timetables on the same weeks. A later call makes this one raise Stopped.

        A moved window has no cap yet, so both sides keep only the caps on whole days.
        """
        caps = tuple(cap for cap in self.base.caps if cap.zone is None)
        with stopped_by(self.stop_pricing()):
            sides = [replace(each, caps=caps) for each in (self.base, schedule)]
            before, now = self.score(sides, self.seconds)
        return {
            "cost_change": asdict(now.excess_over(before)),
            "unserved_change": asdict(now.excess_over(before, "lost")),
            "violations": [each for own in faults(self.problem, schedule).values() for each in own],
            "cost": now.mean("cost"),
            "weeks": now.weeks,
            "doubts": plain_doubts(now) if now.effort.withheld or now.vague else [],
            "days": [asdict(day) for day in day_loads(self.problem, now)],
        }

    def stop_pricing(self) -> Ints:
        """Stop the price that is under way, and give the flag for the next."""
        with self._lock:
            self._pricing[0], self._pricing = 1, new_flag()
            return self._pricing

    def score(self, schedules: list[Schedule], seconds: float) -> list[Evaluation]:
        """Take longer, if that is needed for any figures at all."""
        trials = list(map(self._trial, schedules))
        for longer in (1, 3, 9):
            deadline = Deadline(longer * seconds)
            found = score_trials(trials, self.case.settings, self.workers, deadline, no_progress)
            raise_if_stopped()
            if all(len(each.cost) > 1 for each in found):
                return found
        raise PlannerError("These days take too long to route. Use planner evaluate --against.")

    def _trial(self, schedule: Schedule) -> Trial:
        trial = Trial.of(
            self.problem, replace(schedule, roster={}), stream(self.seed, "evaluation")
        )
        return replace(trial, problem=self.problem)  # The same object is prepared only once.


def open_editor(
    config: ConfigLike,
    schedule: Path,
    out: Path,
    seed: int = 0,
    jobs: int | None = None,
    overrides: Mapping[str, object] | None = None,
) -> Editor:
    check_effort(jobs, None)
    if schedule.is_dir() and out.resolve().is_relative_to(schedule.resolve()):
        raise InputError(f"--out {out} lies in {schedule}, which must not change. Name another.")
    workers = Workers(jobs)
    with start_run("edit", None, write=False, seed=seed) as run:
        case = load_case(config, overrides, schedule)
        run.record_inputs(*case.inputs)
        base = read_given(schedule, case, run, "The editor marks them")
        case = replace(
            case, problem=case.problem.over(math.lcm(base.weeks, case.problem.days.weeks))
        )
        if source := caps_to_score(None, schedule, case):
            base = replace(base, caps=read_caps(source, base))
        base = with_fitted_roster(case, base, seed, workers, Deadline(_LEAST_SECONDS))
    notes = []
    if (schedule / "dates.csv").is_file():
        notes.append(
            "This is the standing timetable. After saving, plan the dated week again with "
            "plan --week --from."
        )
    return Editor(case, base, schedule, out, seed, workers, run.inputs, notes)

"""The steps of a search.

Replications start apart, each on scenarios of its own. After each phase the common sample sends
the better half on. A large town is instead cut into sectors, which workers improve at once.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from planner.draws import stream
from planner.model.arrays import Floats, Records
from planner.model.control import Deadline
from planner.model.problem import Problem
from planner.model.schedule import Schedule
from planner.model.search import SearchSettings, SearchState, TracePoint
from planner.parallel.workers import Workers
from planner.schedule.recourse.plans import to_plan, to_schedule
from planner.schedule.recourse.prepared import prepared
from planner.schedule.recourse.work import WORK_A_SECOND
from planner.schedule.search.parameters import SEARCH
from planner.schedule.search.phases import Phase, confidence_at, lay_out
from planner.schedule.search.race_tasks import Step, race_step
from planner.schedule.search.replanning import ChangeLimit
from planner.schedule.search.replications import (
    advance,
    best_start,
    common_costs,
)
from planner.schedule.search.sectors import sectors
from planner.schedule.search.start import first_plan

_TRACE = 0.002
_TRACE_POINTS = 10


@dataclass
class Search:
    """`work` is the whole search's. Under a time limit it is a forecast, and the clock decides."""

    problem: Problem
    settings: SearchSettings
    seed: int
    workers: Workers
    deadline: Deadline
    work: float
    limit: ChangeLimit | None

    def __post_init__(self) -> None:
        self.phases = lay_out(self.problem, self.settings, self.work, self.limit)
        plan = self.limit.plan if self.limit else first_plan(self.problem, self.seed)
        self.start = to_schedule(self.problem, plan)
        self.first_state = SearchState(0, 0.0, (self.start,) * self.phases[0].tasks, self.start)

    def steps(self, state: SearchState) -> Iterator[SearchState]:
        """Each state that follows. What comes after a state depends on that state alone."""
        while state.done < 1 and not self.deadline.passed:
            phase = next(phase for phase in self.phases if state.done < phase.end)
            step = self._replicate if phase.kind == "replications" else self._refine
            state = step(state, phase.after(state.done), phase)
            yield state

    def _step(self, state: SearchState, done: float, tasks: int, task: int) -> Step:
        seconds, work = None, (done - state.done) * self.work / tasks
        if self.deadline.limited:
            share = (done - state.done) / (1 - state.done)
            seconds = 0.97 * self.deadline.remaining * share / math.ceil(tasks / self.workers.count)
            work = 3 * seconds * WORK_A_SECOND
        seed = stream(self.seed, "step", state.step, task)
        confidence = confidence_at(self.problem, self.work, (state.done + done) / 2)
        return Step(seed, work, seconds, self.settings.cache_mb, self.limit, confidence)

    def _replicate(self, state: SearchState, done: float, phase: Phase) -> SearchState:
        """Advance the replications still in. Selection, at a phase's end, puts the best first."""
        problem, count, fixed = self.problem, phase.tasks, self.settings.scenarios is not None
        plans = [to_plan(problem, schedule) for schedule in state.schedules[:count]]
        steps = [self._step(state, done, len(plans), number) for number in range(len(plans))]
        if state.step == 0 and self.limit is None:
            plans, moves = self.workers.map(best_start, [(problem, step) for step in steps]), 0
        else:
            tasks = [
                (problem, plans[n], s, self.settings, self.seed, n) for n, s in enumerate(steps)
            ]
            results = self.workers.map(advance, tasks)
            plans, moves = [plan for plan, _ in results], sum(raced for _, raced in results)
        order = list(range(len(plans)))
        if done == phase.end and len(plans) > 1:
            order = self.common_costs(plans, SEARCH.selection_share).argsort(kind="stable").tolist()
        # A fixed sample belongs to the replication's number, so there the order must stay.
        kept = tuple(
            to_schedule(problem, plan) for plan in (plans if fixed else [plans[n] for n in order])
        )
        state = replace(state, schedules=kept + state.schedules[count:])
        return self._after(state, done, plans[order[0]], moves)

    def _refine(self, state: SearchState, done: float, phase: Phase) -> SearchState:
        plan, ready = to_plan(self.problem, state.best), prepared(self.problem)
        parts = sectors(ready, phase.tasks, stream(self.seed, "sectors", state.step))
        steps = [
            replace(self._step(state, done, len(parts), number), keep_days=phase.kind == "times")
            for number in range(len(parts))
        ]
        tasks = [(self.problem, plan, step, part) for step, part in zip(steps, parts, strict=True)]
        results, merged = self.workers.map(race_step, tasks), plan.copy()
        for part, (found, _) in zip(parts, results, strict=True):
            merged[part] = found[part]
        if done == phase.end:
            # Sectors were routed alone, so the whole town must confirm what they found.
            rivals = [merged, to_plan(self.problem, state.schedules[0])]
            merged = rivals[self.common_costs(rivals, SEARCH.selection_share / 2).argmin()]
            winner = to_schedule(self.problem, merged)
            state = replace(state, schedules=(winner, *state.schedules[1:]))
        return self._after(state, done, merged, sum(raced for _, raced in results))

    def _after(self, state: SearchState, done: float, best: Records, moves: int) -> SearchState:
        trace = state.trace
        due = not trace or int(done * _TRACE_POINTS) > int(state.done * _TRACE_POINTS)
        if due and not self.deadline.passed:
            trace += (TracePoint(done, float(self.common_costs([best], _TRACE)[0])),)
        schedule = to_schedule(self.problem, best)
        return SearchState(
            state.step + 1, done, state.schedules, schedule, trace, state.moves + moves
        )

    def common_costs(self, plans: list[Records], share: float) -> Floats:
        return common_costs(self.problem, plans, self.seed, share * self.work, self.workers)

    def better_of(self, found: Schedule, start: Schedule) -> Schedule:
        """By the common sample, for a caller who will not score the two."""
        plans = [to_plan(self.problem, schedule) for schedule in (found, start)]
        return (found, start)[self.common_costs(plans, SEARCH.selection_share / 2).argmin()]

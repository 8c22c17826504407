"""The steps of a search.

It chooses among constructed starts, learns a surrogate of a day's cost, and anneals plans on that.
A large town learns on a cheaper copy of itself, and chooses among those plans on its real days.
The best of those go on as replications, each racing moves on scenarios of its own. After each phase
the common sample sends the better half on. `phases` leaves out what the work does not suit.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import cycle, islice
from typing import Any

from planner.draws import stream
from planner.model.arrays import Floats, Records
from planner.model.control import Deadline, OutOfTime
from planner.model.problem import Problem
from planner.model.schedule import Schedule
from planner.model.search import SearchSettings, SearchState, TracePoint
from planner.parallel.workers import Workers, within
from planner.schedule.recourse.pace import work_a_second
from planner.schedule.recourse.plans import to_plan, to_schedule
from planner.schedule.recourse.work import TASK_WORK
from planner.schedule.search.budget import (
    SEARCH_GRACE,
    scenario_work,
    selection_rounds,
    warn_search_cut_short,
)
from planner.schedule.search.common_sample import by_halving, common_costs, halving_size
from planner.schedule.search.learning import learn
from planner.schedule.search.parameters import LEARNING, SEARCH
from planner.schedule.search.phases import Phase, confidence_at, lay_out, learnt_on
from planner.schedule.search.race_tasks import Step
from planner.schedule.search.replanning import ChangeLimit
from planner.schedule.search.replications import advance
from planner.schedule.search.start import construct, first_plan
from planner.schedule.search.warm_up import warm_up
from planner.schedule.surrogate.regression import Surrogate

_TRACE, _MOST_TRACE = 0.002, 0.02
"""Of the work, for one point of the trace."""
_TRACE_POINTS = 10
_FAR_ENOUGH = 0.5
"""A search often has no time for its last steps, which is no cause for a warning."""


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
        warm_up(self.problem, self.workers, racing=self.phases[-1].kind == "replications")
        cutoff = self.deadline.with_grace(SEARCH_GRACE)
        while state.done < 1 and not self.deadline.passed:
            phase = next(phase for phase in self.phases if state.done < phase.end)
            steps = {
                "learning": self._learn,
                "selection": self._select,
                "replications": self._replicate,
            }
            step = steps.get(phase.kind, self._choose_start)
            try:
                state = within(cutoff, partial(step, state, phase.after(state.done), phase))
            except OutOfTime:
                break
            yield state
        if state.done < _FAR_ENOUGH:
            warn_search_cut_short()

    def _step(self, state: SearchState, done: float, tasks: int, task: int) -> Step:
        seconds, work = None, (done - state.done) * self.work / tasks
        if self.deadline.limited:
            share = (done - state.done) / (1 - state.done)
            seconds = 0.97 * self.deadline.remaining * share / math.ceil(tasks / self.workers.count)
            work = 3 * seconds * work_a_second(self.workers) / self.workers.count
        seed = stream(self.seed, "step", state.step, task)
        start = next((phase.start for phase in self.phases if phase.kind == "replications"), 1.0)
        raced = max((state.done + done) / 2 - start, 0) / (1 - start + 1e-9)
        confidence = confidence_at(self.problem, self.work, raced)
        return Step(seed, work, seconds, self.settings.cache_mb, self.limit, confidence)

    def _replicate(self, state: SearchState, done: float, phase: Phase) -> SearchState:
        """Advance the replications still in. Selection, at a phase's end, puts the best first."""
        problem, count, fixed = self.problem, phase.tasks, self.settings.scenarios is not None
        plans = [to_plan(problem, schedule) for schedule in islice(cycle(state.schedules), count)]
        steps = [self._step(state, done, count, number) for number in range(count)]
        tasks = [(problem, plans[n], s, self.settings, self.seed, n) for n, s in enumerate(steps)]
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

    def _choose_start(self, state: SearchState, done: float, phase: Phase) -> SearchState:
        """The best of many constructed plans, or on the best one's days the best hours of each."""
        problem, step = self.problem, self._whole(state, done)
        best = to_plan(problem, state.best)
        days = best if phase.kind == "hours" else None
        count = halving_size(problem, step.work, SEARCH.most_starts)
        tasks = [(problem, stream(step.seed, number), 1.0, days) for number in range(1, count)]
        plans = [best, *self.workers.map(construct, tasks)]
        # Windows of a schedule in use may differ in number, and so cannot be recombined.
        each_day = days is not None and (self.limit is None or problem.per_day == 1)
        [best] = self._halve(plans, 1, step, each_day)
        schedules = (to_schedule(problem, best),) * phase.tasks
        return self._after(replace(state, schedules=schedules), done, best, 0)

    def _learn(self, state: SearchState, done: float, phase: Phase) -> SearchState:
        """One pass. The plan that learning began with is kept last, for the selection."""
        problem, step = self.problem, self._whole(state, done)
        *parents, first = state.schedules
        plans = [to_plan(problem, each) for each in parents or [first]]
        learnt = (done - phase.start) / (phase.end - phase.start)
        surrogate = Surrogate.of(learnt_on(problem, self.work), state.surrogate)
        surrogate, plans, moves = learn(surrogate, plans, step, learnt, self.workers)
        kept = LEARNING.parents if done < phase.end else max(LEARNING.candidates - 1, phase.tasks)
        schedules = (*(to_schedule(problem, plan) for plan in plans[:kept]), first)
        stored = surrogate.stored if done < phase.end else None
        state = replace(state, schedules=schedules, surrogate=stored)
        return self._after(state, done, plans[0], moves)

    def _select(self, state: SearchState, done: float, phase: Phase) -> SearchState:
        """Routing, and not the surrogate, chooses the plans that go on."""
        problem, step, (*learnt, first) = self.problem, self._whole(state, done), state.schedules
        count = max(halving_size(problem, step.work, len(state.schedules)), phase.tasks + 1)
        plans = [to_plan(problem, each) for each in (*learnt[: count - 1], first)]
        plans = self._halve(plans, phase.tasks, step)
        schedules = tuple(to_schedule(problem, plan) for plan in plans)
        return self._after(replace(state, schedules=schedules), done, plans[0], 0)

    def _whole(self, state: SearchState, done: float) -> Step:
        """A step that all the workers share."""
        step, rate = self._step(state, done, 1, 0), work_a_second(self.workers)
        return step if step.seconds is None else replace(step, work=step.seconds * rate)

    def _halve(
        self, plans: list[Records], kept: int, step: Step, each_day: bool = False
    ) -> list[Records]:
        shared: dict[str, Any] = {"workers": self.workers, "deadline": self.deadline}
        return by_halving(
            self.problem, plans, kept, seed=step.seed, work=step.work, each_day=each_day, **shared
        )

    def _after(self, state: SearchState, done: float, best: Records, moves: int) -> SearchState:
        trace = state.trace
        due = not trace or int(done * _TRACE_POINTS) > int(state.done * _TRACE_POINTS)
        if due and self.affords(1, _MOST_TRACE) and not self.deadline.passed:
            trace += (TracePoint(done, float(self.common_costs([best], _TRACE)[0])),)
        schedule = to_schedule(self.problem, best)
        moves += state.moves
        return replace(
            state, step=state.step + 1, done=done, best=schedule, trace=trace, moves=moves
        )

    def affords(self, weeks: int, share: float) -> bool:
        """Whether that share of the work routes so many weeks of the common sample."""
        work = weeks * scenario_work(self.problem, selection_rounds(self.problem))
        return work <= max(share * self.work, TASK_WORK / 5)

    def common_costs(self, plans: list[Records], share: float) -> Floats:
        return common_costs(self.problem, plans, self.seed, share * self.work, self.workers)

    def better_of(self, found: Schedule, start: Schedule) -> Schedule:
        """By the common sample, for a caller who will not score the two. With no time, `found`."""
        plans = [to_plan(self.problem, schedule) for schedule in (found, start)]
        costs = partial(self.common_costs, plans, SEARCH.selection_share / 2)
        try:
            return (found, start)[within(self.deadline.with_grace(SEARCH_GRACE), costs).argmin()]
        except OutOfTime:
            return found

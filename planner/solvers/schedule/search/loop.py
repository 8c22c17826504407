"""Run the iterated local search, step by step.

It begins with the best of many constructed plans, and learns a surrogate of a day's cost, which a
large town does on a cheaper copy of itself. Each iteration then perturbs the best plan in several
ways, descends from each, and accepts a result if it is cheaper on common days of the real town. The
descents are on the surrogate. Where the work affords it, the last ones are replications, which race
their moves on routed days. `phases` shares out the work.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import cycle, islice

from planner.model.arrays import Floats, Records
from planner.model.control import Deadline, OutOfTime
from planner.model.problem import Problem
from planner.model.schedule import Schedule
from planner.model.search import Counters, SearchSettings, SearchState, TracePoint
from planner.solvers.engine.draws import stream
from planner.solvers.engine.parallel.workers import Workers, within
from planner.solvers.schedule.recourse.pace import work_a_second
from planner.solvers.schedule.recourse.plans import to_plan, to_schedule
from planner.solvers.schedule.recourse.work import TASK_WORK
from planner.solvers.schedule.search.acceptance import accept, most_challengers
from planner.solvers.schedule.search.budget import (
    SEARCH_GRACE,
    learning_rounds,
    scenario_work,
    selection_rounds,
    warn_search_cut_short,
)
from planner.solvers.schedule.search.challengers import challengers
from planner.solvers.schedule.search.cheaper_copy import corrected
from planner.solvers.schedule.search.choices import choices
from planner.solvers.schedule.search.common_sample import CommonDays, common_costs
from planner.solvers.schedule.search.learning import learn
from planner.solvers.schedule.search.parameters import ITERATION, LEARNING, SEARCH
from planner.solvers.schedule.search.perturbation import perturbed
from planner.solvers.schedule.search.phases import Phase, confidence_at, lay_out, learnt_on
from planner.solvers.schedule.search.race_tasks import Step
from planner.solvers.schedule.search.replanning import ChangeLimit, within_limit
from planner.solvers.schedule.search.replications import advance
from planner.solvers.schedule.search.start import construct, first_plan
from planner.solvers.schedule.search.warm_up import warm_up
from planner.solvers.schedule.surrogate.regression import Surrogate

_TRACE, _MOST_TRACE = 0.002, 0.02
"""One point of the trace gets the first share of the work, and at most the second."""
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
    quiet: bool = False
    """A quiet search is only a trial, so nobody is warned if it is cut short."""

    def __post_init__(self) -> None:
        self.phases = lay_out(self.problem, self.settings, self.work, self.limit)
        plan = self.limit.plan if self.limit else first_plan(self.problem, self.seed)
        self.start = to_schedule(self.problem, plan)
        self.first_state = SearchState(0, 0.0, (self.start,) * self.phases[0].tasks, self.start)

    def steps(self, state: SearchState) -> Iterator[SearchState]:
        """Yield each state that follows. What comes after a state depends on that state alone."""
        warm_up(self.problem, self.workers, racing=self.phases[-1].kind == "replications")
        cutoff = self.deadline.with_grace(SEARCH_GRACE)
        while state.done < 1 and not self.deadline.passed:
            phase = next(phase for phase in self.phases if state.done < phase.end)
            steps = {
                "days": self._choose_start,
                "hours": self._choose_start,
                "learning": self._learn,
                "moving": self._iterate,
                "retiming": self._iterate,
                "replications": self._replicate,
            }
            try:
                state = within(
                    cutoff, partial(steps[phase.kind], state, phase.after(state.done), phase)
                )
            except OutOfTime:
                break
            yield state
        if state.done < _FAR_ENOUGH and not self.quiet:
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

    def _choose_start(self, state: SearchState, done: float, phase: Phase) -> SearchState:
        """Pick the best of many constructed plans, or the best hours for the best one's days."""
        problem, step = self.problem, self._whole(state, done)
        days = to_plan(problem, state.best) if phase.kind == "hours" else None
        count = most_challengers(problem, step.work, SEARCH.most_starts)
        tasks = [(problem, stream(step.seed, number), 1.0, days) for number in range(count)]
        state = self._accept(state, self.workers.map(construct, tasks), 1, step.work)
        return self._after(state, done)

    def _learn(self, state: SearchState, done: float, phase: Phase) -> SearchState:
        return self._after(self._taught(state, done, self._whole(state, done)), done)

    def _iterate(self, state: SearchState, done: float, phase: Phase) -> SearchState:
        """Perturb the best plan, descend on the surrogate, and accept by routing."""
        problem, step, held = self.problem, self._whole(state, done), phase.kind == "retiming"
        liked: list[Records] = []
        if not (held and state.surrogate):
            state = self._taught(state, done, step.part(ITERATION.learning_share))
            step = step.part(1 - ITERATION.learning_share)
            liked = [to_plan(problem, each) for each in state.schedules if not held]
        routing = (1 - ITERATION.descent_share) * step.work
        count = most_challengers(problem, routing, ITERATION.most_challengers)
        # The plans that the pass liked best are a part of the field, where there is room.
        liked = liked[: (count - 1) // 2]
        surrogate, best = Surrogate.of(self._model, state.surrogate), to_plan(problem, state.best)
        descents = step.part(ITERATION.descent_share)
        found = challengers(surrogate, best, count - len(liked), descents, held, self.workers)
        state = _counted(state, Counters(sum(each.moves for each in found), len(found)))
        kept, parents = phase.tasks if done == phase.end else 1, state.schedules
        state = self._accept(state, [each.plan for each in found] + liked, kept, routing, True)
        if done < phase.end:
            state = replace(state, schedules=(state.best, *parents[: LEARNING.parents - 1]))
        return self._after(state, done)

    def _replicate(self, state: SearchState, done: float, phase: Phase) -> SearchState:
        """Advance the replications still in. A phase is one iteration, with a long descent."""
        problem, count, fixed = self.problem, phase.tasks, self.settings.scenarios is not None
        plans = [to_plan(problem, schedule) for schedule in islice(cycle(state.schedules), count)]
        steps = [self._step(state, done, count, number) for number in range(count)]
        if state.done == phase.start:
            options, moves = (
                within_limit(choices(problem), self.limit),
                ITERATION.replication_strength,
            )
            plans[1:] = [
                perturbed(options, plans[n], moves, steps[n].seed) for n in range(1, count)
            ]
            state = _counted(state, Counters(perturbations=count - 1))
        tasks = [(problem, plans[n], s, self.settings, self.seed, n) for n, s in enumerate(steps)]
        found, counters = zip(*self.workers.map(advance, tasks), strict=True)
        schedules = tuple(to_schedule(problem, plan) for plan in found)
        state, others = _counted(state, sum(counters, Counters())), state.schedules[count:]
        state = replace(state, best=schedules[0], surrogate=None)
        if done == phase.end and count > 1:
            work, rounds = SEARCH.selection_share * self.work, selection_rounds(problem)
            state = self._accept(state, found[1:], count, work, True, rounds)
            # A fixed sample belongs to the replication's number, so there the order must stay.
            schedules = schedules if fixed else state.schedules
        return self._after(replace(state, schedules=schedules + others), done)

    @cached_property
    def _model(self) -> Problem:
        """Give the town whose days the surrogate learns from."""
        town = learnt_on(self.problem, self.work)
        if town is self.problem:
            return town
        plan, seed = first_plan(self.problem, self.seed), stream(self.seed, "copy")
        return corrected(town, self.problem, plan, seed, self.workers)

    def _taught(self, state: SearchState, done: float, step: Step) -> SearchState:
        """Run a pass of learning, and keep the plans that the surrogate now likes best."""
        first, last = (phase for phase in self.phases if phase.kind in ("learning", "moving"))
        learnt = min((done - first.start) / (last.end - first.start), 1.0)
        parents = [to_plan(self.problem, each) for each in state.schedules]
        surrogate = Surrogate.of(self._model, state.surrogate)
        surrogate, plans, moves = learn(surrogate, parents, step, learnt, self.workers)
        schedules = tuple(to_schedule(self.problem, plan) for plan in plans[: LEARNING.parents])
        state = replace(state, schedules=schedules, surrogate=surrogate.stored)
        return _counted(state, Counters(moves))

    def _accept(
        self,
        state: SearchState,
        plans: Sequence[Records],
        kept: int,
        work: float,
        counts: bool = False,
        rounds: int | None = None,
    ) -> SearchState:
        """Set the plans against the best one. If one wins, that `counts` as an acceptance."""
        problem = self.problem
        days = CommonDays.of(problem, self.workers, self.seed, state.common_days)
        ranked = accept(
            days,
            to_plan(problem, state.best),
            plans,
            kept,
            rounds=rounds or learning_rounds(problem),
            work=work,
            deadline=self.deadline,
            # Recombined days could change more zones than any one plan did.
            each_day=kept == 1 and not (self.limit and self.limit.binds),
        )
        schedules = tuple(to_schedule(problem, plan) for plan in ranked)
        accepted = int(counts and schedules[0] != state.best)
        state = replace(state, best=schedules[0], schedules=schedules, common_days=days.stored)
        return _counted(state, Counters(acceptances=accepted, cache_hits=days.hits))

    def _whole(self, state: SearchState, done: float) -> Step:
        """Give a step that all the workers share."""
        step, rate = self._step(state, done, 1, 0), work_a_second(self.workers)
        return step if step.seconds is None else replace(step, work=step.seconds * rate)

    def _after(self, state: SearchState, done: float) -> SearchState:
        trace = state.trace
        due = not trace or int(done * _TRACE_POINTS) > int(state.done * _TRACE_POINTS)
        if due and self.affords(1, _MOST_TRACE) and not self.deadline.passed:
            best = to_plan(self.problem, state.best)
            trace += (TracePoint(done, float(self.common_costs([best], _TRACE)[0])),)
        return replace(state, step=state.step + 1, done=done, trace=trace)

    def affords(self, weeks: int, share: float) -> bool:
        """Say whether that share of the work routes so many weeks of the common sample."""
        work = weeks * scenario_work(self.problem, selection_rounds(self.problem))
        return work <= max(share * self.work, TASK_WORK / 5)

    def common_costs(self, plans: list[Records], share: float) -> Floats:
        return common_costs(self.problem, plans, self.seed, share * self.work, self.workers)

    def better_of(self, found: Schedule, start: Schedule) -> Schedule:
        """Pick by the common sample, for a caller who scores neither. Out of time, keep `found`."""
        plans = [to_plan(self.problem, schedule) for schedule in (found, start)]
        costs = partial(self.common_costs, plans, SEARCH.selection_share / 2)
        try:
            return (found, start)[within(self.deadline.with_grace(SEARCH_GRACE), costs).argmin()]
        except OutOfTime:
            return found


def _counted(state: SearchState, more: Counters) -> SearchState:
    return replace(state, counters=state.counters + more)

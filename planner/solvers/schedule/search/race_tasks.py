"""Run one step of racing as a pure task, which any worker can take."""

from dataclasses import dataclass, replace

from planner.model.arrays import Records
from planner.model.control import Deadline
from planner.model.problem import Problem
from planner.model.search import Counters
from planner.solvers.engine.draws import stream
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.recourse.work import SLICE_WORK, WORK_A_SECOND
from planner.solvers.schedule.search.choices import choices
from planner.solvers.schedule.search.importance_sampling import oversampled
from planner.solvers.schedule.search.race import descend, new_descent
from planner.solvers.schedule.search.replanning import ChangeLimit, within_limit


@dataclass(frozen=True, eq=False)
class Step:
    """A step ends after `work` or `seconds`."""

    seed: int
    work: float
    seconds: float | None
    cache_mb: int
    limit: ChangeLimit | None = None
    confidence: float = 10.0
    """A move must win its race by this many deviations. Routing gets more rounds with it."""

    def part(self, share: float) -> "Step":
        """Give a step with that share of the work and time, and a seed of its own."""
        seconds, seed = self.seconds and share * self.seconds, stream(self.seed, "part")
        return replace(self, seed=seed, work=share * self.work, seconds=seconds)


def race_step(problem: Problem, plan: Records, step: Step) -> tuple[Records, Counters]:
    deadline, ready = Deadline(step.seconds), prepared(problem)
    scratch, options = ready.scratch(step.cache_mb), within_limit(choices(problem), step.limit)
    given = ready.instance, oversampled(problem), scratch, options
    descent, raced = new_descent(given, plan, step.seed, step.confidence), 0
    while (spent := float(scratch.spent[0])) < step.work and not deadline.passed:
        cutoff = min(1.2 * step.work, spent + WORK_A_SECOND * deadline.remaining)
        raced += descend(*given, descent, min(spent + SLICE_WORK, step.work), cutoff)
    return descent.plan, Counters(moves=raced, cache_hits=int(scratch.hits[0]))

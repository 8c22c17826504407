"""One step of racing, on the whole town or on a sector of it: a pure task for any worker."""

from dataclasses import dataclass

import numpy as np

from planner.demand.rates import Rates
from planner.model.arrays import Bools, Records
from planner.model.control import Deadline
from planner.model.problem import Problem
from planner.schedule.recourse.days import Instance, Scratch
from planner.schedule.recourse.plans import BLANK, visited
from planner.schedule.recourse.prepared import prepared
from planner.schedule.recourse.work import SLICE_WORK, WORK_A_SECOND
from planner.schedule.search.choices import Choices, choices
from planner.schedule.search.importance_sampling import oversampled
from planner.schedule.search.parameters import SEARCH
from planner.schedule.search.race import Descent, descend, new_descent
from planner.schedule.search.replanning import ChangeLimit, within_limit
from planner.schedule.search.sectors import sector_alone


@dataclass(frozen=True, eq=False)
class Step:
    """It ends after `work` or `seconds`."""

    seed: int
    work: float
    seconds: float | None
    cache_mb: int
    limit: ChangeLimit | None = None
    confidence: float = 10.0
    """The deviations by which a move must win its race. Routing gets more rounds with it."""
    keep_days: bool = False


def race_rounds(confidence: float) -> int:
    return round(4 + 0.6 * confidence)


def race_step(
    problem: Problem, plan: Records, step: Step, sector: Bools | None
) -> tuple[Records, int]:
    """The plan after the step, and the number of moves raced. Only the sector's zones change."""
    deadline, ready = Deadline(step.seconds), prepared(problem)
    instance, demand, options = (
        ready.instance,
        oversampled(problem),
        within_limit(choices(problem), step.limit),
    )
    own = plan.copy()
    if step.keep_days:
        days = visited(plan) @ (1 << np.arange(plan.shape[1]))
        options = options._replace(allowed=days[:, None] == np.arange(options.allowed.shape[1]))
    if sector is not None:
        chance = (np.diff(options.chance, prepend=0) * sector).cumsum()
        options = options._replace(free=sector, chance=chance / chance[-1])
        instance, demand = sector_alone(ready, plan, sector, spare=step.keep_days)
        own["start"][~sector] = own["end"][~sector] = BLANK
    descent = new_descent(
        demand,
        own,
        step.seed,
        race_rounds(step.confidence),
        step.confidence,
        int(SEARCH.pool_a_deviation * step.confidence),
    )
    raced = _descend(
        instance, demand, ready.scratch(step.cache_mb), options, descent, step, deadline
    )
    return np.where(options.free[:, None, None], descent.plan, plan), raced


def _descend(
    instance: Instance,
    demand: Rates,
    scratch: Scratch,
    options: Choices,
    descent: Descent,
    step: Step,
    deadline: Deadline,
) -> int:
    """In slices, so that the clock is read often."""
    raced = 0
    while (spent := float(scratch.spent[0])) < step.work and not deadline.passed:
        cutoff = min(1.2 * step.work, spent + WORK_A_SECOND * deadline.remaining)
        raced += descend(
            instance, demand, scratch, options, descent, min(spent + SLICE_WORK, step.work), cutoff
        )
    return raced

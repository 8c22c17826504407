"""Work counts effort and never reads a clock, so that a search repeats on any machine.

A unit is about a microsecond of one core.
"""

from planner.model.problem import Problem
from planner.solvers.engine.compiled import also_compiled
from planner.solvers.routing.alns import opening_passes, removal_size
from planner.solvers.routing.arrays import new_fleet, uses_of
from planner.solvers.routing.data import Uses

WORK_A_SECOND = 800_000
"""This cautious guess at one core's pace only sizes steps and samples under a time limit."""
SLICE_WORK = 20_000
"""A search does this much work between two looks at the clock."""
TASK_WORK = 250_000
"""A task with this much work is worth sending to a worker."""


@also_compiled
def day_work(count: float, rounds: float) -> float:
    """Estimate the microseconds that a day takes to load and route."""
    a_round = 0.6 + removal_size(count) * (0.15 + min(count, 140 + count / 10) / 300)
    opening = (
        min(rounds, 1) * opening_passes(count) * count * (0.6 + min(count, 300 + count / 20) / 120)
    )
    return 1 + count * (0.2 + count / 250 * (1 + count / 1500)) + opening + rounds * a_round


def slowness(uses: Uses) -> float:
    """Give the factor by which these features multiply the `day_work` of a plain day."""
    return 1 + 0.6 * uses.trips + 1.2 * uses.clocks + 0.7 * uses.spans


def problem_uses(problem: Problem) -> Uses:
    fleet = new_fleet(list(dict.fromkeys(van for day in problem.days for van in day.vehicles)))
    keys = problem.rich_keys
    own = {"ready": "ready" in keys, "pickups": "pickup" in keys}
    return uses_of(
        problem.features, fleet, penalties="priority" in keys or "penalty" in keys, **own
    )

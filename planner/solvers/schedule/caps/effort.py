"""Split the work of choosing caps between weeks and routing rounds."""

from planner.model.problem import Problem
from planner.solvers.schedule.recourse.effort import usual_rounds
from planner.solvers.schedule.recourse.prepared import week_work

_FEWEST_ROUNDS = 100


def weeks_and_rounds(problem: Problem, work: float, wanted: int) -> tuple[int, int]:
    """Rough routes make days look full, so rounds are given up only for the `wanted` weeks."""
    rounds = usual_rounds(problem)
    while rounds > _FEWEST_ROUNDS and wanted * week_work(problem, rounds) > work:
        rounds = rounds * 2 // 3
    return int(work / week_work(problem, rounds)), rounds

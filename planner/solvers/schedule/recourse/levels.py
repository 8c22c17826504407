"""Size a two-level scoring, which routes many weeks briefly and a few of their days well."""

from collections.abc import Sequence
from dataclasses import dataclass

from planner.model.problem import Problem
from planner.solvers.schedule.recourse.prepared import prepared, week_work


@dataclass(frozen=True)
class LevelParameters:
    plain_weeks: int = 30
    """Where so many weeks are afforded at the usual rounds, there is no second level."""
    rounds_an_order: int = 4
    """A briefly routed day gets this many rounds for each order."""
    fewest_to_choose: int = 3
    """The cheapest of several schedules may be chosen on this many weeks."""
    fewest_weeks: int = 4
    """At least this many ordinary weeks are routed, beside one of each busy stratum."""
    enough_weeks: int = 10
    most_weeks: int = 40
    enough_share: float = 0.55
    """Up to `enough_weeks` get this share of the time. Further weeks fit within `weeks_share`."""
    weeks_share: float = 0.4
    fewest_days: int = 4
    enough_days: int = 8
    """Careful days get up to `fair_effort` before there are more than this many."""
    ample_days: int = 40
    """Careful days get up to the usual rounds before there are more than this many."""
    most_days: int = 60
    least_rise: int = 4
    """A careful day has at least this many times the rounds of a brief one."""
    fair_effort: float = 0.25
    """A fair effort is this share of the usual rounds."""
    days_to_a_tight_one: int = 6
    """For so many careful days, one more is drawn by its unserved orders, if it fits the time."""
    decay: float = 0.25
    """The cost above that of the best routes falls as the rounds to the minus this power."""
    widest: float = 0.1
    """A distance is withheld if the time limit left it known to less than this share."""


LEVELS = LevelParameters()


def brief_rounds(problems: Sequence[Problem]) -> int:
    orders = max(prepared(problem).orders_a_day for problem in problems)
    return 100 * max(2, round(LEVELS.rounds_an_order * orders / 100))


def level_work(
    problems: Sequence[Problem], weeks: int, brief: int, days: int, careful: int
) -> float:
    """Give the work of so many weeks and days for each problem, at the rounds of each level."""
    return sum(
        weeks * week_work(each, brief) + days * week_work(each, careful) / prepared(each).open_days
        for each in problems
    )


def gain_left(brief: int, careful: int, rounds: int) -> float:
    """Give what `rounds` would gain on `careful`, as a multiple of what that gained on `brief`."""
    first, second, third = (each**-LEVELS.decay for each in (brief, careful, rounds))
    return float(max(second - third, 0.0) / (first - second))

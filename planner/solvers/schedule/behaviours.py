"""Estimate what a schedule would do if customers chose at random, or all took the soonest day."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from planner.model.arrays import Records
from planner.model.control import Deadline
from planner.model.customers import SOONEST
from planner.model.errors import InputError
from planner.model.evaluation import Behaviour, Evaluation
from planner.model.problem import Problem
from planner.model.routes import MAX_DAY_ORDERS
from planner.model.schedule import Schedule
from planner.model.search import SearchSettings
from planner.solvers.engine.draws import stream
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.mean_choice import mean_choices
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.recourse.variations import score_variations, variation_seconds
from planner.solvers.schedule.recourse.weeks import Trial
from planner.solvers.schedule.search.budget import usual_work

Name = Literal["planned", "random", "soonest"]


@dataclass(frozen=True)
class BehaviourParameters:
    share: float = 0.03
    """Each other behaviour gets this share of the time limit, or of the search's work."""
    worse_by: float = 0.5
    """Much worse means losing this share more, and `worse_share` of the orders, beyond doubt."""
    worse_share: float = 0.01


BEHAVIOURS = BehaviourParameters()
_IMPATIENCE: dict[Name, tuple[float]] = {"random": (0.0,), "soonest": (SOONEST,)}


def seconds_needed(problem: Problem, workers: Workers, deadline: Deadline) -> float:
    """Say how much of a time limit to keep back."""
    each = variation_seconds(problem, workers, BEHAVIOURS.share * deadline.remaining)
    return len(_others(problem)) * each


def behaviours(
    problem: Problem,
    schedule: Schedule,
    planned: Evaluation,
    settings: SearchSettings,
    *,
    seed: int,
    workers: Workers,
    deadline: Deadline,
) -> tuple[Behaviour, ...]:
    """Score each behaviour on the first of the weeks of `planned`, and at its effort."""
    others, fresh = _others(problem), stream(seed, "evaluation")
    trials = [Trial.of(each, schedule, fresh) for each in others.values()]
    work = BEHAVIOURS.share * usual_work(problem, settings)
    names: tuple[Name, ...] = ("planned", *_IMPATIENCE)
    unrouted = tuple(_unrouted(name, others.get(name, problem), trials[0].plan) for name in names)
    found = []
    # Other customers may crowd a day past what can be routed, and that must not lose the plan.
    if max(row.busiest_day for row in unrouted) < 0.9 * MAX_DAY_ORDERS:
        with suppress(InputError):
            found = score_variations(trials, planned, work, workers, deadline)
    if not found:
        return unrouted
    scored, weeks = dict(zip(others, found, strict=True)), len(found[0].cost)
    return tuple(_row(name, scored.get(name, planned), planned, weeks) for name in names)


def _others(problem: Problem) -> dict[Name, Problem]:
    return {
        name: replace(problem, customers=replace(problem.customers, impatience=impatience))
        for name, impatience in _IMPATIENCE.items()
        if impatience != problem.customers.impatience
    }


def _row(name: Name, found: Evaluation, planned: Evaluation, weeks: int) -> Behaviour:
    # The other rows have fewer weeks, so each is the planned figure plus its paired difference.
    more, usual = found.excess_over(planned, "lost"), planned.estimate("lost")
    enough = max(BEHAVIOURS.worse_by * usual.mean, BEHAVIOURS.worse_share * found.mean("orders"))
    return Behaviour(
        name,
        weeks,
        max(map(found.sampling.mean, found.day_orders.T)),
        found.wait_days,
        usual if found is planned else more.moved(usual.mean, floor=0.0),
        more,
        bool(more.low > 0 and more.mean > enough),
    )


def _unrouted(name: Name, problem: Problem, plan: Records) -> Behaviour:
    """With no time to route, the mean load of the busiest day still has a closed form."""
    ready = prepared(problem)
    shares = mean_choices(ready.instance.prices, ready.demand, plan)[0].mean(axis=0)
    return Behaviour(name, 0, float((ready.demand.mean @ shares).max()), None, None, None, False)

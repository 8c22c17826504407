"""What a schedule would do if customers chose at random, or all took the soonest day."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from planner.draws import stream
from planner.model.arrays import Records
from planner.model.control import Deadline
from planner.model.customers import SOONEST
from planner.model.evaluation import Behaviour, Estimate, Evaluation
from planner.model.problem import Problem
from planner.model.schedule import Schedule
from planner.model.search import SearchSettings
from planner.parallel.workers import Workers
from planner.schedule.recourse.choice import mean_shares
from planner.schedule.recourse.effort import SCORING, usual_rounds, usual_weeks
from planner.schedule.recourse.plans import to_plan
from planner.schedule.recourse.prepared import prepared, week_work
from planner.schedule.recourse.weeks import Trial, as_evaluation, tallies
from planner.schedule.recourse.work import WORK_A_SECOND
from planner.schedule.search.budget import usual_work

Name = Literal["planned", "random", "soonest"]


@dataclass(frozen=True)
class BehaviourParameters:
    share: float = 0.03
    """Of the time limit, or of the search's work, for each other behaviour."""
    worse_by: float = 0.5
    """Much worse is this much more unserved, and the next share of the orders, beyond doubt."""
    worse_share: float = 0.01


BEHAVIOURS = BehaviourParameters()
_IMPATIENCE: dict[Name, tuple[float]] = {"random": (0.0,), "soonest": (SOONEST,)}


def seconds_needed(problem: Problem, workers: Workers, deadline: Deadline) -> float:
    """How much of a time limit to keep back. A town too large for two weeks in it gets none."""
    week = week_work(problem, usual_rounds(problem)) / (WORK_A_SECOND * workers.count)
    each = min(usual_weeks(problem) * week, BEHAVIOURS.share * deadline.remaining)
    return len(_others(problem)) * each * (each >= 2 * week)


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
    """On the first of the weeks that `planned` was scored on, and at its effort."""
    others, plan, rounds = _others(problem), to_plan(problem, schedule), planned.effort.rounds
    work = BEHAVIOURS.share * usual_work(problem, settings)
    least = 2 * week_work(problem, rounds)
    if deadline.limited:
        work, least = deadline.remaining * WORK_A_SECOND * workers.count / len(others), 0
    weeks = int(max(work, least, SCORING.always_afforded) / week_work(problem, rounds))
    weeks = min(weeks, len(planned.cost))
    scored: dict[Name, Evaluation] = {}
    if weeks > 1 and not planned.effort.withheld:
        trials = [Trial(each, plan, stream(seed, "evaluation")) for each in others.values()]
        totals = tallies(trials, range(weeks), rounds, workers)
        for (name, each), total in zip(others.items(), totals, strict=True):
            scored[name] = as_evaluation(each, total, planned.effort)
    names: tuple[Name, ...] = ("planned", *_IMPATIENCE)
    if scored:
        return tuple(_row(name, scored.get(name, planned), planned, weeks) for name in names)
    return tuple(_unrouted(name, others.get(name, problem), plan) for name in names)


def _others(problem: Problem) -> dict[Name, Problem]:
    return {
        name: replace(problem, customers=replace(problem.customers, impatience=impatience))
        for name, impatience in _IMPATIENCE.items()
        if impatience != problem.customers.impatience
    }


def _row(name: Name, found: Evaluation, planned: Evaluation, weeks: int) -> Behaviour:
    booked, usual = found.booked[:weeks], planned.unserved[:weeks]
    more = Estimate.of(found.unserved[:weeks] - usual)
    enough = max(BEHAVIOURS.worse_by * usual.mean(), BEHAVIOURS.worse_share * found.orders.mean())
    return Behaviour(
        name,
        weeks,
        float(np.max(found.day_orders[:weeks].mean(axis=0))),
        Estimate.of_ratio(found.wait[:weeks], booked) if booked.any() else None,
        Estimate.of(found.unserved[:weeks], floor=0.0),
        more,
        bool(more.low > 0 and more.mean > enough),
    )


def _unrouted(name: Name, problem: Problem, plan: Records) -> Behaviour:
    """With no time to route, the mean load of the busiest day still has a closed form."""
    ready = prepared(problem)
    shares = mean_shares(ready.instance, ready.demand, ready.scratch(), plan).mean(axis=0)
    return Behaviour(name, 0, float((ready.demand.mean @ shares).max()), None, None, None, False)

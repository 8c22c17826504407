"""What one replication does by itself, and how the best of several is chosen."""

from collections.abc import Sequence

import numpy as np

from planner.demand.scenarios import Sample
from planner.draws import stream
from planner.model.arrays import Floats, Records
from planner.model.control import Deadline
from planner.model.problem import Problem
from planner.model.search import SearchSettings
from planner.parallel.workers import Workers
from planner.schedule.recourse.common_random_numbers import weekly_costs
from planner.schedule.recourse.prepared import prepared
from planner.schedule.recourse.weeks import Trial, tally
from planner.schedule.recourse.work import WORK_A_SECOND
from planner.schedule.search.budget import scenario_work, weeks_for
from planner.schedule.search.choices import choices
from planner.schedule.search.fixed_sample import fit_sample, sample_rounds
from planner.schedule.search.importance_sampling import oversampled
from planner.schedule.search.parameters import SEARCH
from planner.schedule.search.race_tasks import Step, race_rounds, race_step
from planner.schedule.search.replanning import within_limit
from planner.schedule.search.start import construct


def own_trial(problem: Problem, plan: Records, seed: int, number: int) -> Trial:
    """A plan on the weeks of replication `number`, where samples are fixed."""
    return Trial(problem, plan, stream(seed, "replication", number))


def plan_costs(
    problem: Problem, plans: Sequence[Records], rounds: int, first: int, count: int
) -> Floats:
    """Plans by scenarios: weekly costs on coupled days."""
    ready = prepared(problem)
    scratch = ready.scratch()
    costs = [
        weekly_costs(ready.instance, oversampled(problem), scratch, p, rounds, first, count)
        for p in plans
    ]
    return np.array(costs) * problem.costs.distance


def best_start(problem: Problem, step: Step) -> Records:
    """The best of as many constructed plans as the step affords."""
    deadline = Deadline(step.seconds)
    rounds = race_rounds(step.confidence)
    work = min(step.work, deadline.remaining * WORK_A_SECOND)
    weeks = min(weeks_for(problem, work / 12, rounds), 60)
    best, least = construct(problem, step.seed), np.inf
    for number in range(
        int(work / (SEARCH.construction_work + weeks * scenario_work(problem, rounds)))
    ):
        if deadline.passed:
            break
        plan = construct(problem, step.seed + number)
        if (cost := plan_costs(problem, [plan], rounds, step.seed, weeks).sum()) < least:
            best, least = plan, cost
    return best


def advance(
    problem: Problem, plan: Records, step: Step, settings: SearchSettings, seed: int, number: int
) -> tuple[Records, int]:
    """One step of replication `number`: the plan after it, and the moves that it raced."""
    if settings.scenarios is None:
        return race_step(problem, plan, step, None)
    drawn = own_trial(problem, plan, seed, number).draw(range(settings.scenarios))
    return climb_step(problem, plan, step, drawn), 0


def climb_step(problem: Problem, plan: Records, step: Step, drawn: Sample) -> Records:
    return fit_sample(
        problem,
        drawn,
        plan,
        within_limit(choices(problem), step.limit),
        seed=step.seed,
        work=step.work,
        deadline=Deadline(step.seconds),
        cache_mb=step.cache_mb,
    )


def common_costs(
    problem: Problem, plans: Sequence[Records], seed: int, work: float, workers: Workers
) -> Floats:
    """Each plan's mean weekly cost on the sample that all share, of a size to suit `work`."""
    weeks = weeks_for(problem, work / len(plans), SEARCH.selection_rounds)
    first, parts = stream(seed, "selection"), min(weeks, workers.count)
    cuts = [weeks * part // parts for part in range(parts + 1)]
    tasks = [
        (problem, list(plans), SEARCH.selection_rounds, first + cuts[p], cuts[p + 1] - cuts[p])
        for p in range(parts)
    ]
    return np.hstack(workers.map(plan_costs, tasks)).mean(axis=1)


def own_costs(
    problem: Problem,
    plans: list[Records],
    settings: SearchSettings,
    seed: int,
    number: int,
    weeks: int = 1,
) -> Floats:
    """Mean weekly costs on the sample of replication `number`: all of it if fixed, else `weeks`."""
    if settings.scenarios is None:
        return plan_costs(
            problem, plans, SEARCH.selection_rounds, stream(seed, "replication", number), weeks
        ).mean(axis=1)
    numbers, rounds = range(settings.scenarios), sample_rounds(problem)
    totals = [tally(own_trial(problem, plan, seed, number), numbers, rounds) for plan in plans]
    return np.array([total.cost(problem.costs).mean() for total in totals])

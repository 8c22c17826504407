"""Compare the orders turned away with those unserved, as caps go from tighter to none."""

from dataclasses import astuple, replace

import numpy as np

from planner.model.control import Deadline
from planner.model.evaluation import Estimate, Evaluation, Loosened
from planner.model.problem import Problem
from planner.model.schedule import Cap
from planner.model.search import SearchSettings
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.caps.parameters import CAPS
from planner.solvers.schedule.recourse.variations import score_variations, variation_seconds
from planner.solvers.schedule.recourse.weeks import Trial
from planner.solvers.schedule.search.budget import usual_work


def loosening_seconds(problem: Problem, workers: Workers, at_most: float) -> float:
    count = len(CAPS.loosening_steps) + 1
    return count * variation_seconds(problem, workers, at_most / count)


def loosening(
    trial: Trial, scored: Evaluation, settings: SearchSettings, workers: Workers, deadline: Deadline
) -> tuple[Loosened, ...]:
    """Score each step on the first of the weeks of `scored`. Give none if there is no time."""
    if not trial.caps:
        return ()
    day, window = (_step([c for c in trial.caps if (c.zone is None) == whole]) for whole in (1, 0))
    changes = [(day and n * day, window and n * window) for n in CAPS.loosening_steps]
    least = system.least_cap if (system := trial.problem.booking_system) else 0
    trials = [replace(trial, caps=_changed(trial.caps, *change, least)) for change in changes]
    work = CAPS.loosening_share * usual_work(trial.problem, settings)
    found = score_variations([*trials, replace(trial, caps=())], scored, work, workers, deadline)
    return tuple(
        Loosened(
            *change, len(each.cost), *_figures(each, found[CAPS.loosening_steps.index(0)], scored)
        )
        for change, each in zip([*changes, (None, None)], found, strict=False)
    )


def _figures(
    row: Evaluation, same: Evaluation, scored: Evaluation
) -> tuple[Estimate, Estimate, Estimate]:
    """Fewer weeks are scored here, so each row is set against the `same` caps' reported figures.

    Those turned away go by ratio, so that there are none without caps.
    """
    if row is same:
        return scored.estimate("turned_away"), scored.estimate("unserved"), scored.estimate("lost")
    ratio = scored.mean("turned_away") / own if (own := same.mean("turned_away")) else 1.0
    away = Estimate(*(ratio * value for value in astuple(row.estimate("turned_away"))))
    if away.mean and not own:  # Only tighter caps turned any away in these weeks.
        away = away.moved(scored.mean("turned_away"), floor=0.0)
    unserved = row.excess_over(same, "unserved").moved(scored.mean("unserved"), floor=0.0)
    lost = row.excess_over(same, "lost")
    return away, unserved, lost.moved(away.mean + unserved.mean - lost.mean, floor=0.0)


def _step(caps: list[Cap]) -> int | None:
    if not caps:
        return None
    return max(1, round(CAPS.loosening_step * float(np.median([cap.orders for cap in caps]))))


def _changed(
    caps: tuple[Cap, ...], day: int | None, window: int | None, least: int
) -> tuple[Cap, ...]:
    return tuple(
        replace(cap, orders=max(least, cap.orders + ((window if cap.zone else day) or 0)))
        for cap in caps
    )

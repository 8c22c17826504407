"""Chooses the Wasserstein radius by cross-validation."""

import numpy as np

from planner.model.control import Deadline, Progress, no_progress
from planner.solvers.risk.criterion import LATENESS
from planner.solvers.risk.day import Day, Tours
from planner.solvers.risk.parameters import RISK
from planner.solvers.risk.paths import tour_risks
from planner.solvers.risk.search.loop import search


def cross_validate(
    day: Day,
    cheapest: Tours,
    budget: float,
    *,
    seed: int = 0,
    jobs: int | None = None,
    deadline: Deadline | None = None,
    progress: Progress = no_progress,
) -> dict[float, float]:
    """For each radius, the minutes late on each fold of routes planned without it, averaged.

    Zhang et al. judge a fold by its SRI, which on a few dozen samples is too often infinite.
    Only the training samples take part. Folds that time does not allow are left out.
    """
    deadline = deadline or Deadline()
    samples = day.measure.legs
    minutes = []
    for number, fold in enumerate(np.array_split(np.arange(samples.shape[1]), RISK.folds)):
        if deadline.passed:
            break
        rest = np.ascontiguousarray(np.delete(samples, fold, axis=1))
        judge = day.measure._replace(kind=LATENESS, legs=np.ascontiguousarray(samples[:, fold]))
        first, row = None, []
        for index, radius in enumerate(RISK.radii):
            if deadline.passed:
                break
            done = number * len(RISK.radii) + index
            progress("Choosing the radius", done / (RISK.folds * len(RISK.radii)))
            tours = search(
                day._replace(measure=day.measure._replace(radius=radius, legs=rest)),
                cheapest,
                budget,
                # Every radius sets out from the same routes, so that the search adds less noise.
                start=first,
                seed=seed,
                jobs=jobs,
                effort=RISK.next_radius_effort if first else RISK.first_radius_effort,
                deadline=deadline.share(1 / (RISK.folds * len(RISK.radii) - done)),
            ).least_risk.tours
            first = first or tours
            judged = day._replace(measure=judge)
            row.append(sum(tour_risks(judged, *each).sum() for each in enumerate(tours)))
        else:
            minutes.append(row)
    return dict(zip(RISK.radii, np.mean(minutes, axis=0).tolist(), strict=True)) if minutes else {}

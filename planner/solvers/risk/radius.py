"""Cross-validation chooses the Wasserstein radius."""

import numpy as np

from planner.model.arrays import Ints
from planner.model.control import Deadline, Progress, no_progress
from planner.model.routes import Routes, each_tour
from planner.solvers.risk.criterion import LATENESS
from planner.solvers.risk.day import Day, Measure
from planner.solvers.risk.parameters import RISK
from planner.solvers.risk.search.loop import search
from planner.solvers.risk.tours import tour_risks


def cross_validate(
    day: Day,
    cheapest: Routes,
    budget: float,
    *,
    seed: int = 0,
    jobs: int | None = None,
    deadline: Deadline | None = None,
    progress: Progress = no_progress,
) -> dict[float, float]:
    """For each radius, average the minutes late on each fold of routes planned without that fold.

    Zhang et al. judge a fold by its SRI, which on a few dozen samples is too often infinite.
    Only the training samples take part. Folds that time does not allow are left out.
    """
    deadline = deadline or Deadline()
    samples = np.arange(day.measure.legs.shape[1])
    minutes = []
    for number, fold in enumerate(np.array_split(samples, RISK.folds)):
        if deadline.passed:
            break
        rest = _only(day.measure, np.setdiff1d(samples, fold))
        judge = _only(day.measure, fold)._replace(kind=LATENESS)
        first, row = None, []
        for index, radius in enumerate(RISK.radii):
            if deadline.passed:
                break
            done = number * len(RISK.radii) + index
            progress("Choosing the radius", done / (RISK.folds * len(RISK.radii)))
            routes = search(
                day._replace(measure=rest._replace(radius=radius)),
                cheapest,
                budget,
                # Every radius sets out from the same routes, so that the search adds less noise.
                start=first,
                seed=seed,
                jobs=jobs,
                effort=RISK.next_radius_effort if first else RISK.first_radius_effort,
                deadline=deadline.share(1 / (RISK.folds * len(RISK.radii) - done)),
            ).least_risk.routes
            first = first or routes
            judged = day._replace(measure=judge)
            row.append(sum(tour_risks(judged, *each).sum() for each in each_tour(routes)))
        else:
            minutes.append(row)
    return dict(zip(RISK.radii, np.mean(minutes, axis=0).tolist(), strict=True)) if minutes else {}


def _only(measure: Measure, samples: Ints) -> Measure:
    legs, overruns = (each.take(samples, axis=1) for each in (measure.legs, measure.overruns))
    return measure._replace(legs=legs, overruns=overruns)

"""Pick the source of uncertain driving times for `route --risk`."""

import logging
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, cast

import numpy as np

from planner.io.config.travel import TravelConfig
from planner.io.runs.earlier import model_source
from planner.io.runs.run import OpenRun
from planner.io.runs.stored import Unwritten
from planner.io.trips.leg_spread import SPREAD, TRIP_SPREAD
from planner.io.trips.risk_inputs import read_samples
from planner.io.trips.travel_model import read_travel_model
from planner.jobs.day.risk.options import RiskOptions
from planner.model.arrays import Ints
from planner.model.errors import InputError
from planner.model.travel import NO_ROAD
from planner.model.trip import Law, Legs
from planner.model.workday import Workday
from planner.solvers.risk.parameters import RISK
from planner.solvers.risk.sources import fitted_traffic, observed_legs, stated_legs, stated_traffic
from planner.solvers.risk.traffic import Modelled, Observed, Traffic

log = logging.getLogger("planner")

USUAL_TRAINING = 1000
"""At most this many of a file's samples are trained on, unless more are asked for."""


class Source(NamedTuple):
    """`workday` has the source's own mean times, if it has any. `about` goes into the summary.

    `legs` takes the two ends of some arcs, and describes them as `promise` and `update` need.
    """

    workday: Workday
    traffic: Traffic
    about: dict[str, Any]
    legs: Callable[[Ints, Ints], Legs]


def traffic_source(
    run: OpenRun, workday: Workday, travel: TravelConfig | None, options: RiskOptions, seed: int
) -> Source:
    if options.samples is not None:
        source = _observed(run, workday, Path(options.samples), options)
    else:
        if options.travel_model is not None:
            source = _fitted(run, workday, model_source(options.travel_model), options.exact)
        else:
            source = _stated(workday, travel, options)
        law = cast(Modelled, source.traffic)
        law = replace(law, seed=seed, training_count=options.training or law.training_count)
        counts = {"training": law.training_count, "held_out": law.held_out_count}
        source = source._replace(traffic=law, about=source.about | counts)
    if options.radius == "auto" and source.about["training"] < RISK.folds:
        raise InputError(
            f"--radius auto needs {RISK.folds} training samples or more. Give a radius."
        )
    return source


def _observed(run: OpenRun, workday: Workday, path: Path, options: RiskOptions) -> Source:
    places = workday.orders + 1 + len(workday.points) - len(workday.order_ids)
    samples = read_samples(path, places)
    most = len(samples) - (options.test_samples is None)
    if (options.training or 1) > most:
        raise InputError(
            f"{path} has {len(samples)} sample(s): too few to train on {options.training or 1} and "
            "score on others. Give more, or a lower --training, or add --test-samples."
        )
    if options.test_samples is None:
        count = options.training or min(len(samples) * 3 // 4, USUAL_TRAINING)
        unseen = samples[count:]
        log.info(
            f"Training on the first {count:,} samples, and scoring on the other {len(unseen):,}."
        )
    else:
        count = options.training or min(len(samples), USUAL_TRAINING)
        unseen = read_samples(Path(options.test_samples), places)
        if count < len(samples):
            log.info(
                f"Training on the first {count:,} of {len(samples):,} samples: see --training."
            )
        if np.array_equal(samples[:count], unseen[:count]):
            raise InputError(
                f"{options.test_samples} repeats the training samples. Give other days."
            )
    run.record_inputs(path, options.test_samples)
    index = np.append(workday.file_index, np.arange(workday.orders + 1, places))
    minutes = np.asarray(workday.problem.minutes)
    roads = (minutes < NO_ROAD) & (minutes > 0)
    mean = samples[:count].mean(axis=0, dtype=float)[np.ix_(index, index)]
    if roads.any() and not 0.9 < (ratio := mean[roads].sum() / minutes[roads].sum()) < 1.1:
        log.warning(
            f"{path.name}: its times average {ratio:.2f} times the mean driving times, by which "
            "the cheapest routes and routes.csv are timed. Check its units, and travel.speed."
        )
    about = {"source": "samples", "training": count, "held_out": len(unseen)}
    traffic = Observed(samples[:count], unseen, index)
    return Source(
        workday, traffic, about, lambda tails, heads: observed_legs(traffic.training(tails, heads))
    )


def _fitted(run: OpenRun, workday: Workday, path: Path | Unwritten, exact: bool) -> Source:
    model = read_travel_model(path)
    if model.geographic != workday.geographic or np.isnan(workday.points).any():
        kind = "lat and lon" if model.geographic else "x and y"
        raise InputError(
            f"{path} was fitted on {kind}, which these stops do not have. "
            "Fit a model in the stops' own coordinates, or use --samples or --spread."
        )
    run.record_inputs(path)
    problem = workday.problem
    if exact or not workday.clock_times:
        model = model.at_any_hour()
    elif model.by_hour:
        log.info(f"Driving times by hour are those that {path} has learnt.")
        problem = replace(problem, features=replace(problem.features, by_hour=model.by_hour))
    minutes = np.where(
        np.less(problem.minutes, NO_ROAD), model.mean_matrix(workday.points), NO_ROAD
    )
    workday = replace(workday, problem=replace(problem, minutes=minutes))
    points = workday.points
    if workday.service_sd is None:
        _, learnt = model.service_times(points[: len(problem.service)], problem.service)
        workday = replace(workday, service_sd=learnt if learnt[1:].any() else None)
    return Source(
        workday,
        fitted_traffic(model, points),
        {"source": "travel model"},
        lambda tails, heads: model.legs(points[tails], points[heads]),
    )


def _stated(workday: Workday, travel: TravelConfig | None, options: RiskOptions) -> Source:
    spread, shared, law = options.spread, options.trip_spread, options.law
    if travel is not None:
        spread = travel.spread if spread is None else spread
        shared = travel.shared_spread if shared is None else shared
        law = law or travel.law
    workday = replace(workday, leg_spread=spread, trip_spread=shared)
    if spread is None:
        spread, shared = SPREAD, TRIP_SPREAD if shared is None else shared
        log.warning(
            f"Nothing says how driving times vary. Assuming a default deviation of {spread:.0%} of "
            f"each leg's mean, and {shared:.0%} for the whole day. Give --samples, --travel-model "
            f"or {'travel.spread in the config' if travel else '--spread'}."
        )
    minutes = np.asarray(workday.problem.minutes)
    terms = cast(Law, law or "lognormal"), spread, shared or 0.0
    return Source(
        workday,
        stated_traffic(minutes, *terms),
        {"source": "spread", **dict(zip(("law", "spread", "trip_spread"), terms, strict=True))},
        lambda tails, heads: stated_legs(minutes[tails, heads], *terms),
    )

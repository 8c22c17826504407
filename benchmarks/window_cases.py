"""Instances generated from Solomon's, as Hoogeboom et al. describe in section 7.1."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy import stats

from benchmarks.risk_cases import solomon, stream
from planner.model.arrays import Floats, Ints
from planner.model.routes import Routes, RoutingProblem
from planner.model.travel import NO_ROAD
from planner.solvers.risk.traffic import Modelled
from planner.solvers.routing.checker import legs

MAPS = ("C1", "C2", "R1", "R2", "RC1", "RC2")
MODES = {"T1": 0.5, "T2": 0.25, "T3": 0.0}
GAMMAS = {"G1": ((5, 20), (1, 1)), "G2": ((2, 3), (1.5, 3)), "G3": ((1, 1), (2, 5.5))}
FAMILIES = {"triangular": list(MODES), "gamma": list(GAMMAS)}
HORIZON = 540.0


@dataclass(frozen=True, eq=False)
class WindowCase:
    """A leg's mean is its distance in `problem`."""

    problem: RoutingProblem
    traffic: Modelled
    low: Floats
    mode: Floats
    high: Floats


def window_case(data: Path, layout: str, laws: str, customers: int, seed: int) -> WindowCase:
    """On the complete graph."""
    base = solomon(data, f"{layout}01", customers, "none")
    line, rng = base.distance, stream(seed, f"{layout} {laws} {customers}")
    if laws in MODES:
        rng = stream(seed, f"{layout} {customers}")  # The three sets share their bounds.
        low, high = (line * rng.uniform(*span, line.shape) for span in ((0.8, 1.2), (1.25, 2.5)))
        mode, mean = low + (high - low) * MODES[laws], low + (high - low) * (1 + MODES[laws]) / 3

        def draw(i: Ints, j: Ints, count: int, rng: np.random.Generator) -> Floats:
            unit = rng.triangular(0, MODES[laws], 1, (len(i), count))
            return low[i, j, None] + (high - low)[i, j, None] * unit
    else:
        shape, scale = (rng.uniform(*span, line.shape) for span in GAMMAS[laws])
        shift = line - stats.gamma.ppf(0.01, shape, scale=scale)
        low, high = line, shift + stats.gamma.ppf(0.99, shape, scale=scale)
        mode, mean = np.maximum(shift + (shape - 1) * scale, low), shift + shape * scale

        def draw(i: Ints, j: Ints, count: int, rng: np.random.Generator) -> Floats:
            extra = rng.gamma(shape[i, j, None], scale[i, j, None], (len(i), count))
            return shift[i, j, None] + extra

    minutes = mean * (1 - np.eye(len(mean)))
    fleet = [replace(base.vehicles[0], name=str(k), closes=HORIZON) for k in range(customers)]
    problem = replace(
        base,
        distance=minutes,
        minutes=minutes,
        earliest=np.zeros(len(line)),
        latest=np.full(len(line), HORIZON),
        service=base.service * HORIZON / base.vehicles[0].closes,
        vehicles=tuple(fleet[:25]),
    )
    traffic = Modelled(draw, lambda i, j: (mean[i, j], low[i, j], high[i, j]), seed)
    return WindowCase(problem, traffic, low, mode, high)


def thinned(case: WindowCase, cheapest: Routes) -> WindowCase:
    """Method 11 with 4N arcs: each customer's three best in and out, by their mean and range.

    The depot's arcs stay, and so do those of the cheapest routes.
    """
    problem = case.problem
    loops = np.eye(len(case.low), dtype=bool)
    parts = (np.where(loops, np.nan, each) for each in (problem.minutes, case.high - case.low))
    measure = sum(each / np.nanmean(each, axis=0) for each in parts)[1:, 1:]
    kept = np.ones_like(loops)
    kept[1:, 1:] = (measure.argsort(0).argsort(0) < 3) | (measure.argsort(1).argsort(1) < 3)
    for arc in (arc for tour in cheapest.tours for arc in legs(tour)):
        kept[arc] = True
    minutes = np.where(kept | loops, problem.minutes, NO_ROAD)
    return replace(case, problem=replace(problem, distance=minutes, minutes=minutes))


def half_steady(case: WindowCase, seed: int) -> WindowCase:
    """Section 7.3: half of the arcs are uniform within a minute of their mean."""
    mean = case.problem.minutes
    steady = stream(seed, "steady").random(mean.shape) < 0.5
    low, high = np.where(steady, mean - 1, case.low), np.where(steady, mean + 1, case.high)

    def draw(i: Ints, j: Ints, count: int, rng: np.random.Generator) -> Floats:
        uniform = mean[i, j, None] + rng.uniform(-1, 1, (len(i), count))
        return np.where(steady[i, j, None], uniform, case.traffic.draw(i, j, count, rng))

    traffic = Modelled(draw, lambda i, j: (mean[i, j], low[i, j], high[i, j]), seed)
    return replace(case, traffic=traffic, low=low, high=high)


def two_humps(case: WindowCase, together: bool) -> Modelled:
    """Appendix D: two triangles, equally likely, that keep each arc's mean and bounds.

    With `together`, all the arcs of a day take the same one of the two, and days take turns.
    """

    def draw(i: Ints, j: Ints, count: int, rng: np.random.Generator) -> Floats:
        mean, low, high = (each[:, None] for each in case.traffic.bounds(i, j))
        mode, shape = case.mode[i, j, None], (len(i), count)
        second_low = (3 * (2 * mean - (low + mode) / 2) - high) / 2
        first = low + (mode - low) * rng.triangular(0, 0.5, 1, shape)
        second = second_low + (high - second_low) * rng.triangular(0, 0, 1, shape)
        return np.where(
            np.arange(count) % 2 if together else rng.random(shape) < 0.5, first, second
        )

    return replace(case.traffic, draw=draw)

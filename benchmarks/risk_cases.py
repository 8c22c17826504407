"""The instances of the risk benchmarks, generated from Solomon's as the two papers describe."""

import math
import zlib
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import vrplib
from scipy import stats

from planner.files.orders.instance import read_instance
from planner.model.arrays import Floats, Ints
from planner.model.routes import RoutingProblem
from planner.risk.traffic import Bounds, Modelled

SOLOMON = {
    "R1": [f"R1{number:02d}" for number in range(1, 13)],
    "C1": [f"C1{number:02d}" for number in range(1, 10)],
    "RC1": [f"RC1{number:02d}" for number in range(1, 9)],
}
MAPS = ("C1", "C2", "R1", "R2", "RC1", "RC2")
MODES = {"T1": 0.5, "T2": 0.25, "T3": 0.0}
GAMMAS = {"G1": ((5, 20), (1, 1)), "G2": ((2, 3), (1.5, 3)), "G3": ((1, 1), (2, 5.5))}
HORIZON = 540.0


def _stream(seed: int, name: str) -> np.random.Generator:
    return np.random.default_rng([seed, zlib.crc32(name.encode())])


def solomon(
    data: Path, name: str, customers: int = 100, rounding: str = "dimacs"
) -> RoutingProblem:
    """The first customers of an instance. Zhang et al. give 25 customers eight vehicles."""
    whole = read_instance(data / "solomon" / f"{name}.vrp", rounding).problem
    keep = slice(customers + 1)
    return RoutingProblem(
        whole.distance[keep, keep].copy(),
        whole.minutes[keep, keep].copy(),
        *(each[keep] for each in (whole.earliest, whole.latest, whole.service, whole.size)),
        whole.vehicles[: 8 if customers <= 25 else None],
        whole.penalty,
    )


def optimum(data: Path, name: str) -> float:
    """The published least distance for 100 customers."""
    return float(vrplib.read_solution(data / "solomon" / f"{name}.sol")["cost"])


def two_point(problem: RoutingProblem, name: str, seed: int, correlation: float = 0.0) -> Modelled:
    """Each arc is congested one time in four.

    On a `correlation` share of the days, one draw decides for all arcs. That leaves each arc's
    own law as it was, and gives any two arcs that correlation.
    """
    mean = problem.minutes
    deviation = mean * _stream(seed, name).uniform(0.1, 0.5, mean.shape)
    low, high = mean - deviation / math.sqrt(3), mean + deviation * math.sqrt(3)

    def draw(tails: Ints, heads: Ints, count: int, rng: np.random.Generator) -> Floats:
        together, shared = rng.random(count) < correlation, rng.random(count)
        congested = np.where(together, shared, rng.random((len(tails), count))) < 0.25
        return np.where(congested, high[tails, heads, None], low[tails, heads, None])

    return Modelled(draw, lambda i, j: (mean[i, j], low[i, j], high[i, j]), seed)


@dataclass(frozen=True, eq=False)
class WindowCase:
    """`other` has the same means and bounds as `traffic`, but two humps."""

    problem: RoutingProblem
    traffic: Modelled
    other: Modelled


def window_case(data: Path, layout: str, laws: str, customers: int, seed: int) -> WindowCase:
    """An instance of Hoogeboom et al., section 7.1.1, on the complete graph."""
    base = solomon(data, f"{layout}01", customers, "none")
    line, rng = base.distance, _stream(seed, f"{layout} {laws} {customers}")
    if laws in MODES:
        rng = _stream(seed, f"{layout} {customers}")  # The three sets share their bounds.
        low, high = (line * rng.uniform(*span, line.shape) for span in ((0.8, 1.2), (1.25, 2.5)))
        mean = low + (high - low) * (1 + MODES[laws]) / 3

        def draw(i: Ints, j: Ints, count: int, rng: np.random.Generator) -> Floats:
            unit = rng.triangular(0, MODES[laws], 1, (len(i), count))
            return low[i, j, None] + (high - low)[i, j, None] * unit
    else:
        shape, scale = (rng.uniform(*span, line.shape) for span in GAMMAS[laws])
        shift = line - stats.gamma.ppf(0.01, shape, scale=scale)
        low, high = line, shift + stats.gamma.ppf(0.99, shape, scale=scale)
        mean = shift + shape * scale

        def draw(i: Ints, j: Ints, count: int, rng: np.random.Generator) -> Floats:
            extra = rng.gamma(shape[i, j, None], scale[i, j, None], (len(i), count))
            return shift[i, j, None] + extra

    def limits(i: Ints, j: Ints) -> Bounds:
        return mean[i, j], low[i, j], high[i, j]

    def draw_humps(i: Ints, j: Ints, count: int, rng: np.random.Generator) -> Floats:
        """A triangle at each end of the range, weighted to keep the mean."""
        middle, least, most = (each[:, None] for each in limits(i, j))
        reach = np.minimum(middle - least, most - middle)
        hump = reach * rng.triangular(0, 0.5, 1, (len(i), count))
        upper = rng.random(hump.shape) * (most - least - reach) < middle - least - reach / 2
        return np.where(upper, most - hump, least + hump)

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
    return WindowCase(problem, Modelled(draw, limits, seed), Modelled(draw_humps, limits, seed))

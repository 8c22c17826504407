"""Solomon's instances, with the random driving times that Zhang et al. describe."""

import math
import zlib
from pathlib import Path

import numpy as np
import vrplib

from planner.io.orders.instance import read_instance
from planner.model.arrays import Floats, Ints
from planner.model.routes import RoutingProblem
from planner.solvers.risk.traffic import Modelled

SOLOMON = {
    "R1": [f"R1{number:02d}" for number in range(1, 13)],
    "C1": [f"C1{number:02d}" for number in range(1, 10)],
    "RC1": [f"RC1{number:02d}" for number in range(1, 9)],
}


def stream(seed: int, name: str) -> np.random.Generator:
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
    deviation = mean * stream(seed, name).uniform(0.1, 0.5, mean.shape)
    low, high = mean - deviation / math.sqrt(3), mean + deviation * math.sqrt(3)

    def draw(tails: Ints, heads: Ints, count: int, rng: np.random.Generator) -> Floats:
        together, shared = rng.random(count) < correlation, rng.random(count)
        congested = np.where(together, shared, rng.random((len(tails), count))) < 0.25
        return np.where(congested, high[tails, heads, None], low[tails, heads, None])

    return Modelled(draw, lambda i, j: (mean[i, j], low[i, j], high[i, j]), seed)

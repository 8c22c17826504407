"""A planner who ignored chance would plan for this one average week."""

import numpy as np

from planner.model.problem import Problem
from planner.solvers.demand.rates import Rates
from planner.solvers.demand.scenarios import Sample, real_weeks


def average_week(problem: Problem, demand: Rates, seed: int) -> Sample:
    """Each zone has its mean count, and each customer the mean size and service.

    Places and tastes have no mean, so they are drawn.
    """
    origin, rng = demand.origin, np.random.default_rng(seed)
    counts = np.diff(np.rint(demand.mean.cumsum()), prepend=0).astype(int)
    zones = np.repeat(np.arange(len(problem.zones)), counts)
    pool = origin.pool[demand.entries[rng.integers(demand.starts[zones], demand.starts[zones + 1])]]
    for name, (mean, _) in [("size", origin.size), ("service", origin.service)]:
        pool[name] = np.nan_to_num(origin.pool[name], nan=mean).mean()
    pool["ordered"] = -1
    volumes = np.zeros(1, dtype=origin.volumes.dtype)
    volumes["orders"] = len(pool)
    return real_weeks(origin._replace(pool=pool, volumes=volumes), seed, [0])

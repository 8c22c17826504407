"""A pool holds the routes that a chain has passed through."""

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Ints, Records
from planner.solvers.engine.compiled import inner
from planner.solvers.risk.parameters import SEARCH
from planner.solvers.risk.search.plan import Plan
from planner.solvers.routing.data import DayData, Tours

ENTRY = np.dtype(
    [
        *((name, np.int64) for name in ("type", "infinite", "rest")),
        *((name, float) for name in ("risk", "distance", "cost", "departure")),
    ]
)
"""A route's `cost` counts its distance and its vehicle."""


class Pool(NamedTuple):
    """The pool is a ring in which the newest routes replace the oldest.

    Rows of `stops` are padded with 0, and a stop that follows a reload is negated.
    """

    stops: Records
    entries: Records
    hashes: Ints
    added: Ints


def empty_pool(longest: int) -> Pool:
    return Pool(
        np.zeros((SEARCH.pool_size, longest), dtype=np.int32),
        np.zeros(SEARCH.pool_size, dtype=ENTRY),
        np.zeros(8 * SEARCH.pool_size, dtype=np.int64),
        np.zeros(1, dtype=np.int64),
    )


@inner
def remember(day: DayData, tours: Tours, plan: Plan, vehicle: int, pool: Pool) -> None:
    """Add a scored route, unless it was added lately."""
    visits, tour, timing = tours.visits[vehicle], tours.tours[vehicle], plan.timings[vehicle]
    if not 0 < tour.length <= pool.stops.shape[1]:
        return
    code = day.fleet[vehicle].kind + 1 + day.vehicles * int(abs(timing.departure))
    for position in range(1, tour.length + 1):
        visit = visits[position]
        code = (code * 100_003 + 2 * visit.place + visit.reload) % 35_184_372_088_777
    if pool.hashes[code % len(pool.hashes)] == code:
        return
    pool.hashes[code % len(pool.hashes)] = code
    slot = pool.added[0] % SEARCH.pool_size
    pool.added[0] += 1
    for index in range(pool.stops.shape[1]):
        pool.stops[slot, index] = 0
        if index < tour.length:
            visit = visits[index + 1]
            pool.stops[slot, index] = (-1 if visit.reload else 1) * visit.place
    entry, route = pool.entries[slot], plan.routes[vehicle]
    entry.type, entry.infinite, entry.risk = day.fleet[vehicle].kind, route.infinite, route.risk
    entry.distance, entry.cost = tour.distance, tour.distance + timing.cost
    entry.departure, entry.rest = timing.departure, timing.rest

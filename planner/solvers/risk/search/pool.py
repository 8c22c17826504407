"""The routes that a chain has passed through."""

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Ints, Records
from planner.solvers.engine.compiled import inner
from planner.solvers.risk.day import Day
from planner.solvers.risk.parameters import SEARCH
from planner.solvers.risk.search.plan import Plan

ENTRY = np.dtype([("type", np.int64), ("infinite", np.int64), ("risk", float), ("distance", float)])


class Pool(NamedTuple):
    """A ring in which the newest routes replace the oldest. Rows of `stops` are padded with 0."""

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
def remember(day: Day, plan: Plan, vehicle: int, pool: Pool) -> None:
    """Add a scored route, unless it was added lately."""
    visits, route = plan.visits[vehicle], plan.routes[vehicle]
    if not 0 < route.length <= pool.stops.shape[1]:
        return
    code = day.vehicles[vehicle].type + 1
    for position in range(1, route.length + 1):
        code = (code * 100_003 + visits[position].place) % 35_184_372_088_777
    if pool.hashes[code % len(pool.hashes)] == code:
        return
    pool.hashes[code % len(pool.hashes)] = code
    slot = pool.added[0] % SEARCH.pool_size
    pool.added[0] += 1
    for index in range(pool.stops.shape[1]):
        pool.stops[slot, index] = visits[index + 1].place if index < route.length else 0
    entry = pool.entries[slot]
    entry.type, entry.infinite = day.vehicles[vehicle].type, route.infinite
    entry.risk, entry.distance = route.risk, route.distance

"""Keep the labels of an A* search in a queue by bound, and in a hash table for dominance."""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np

from planner.model.arrays import Floats, Ints, Records
from planner.solvers.engine.compiled import inlined, inner

whole = cast(Callable[[Any], int], np.int64)
"""numba would compile a function anew for each width of integer, and for each literal."""

_LABEL = np.dtype(
    [
        ("rest", np.int64),  # the customers still to be served
        ("cost", np.float64),
        ("clock", np.float64),
        ("load", np.float64),
        ("tail", np.float64),  # the bound after the next leg; NaN until the label is first taken
        ("parent", np.int32),
        ("chain", np.int32),  # the next label in its hash bucket
        ("place", np.int32),
        ("vehicle", np.int32),
    ]
)


class Frontier(NamedTuple):
    labels: Records
    buckets: Records
    keys: Floats
    """`keys` and `queue` form a binary heap of labels by their bounds, from index 1."""
    queue: Records
    sizes: Ints
    """The two entries count the labels and the heap's entries."""


def new_frontier(room: int) -> Frontier:
    return Frontier(
        labels=np.empty(room, dtype=_LABEL),
        buckets=np.zeros(1 << (room // 4).bit_length(), dtype=np.int32),
        keys=np.empty(room),
        queue=np.empty(room, dtype=np.int32),
        sizes=np.zeros(2, dtype=np.int64),
    )


@inner
def dominated(search: Frontier, index: int, last_vehicle: bool) -> bool:
    """Say whether a label as good was taken before, and file this one if not.

    The last vehicle only sets out if all the rest fits, so its load does not matter.
    """
    label = search.labels[index]
    mixed = (
        label.rest + (label.place * 64 + label.vehicle) * 0x2545F4914F6CDD1D
    ) * 0x61C8864680B583EB
    bucket = ((mixed ^ mixed >> 29) * 0x61C8864680B583EB >> 36) & len(search.buckets) - 1
    label.chain = link = search.buckets[bucket]
    while link:
        other = search.labels[link]
        if (
            other.rest == label.rest
            and other.place == label.place
            and other.vehicle == label.vehicle
            and other.cost <= label.cost
            and other.clock <= label.clock
            and (last_vehicle or other.load <= label.load)
        ):
            return True
        link = other.chain
    search.buckets[bucket] = index
    return False


@inlined
def add(
    search: Frontier,
    key: float,
    parent: int,
    rest: int,
    vehicle: int,
    place: int,
    cost: float,
    clock: float,
    load: float,
) -> None:
    if key < np.inf:
        search.sizes[0] += 1
        label = search.labels[search.sizes[0]]
        label.parent, label.rest, label.vehicle, label.place = parent, rest, vehicle, place
        label.cost, label.clock, label.load, label.tail = cost, clock, load, np.nan
        push(search, key, search.sizes[0])


@inlined
def push(search: Frontier, key: float, index: int) -> None:
    search.sizes[1] += 1
    slot = search.sizes[1]
    while slot > 1 and key <= search.keys[slot >> 1]:
        search.keys[slot], search.queue[slot] = search.keys[slot >> 1], search.queue[slot >> 1]
        slot >>= 1
    search.keys[slot], search.queue[slot] = key, index


@inlined
def pop(search: Frontier) -> tuple[float, int]:
    keys, queue, size = search.keys, search.queue, search.sizes[1]
    first, key, index, slot = (keys[1], whole(queue[1])), keys[size], queue[size], 1
    while 2 * slot < size:
        child = 2 * slot + (keys[2 * slot + 1] < keys[2 * slot])
        if key <= keys[child]:
            break
        keys[slot], queue[slot], slot = keys[child], queue[child], child
    keys[slot], queue[slot] = key, index
    search.sizes[1] = size - 1
    return first

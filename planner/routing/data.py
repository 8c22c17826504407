"""The arrays that routing kernels work on. They are allocated once, here, and then reused."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from planner.compiled import inlined
from planner.draws import Generator, generator
from planner.model.arrays import Floats, Ints, Records
from planner.model.clock import TOLERANCE
from planner.model.fleet import Vehicle

SLACK = TOLERANCE / 2
"""Added to deadlines and capacities on the way in, which keeps routes inside the checker's own."""

STOP = np.dtype([("earliest", "f8"), ("latest", "f8"), ("service", "f8"), ("size", "f8")])
VEHICLE = np.dtype([("capacity", "f8"), ("opens", "f8"), ("closes", "f8"), ("kind", "i8")])
VISIT = np.dtype(
    [
        ("place", "u4"),
        ("reload", "u4"),  # whether the vehicle comes here by way of its depot
        ("depart", "f8"),  # the earliest that the vehicle can leave
        ("latest", "f8"),  # the latest that it can arrive, without more lateness further on
        ("leg", "f8"),  # the distance and minutes to the next visit
        ("minutes", "f8"),
    ],
    align=True,
)
TOUR = np.dtype(
    [
        ("length", "i8"),
        ("load", "f8"),
        ("distance", "f8"),
        ("room", "f8"),  # the longest gap between two visits, which bounds what can be inserted
        ("touched", "i4"),
        ("near", "i4"),  # the last customer to have had a neighbour in it
    ]
)
NEIGHBOURS = 24
PLACE = np.dtype(
    [("vehicle", "u4"), ("neighbours", "u4", (NEIGHBOURS,)), ("apart", "f4", (NEIGHBOURS,))]
)
OFFER = np.dtype([("cost", "f8"), ("position", "i8")])
OPERATOR = np.dtype([("weight", "f8"), ("score", "f8"), ("uses", "f8")])

RANDOM, SHAW, STRINGS, GREEDY, REGRET = range(5)
MOST_FOR_REGRET = 32


class DayData(NamedTuple):
    """Arrays may be longer than the counts. `*_in` are transposes, so that scans read rows."""

    distance: Floats
    minutes: Floats
    distance_in: Floats
    minutes_in: Floats
    stops: Records
    fleet: Records
    customers: int
    vehicles: int
    penalty: float
    rich: Any = None
    """A `rich.data.Rich`, or None."""


class Tours(NamedTuple):
    """Row v of `visits` is vehicle v's depot, customers and depot again."""

    visits: Records
    tours: Records
    bank: Ints
    """The unserved customers, in entries 1 to `bank[0]`."""
    places: Records
    """A large day's neighbour lists, which the tours of one workspace share."""


class Workspace(NamedTuple):
    trial: Tours
    current: Tours
    best: Tours
    rng: Generator
    keys: Floats
    offers: Records
    operators: Records


def new_fleet(vehicles: Sequence[Vehicle]) -> Records:
    rows = [(v.capacity + SLACK, v.opens, v.closes + SLACK) for v in vehicles]
    return np.array([(*row, rows.index(row)) for row in rows], dtype=VEHICLE)


def new_workspace(customers: int, vehicles: int, seed: int = 0, tour: Any = TOUR) -> Workspace:
    places = np.zeros(customers + 1, dtype=PLACE)

    def tours() -> Tours:
        return Tours(
            np.zeros((vehicles, customers + 2), dtype=VISIT),
            np.zeros(vehicles, dtype=tour),
            np.zeros(customers + 1, dtype=np.int64),
            places,
        )

    return Workspace(
        tours(),
        tours(),
        tours(),
        generator(seed),
        np.zeros(max(customers, 2 * vehicles) + 1),
        np.zeros((MOST_FOR_REGRET + 1, vehicles), dtype=OFFER),
        np.zeros(REGRET + 1, dtype=OPERATOR),
    )


@inlined
def to_bank(tours: Tours, customer: int) -> None:
    tours.bank[0] += 1
    tours.bank[tours.bank[0]] = customer

"""Routing kernels work on these arrays, which are allocated once and then reused."""

import mmap
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints, Records
from planner.model.clock import TOLERANCE
from planner.model.fleet import MAX_CAPACITIES, MAX_ORDER_WINDOWS
from planner.model.stopping import stop_flag
from planner.solvers.engine.compiled import inlined
from planner.solvers.engine.draws import Generator, generator

SLACK = TOLERANCE / 2
"""Deadlines and capacities are widened by this, which keeps routes within the checker's limits."""


def _floats(names: str) -> list[Any]:
    return [(name, "f8") for name in names.split()]


STOP = np.dtype(
    [
        *_floats("x y z earliest latest service"),
        ("skills", "i8"),
        ("sizes", "f8", (MAX_CAPACITIES,)),
        ("ready", "f8"),
        ("order", "i8"),  # two stops that were sampled from one past order do not share a door
        ("gap_count", "i8"),
        ("gaps", "f8", (2 * (MAX_ORDER_WINDOWS - 1),)),  # each one's start and end
        ("surcharge", "f8"),  # what its penalty is above the day's
        ("keeper", "i8"),  # the vehicle that it should stay on, counted from 1
        ("pickups", "f8", (MAX_CAPACITIES,)),
        ("padding", "f8", (2,)),  # With this, a stop fills whole lines of the processor's cache.
    ]
)
VEHICLE = np.dtype(
    [
        ("kind", "i8"),  # the first vehicle that is just like it
        ("skills", "i8"),
        ("depot", "i8"),
        *_floats("opens closes max_duration fixed_cost minute_cost"),
        ("reload", "f8"),  # below 0 if it may not
        *_floats("break_length break_earliest break_latest break_after"),
        ("break_from", "f8"),  # no break starts before this, and no driver waits for it
        *_floats("max_distance distance_rate evenness even_from"),
        ("capacity", "f8", (MAX_CAPACITIES,)),
    ]
)
VISIT = np.dtype(
    [
        ("place", "u4"),
        ("reload", "u4"),  # whether the vehicle comes here by way of its depot
        ("depart", "f8"),  # the earliest that the vehicle can leave
        ("latest", "f8"),  # the latest that it can arrive, without more lateness further on
        ("leg", "f8"),  # the distance and minutes to the next visit, with any reload
        ("minutes", "f8"),
    ],
    align=True,
)
SUMMARY = np.dtype(
    [
        *_floats("rested owing"),  # see `clocks`
        *_floats("factor prefix_busy prefix_end prefix_latest"),  # see `spans`
        *_floats("suffix_busy suffix_end suffix_latest"),
        *_floats("prefix_ready suffix_ready"),  # see `trips`
        ("prefix_load", "f8", (MAX_CAPACITIES,)),
        ("suffix_load", "f8", (MAX_CAPACITIES,)),
    ]
)
"""A summary holds what a fleet's features need of the tour up to a visit, and from it on."""
TOUR = np.dtype(
    [
        ("length", "i4"),
        ("near", "i4"),  # the last customer to have had a neighbour in it
        ("touched", "i2"),
        ("timed", "i2"),  # whether `cost`, `departure` and `rest` are exact
        ("rest", "i4"),  # as in `Itinerary`
        ("distance", "f8"),
        ("cost", "f8"),  # all beside the distance itself
        ("room", "f8"),  # the longest service that might still be inserted
        ("space", "f8", (MAX_CAPACITIES,)),  # the largest sizes that might
        ("trip_space", "f8"),  # where it may reload: the most that a trip has left, in one capacity
        ("departure", "f8"),
        ("duration", "f8"),  # by the spans
        ("idle", "f8"),  # the part of that which is spent waiting
        ("error", "f8"),  # what the last exact timing added to the duration
    ]
)
NEIGHBOURS = 24
PLACE = np.dtype(
    [("vehicle", "u4"), ("neighbours", "u4", (NEIGHBOURS,)), ("apart", "f4", (NEIGHBOURS,))]
)
OFFER = np.dtype([("cost", "f8"), ("position", "i8")])
OPERATOR = np.dtype([("weight", "f8"), ("score", "f8"), ("uses", "f8")])

WAYS = 4
RELOAD_BEFORE, RELOAD_BEHIND = 1, 2
"""A position is the visit to follow, times `WAYS`, plus these for reloads around the new visit."""
RANDOM, SHAW, STRINGS, GREEDY, REGRET = range(5)
MOST_FOR_REGRET = 32
_HUGE_PAGE = 2**21


class Lines(NamedTuple):
    """These figures turn the straight line between two stops into a leg."""

    detour: float = 1.0
    pace: float = 1.0
    """A unit of distance takes this many minutes."""
    curvature: float = 0.0
    """The curvature is one over the square of the Earth's diameter, or 0 on a plane."""


class Uses(NamedTuple):
    """The router keeps up summaries only for the features that a day has."""

    trips: bool
    """Vehicles reload or collect, or goods are ready late."""
    clocks: bool
    """There are rush hours, breaks, gaps between windows, parking, or goods that are ready late."""
    spans: bool
    """Hours are paid or limited, or bring on a break."""
    ready: bool
    pickups: bool
    ranges: bool
    """Vehicles have a range, or a rate of their own for distance."""
    penalties: bool
    """Some orders have a penalty of their own."""
    move_cost: float
    """An order costs this much more on another vehicle than its `keeper`."""
    mixed: bool
    """Vehicles differ or have a price, so it matters which of them are used."""
    capacities: int
    depots: int
    parking: float
    fastest: float
    """No hour has a lower factor than this."""
    opening: float
    """Taking another vehicle costs about this much at most."""


class DayData(NamedTuple):
    """Arrays may be longer than the counts. Place 0 is the first depot."""

    matrices: Floats
    """The matrices are distance, minutes, and any transposes that differ, so that scans read rows.
    There are none where legs are worked out from the stops' points."""
    stops: Records
    fleet: Records
    by_hour: Floats
    """Each period has a row with its end and its factor. There are none if all hours are alike."""
    customers: int
    vehicles: int
    homes: int
    """Further depots are the places that follow this one."""
    penalty: float
    lines: Lines
    uses: Uses


class Tours(NamedTuple):
    """Row v of `visits` is vehicle v's depot, customers and depot again. The last row is spare."""

    visits: Records
    summaries: Records
    tours: Records
    bank: Ints
    """Entries 1 to `bank[0]` are the unserved customers."""
    places: Records
    """The tours of one workspace share these neighbour lists on a large day."""


class Workspace(NamedTuple):
    trial: Tours
    current: Tours
    best: Tours
    rng: Generator
    keys: Floats
    offers: Records
    operators: Records
    stop: Ints
    """Once another thread sets this, kernels return at once, with the best routes so far."""


def new_workspace(customers: int, vehicles: int, seed: int = 0) -> Workspace:
    places = sparse_zeros((customers + 1,), PLACE)
    visits, summaries = (
        sparse_zeros((3, vehicles + 1, customers + 2), kind) for kind in (VISIT, SUMMARY)
    )

    def tours(number: int) -> Tours:
        bank = np.zeros(customers + 1, dtype=np.int64)
        return Tours(visits[number], summaries[number], np.zeros(vehicles + 1, TOUR), bank, places)

    return Workspace(
        tours(0),
        tours(1),
        tours(2),
        generator(seed),
        np.zeros(max(customers, 2 * vehicles) + 1),
        np.zeros((MOST_FOR_REGRET + 1, vehicles), dtype=OFFER),
        np.zeros(REGRET + 1, dtype=OPERATOR),
        stop_flag(),
    )


def sparse_zeros(shape: tuple[int, ...], kind: np.dtype[Any]) -> Records:
    """Allocate zeros that take memory only where they are written.

    Any tour might get every customer, so rows are long and mostly unused. NumPy would ask for huge
    pages, and the start of each row would then claim them all.
    """
    size = int(np.prod(shape)) * kind.itemsize
    if size < _HUGE_PAGE // 16 or not hasattr(mmap, "MADV_NOHUGEPAGE"):
        return np.zeros(shape, dtype=kind)
    memory = mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE)
    with suppress(OSError):  # The system has no huge pages.
        memory.madvise(mmap.MADV_NOHUGEPAGE)
    return np.frombuffer(memory, dtype=kind).reshape(shape)


@inlined
def penalty_of(day: DayData, customer: int) -> float:
    return float(day.penalty + (day.stops[customer].surcharge if day.uses.penalties else 0.0))


@inlined
def hours_cost(van: Any, minutes: float) -> float:
    return float(van.minute_cost * minutes + van.evenness * max(minutes - van.even_from, 0.0) ** 2)


@inlined
def tour_cost(van: Any, distance: float, minutes: float) -> float:
    """Give what a vehicle's tour costs beside its distance, which all pay at a rate of 1."""
    return float(van.fixed_cost + (van.distance_rate - 1) * distance + hours_cost(van, minutes))


@inlined
def to_bank(tours: Tours, customer: int) -> None:
    tours.bank[0] += 1
    tours.bank[tours.bank[0]] = customer

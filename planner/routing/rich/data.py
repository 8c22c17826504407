"""The arrays of a rich day. Its records begin with the fields of the plain ones."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Records
from planner.model.fleet import (
    MAX_CAPACITIES,
    MAX_ORDER_WINDOWS,
    NO_CAPACITY_LIMIT,
    Break,
    Features,
    Vehicle,
)
from planner.model.routes import Needs
from planner.routing.data import SLACK, STOP, TOUR, VEHICLE

MORE = MAX_CAPACITIES - 1
RICH_STOP = np.dtype(
    [
        *STOP.descr,
        ("skills", "i8"),
        ("ready", "f8"),
        ("gap_count", "i8"),
        ("more_sizes", "f8", (MORE,)),
        ("gaps", "f8", (2 * (MAX_ORDER_WINDOWS - 1),)),  # each one's start and end
    ]
)
RICH_VEHICLE = np.dtype(
    [
        *VEHICLE.descr,
        ("depot", "i8"),
        ("skills", "i8"),
        ("more_capacity", "f8", (MORE,)),
        *((name, "f8") for name in ("max_duration", "fixed_cost", "minute_cost")),
        ("reload", "f8"),  # below 0 if it may not
        *((f"break_{name}", "f8") for name in ("length", "earliest", "latest")),
    ]
)
RICH_TOUR = np.dtype(
    [
        *TOUR.descr,  # here `room` is the minutes that its shift and longest tour leave, at most
        ("cost", "f8"),  # fixed and hourly
        ("idle", "f8"),  # the paid minutes of waiting, which an insertion might use
        ("working", "f8"),  # the minutes of driving, service and reloading
        ("departure", "f8"),
        ("rest", "i8"),
    ]
)
_NO_BREAK = Break(0.0, -math.inf, -math.inf)


class Rich(NamedTuple):
    """In a tour, place 0 is the vehicle's own depot. In the matrices it is the nearest."""

    depots: Floats
    """Depots by places by four: the distance and minutes out, and then home."""
    by_hour: Floats
    """A row for each period: its end, and its factor. Empty if all hours are alike."""
    fastest: float
    """The least of those factors."""
    parking: float
    more: int
    """How many further capacities there are."""
    has_gaps: bool
    opening: float
    """About the most that it costs to take another vehicle."""


def new_rich(features: Features, fleet: Records, depots: Floats, has_gaps: bool = False) -> Rich:
    steps = features.by_hour.steps if features.by_hour else ()
    ends, factors = [*(time for time, _ in steps), math.inf], [1.0, *(f for _, f in steps)]
    opening = fleet["fixed_cost"] + fleet["minute_cost"] * (fleet["closes"] - fleet["opens"]) / 4
    return Rich(
        depots,
        np.column_stack([ends, factors])[: len(ends) * bool(steps)],
        float(min(factors)),
        float(features.parking),
        len(features.capacities) - 1,
        has_gaps,
        float(opening.max(initial=0.0)),
    )


def rich_fleet(vehicles: Sequence[Vehicle]) -> Records:
    rows = [
        (
            van.capacity + SLACK,
            van.opens,
            van.closes + SLACK,
            van.depot,
            van.skills,
            tuple(
                limit + SLACK for limit in (*van.more_capacity, *[NO_CAPACITY_LIMIT] * MORE)[:MORE]
            ),
            van.max_duration + SLACK,
            van.fixed_cost,
            van.minute_cost,
            -1.0 if van.reload is None else van.reload,
            rest.length,
            rest.earliest,
            rest.latest + SLACK,
        )
        for van in vehicles
        for rest in [van.rest or _NO_BREAK]
    ]
    return np.array([(*row[:3], rows.index(row), *row[3:]) for row in rows], dtype=RICH_VEHICLE)


def set_needs(stops: Records, needs: Needs) -> None:
    stops["skills"], stops["ready"] = needs.skills, needs.ready
    stops["more_sizes"][:, : needs.more_sizes.shape[1]] = needs.more_sizes
    stops["gap_count"] = needs.gaps.shape[1] * needs.gaps.any(axis=(1, 2))
    ends = (needs.gaps + np.array([SLACK, 0])).reshape(len(stops), -1)
    stops["gaps"][:, : ends.shape[1]] = ends

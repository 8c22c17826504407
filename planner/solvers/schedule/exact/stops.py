"""Lay out one day of one scenario for the exact route search."""

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.clock import TOLERANCE
from planner.model.routes import RoutingProblem
from planner.model.travel import NO_ROAD

MAX_CUSTOMERS = 62
"""A set of customers is the bits of one integer."""

CAPACITY, OPENS, CLOSES = range(3)


class Stops(NamedTuple):
    """Nothing here depends on the windows. Place 0 is the depot, and place i is bit i."""

    cost: Floats
    minutes: Floats
    soonest: Floats
    """These are the least minutes between places by any path, as the direct leg may be slower."""
    service: Floats
    work: Floats
    """A place's work is its service and the shortest leg in."""
    size: Floats
    zone: Ints
    entry: Floats
    """A customer costs at least this much, whether served or not."""
    potential: Floats
    """Held and Karp's node prices bring a spanning tree closer to a tour."""
    edge: Floats
    """An edge costs the cheaper direction of its pair, with both potentials added."""
    fleet: Floats
    """Each vehicle has a row, and like ones lie together."""
    best_vehicle: Floats
    """This row takes the best of each column of `fleet`."""
    rows: Floats
    """The served customers must fit these knapsack rows, which all customers together do not."""
    limits: Floats
    zone_rows: int
    """The first rows are each of one zone, so their drops add up."""
    penalty: float


def lay_out(day: RoutingProblem, price: float, zone: Ints, widths: Floats) -> Stops:
    """`price` is the cost of a unit of distance, and `widths` has each zone's widest window."""
    count = day.customers
    closed = (np.asarray(day.distance) >= NO_ROAD / 2) | np.eye(count + 1, dtype=bool)
    minutes = np.where(closed, NO_ROAD, day.minutes)
    cost = price * np.where(minutes >= NO_ROAD / 2, NO_ROAD, day.distance)
    soonest = minutes.copy()
    for place in range(1, count + 1):
        through = soonest[:, place, None] + day.service[place] + soonest[place]
        np.minimum(soonest, through, out=soonest)
    work = day.service + minutes.min(axis=0)
    fleet = np.array(sorted((v.capacity, v.opens, v.closes) for v in day.vehicles), dtype=float)
    best = np.array([fleet[:, CAPACITY].max(), fleet[:, OPENS].min(), fleet[:, CLOSES].max()])

    # Within a window, each vehicle's first leg and last service may lie outside it.
    rows = (zone == np.arange(len(widths))[:, None]) * work
    limits = len(fleet) * (widths + rows.max(axis=1))
    shifts = (fleet[:, CLOSES] - fleet[:, OPENS]).sum()
    rows = np.vstack([rows, day.size, work])
    rows[:, 0] = 0.0
    limits = np.append(limits, [fleet[:, CAPACITY].sum(), shifts]) + 2 * TOLERANCE * len(fleet)
    binding = rows.sum(axis=1) > limits
    return Stops(
        cost=cost,
        minutes=minutes,
        soonest=soonest,
        service=day.service,
        work=work,
        size=day.size,
        zone=zone,
        entry=np.minimum(cost.min(axis=0), day.penalty),
        potential=np.zeros(count + 1),
        edge=np.minimum(cost, cost.T),
        fleet=fleet,
        best_vehicle=best,
        rows=rows[binding],
        limits=limits[binding],
        zone_rows=int(binding[: len(widths)].sum()),
        penalty=float(day.penalty),
    )

"""Keep a plan's visits up to date as its zones change, and cost them on the surrogate.

Each behaviour has days of its own. A change touches only the visits near it, and can be undone.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.model.arrays import Floats, Ints, Records
from planner.solvers.demand.behaviour import Logit
from planner.solvers.engine.compiled import inlined, inner
from planner.solvers.schedule.recourse.choice import day_weight, window_weight
from planner.solvers.schedule.surrogate.features import (
    ANY,
    EARLIER,
    FEATURES,
    LATER,
    LOAD,
    SAME,
    SUMMED,
    VISIT,
    day_features,
    visit_terms,
    work_deviation,
)
from planner.solvers.schedule.surrogate.regression import TABLE_REACH, Weights
from planner.solvers.schedule.surrogate.town import RADII, Town

_NEXT = 0.67
"""A vehicle's next window is usually this many widths later."""
DAY = np.dtype([("sums", "f8", (SUMMED,)), ("cost", "f8"), ("changed", "i8")])


class Visits(NamedTuple):
    visits: Records
    """One row holds behaviours by days by zones by a day's windows."""
    days: Records
    """One row holds behaviours by days, and a second holds the same before the change."""
    features: Floats
    """Each day under each behaviour has the features with which it was last costed."""
    doubts: NDArray[np.float32]
    """`_day_cost` uses this as scratch space."""
    saved: Records
    """The changed visits are kept here as they were."""
    changed: Ints
    """Entries 1 to `changed[0]` say where the saved visits belong."""
    zones: int
    per_day: int


def new_visits(plan: Records, behaviours: int) -> Visits:
    count, days = behaviours * plan.size, np.zeros((2, behaviours * plan.shape[1]), dtype=DAY)
    days[0]["changed"] = 1
    return Visits(
        np.zeros(count, dtype=VISIT),
        days,
        np.zeros((days.shape[1], FEATURES)),
        np.zeros(FEATURES, dtype=np.float32),
        np.zeros(count + 1, dtype=VISIT),
        np.zeros(count + 1, dtype=np.int64),
        len(plan),
        plan.shape[2],
    )


@inner
def set_zone(
    town: Town, state: Visits, model: Logit, plan: Records, shares: Floats, zone: int
) -> None:
    """Give the zone its windows in `plan`, and its orders by `shares`."""
    for day in range(plan.shape[1]):
        total = day_weight(model, plan, zone, day) + 1e-300
        for number in range(state.per_day):
            window = plan[zone, day, number]
            rate = town.zones[zone].rate * window_weight(model, plan, zone, day, number) / total
            for behaviour in range(len(shares)):
                new = (
                    np.float32(rate * shares[behaviour, zone, day]),
                    np.float32((window.start + window.end) / 2),
                    np.float32(max(window.end - window.start, 1.0)),
                )
                first = (behaviour * plan.shape[1] + day) * state.zones * state.per_day
                old = state.visits[first + zone * state.per_day + number]
                if new[0] != old.rate or (new[0] and (new[1] != old.middle or new[2] != old.width)):
                    _set_visit(town, state, first, zone, number, new)


@inlined
def _set_visit(
    town: Town, state: Visits, first: int, zone: int, number: int, new: tuple[np.float32, ...]
) -> None:
    index = first + zone * state.per_day + number
    visit = state.visits[index]
    _save(state, index)
    rate, middle, width = visit.rate, visit.middle, visit.width
    visit.rate, visit.middle, visit.width = new
    for at in range(4 * RADII):
        visit.around[at] = 0
    for entry in range(town.starts[zone], town.starts[zone + 1]):
        pair = town.pairs[entry]
        for at in range(first + pair.zone * state.per_day, first + (pair.zone + 1) * state.per_day):
            other = state.visits[at]
            if not other.rate:
                continue
            same, later, earlier = _overlaps(other.middle - new[1], other.width + new[2])
            was = _overlaps(other.middle - middle, other.width + width)
            if at != index:
                _save(state, at)
            for radius in range(RADII):
                near = pair.nearness[radius] * other.rate
                visit.around[SAME * RADII + radius] += near * same
                visit.around[LATER * RADII + radius] += near * later
                visit.around[EARLIER * RADII + radius] += near * earlier
                visit.around[ANY * RADII + radius] += near
            for radius in range(RADII if at != index else 0):
                now, before = pair.nearness[radius] * new[0], pair.nearness[radius] * rate
                other.around[SAME * RADII + radius] += now * same - before * was[0]
                other.around[EARLIER * RADII + radius] += now * later - before * was[1]
                other.around[LATER * RADII + radius] += now * earlier - before * was[2]
                other.around[ANY * RADII + radius] += now - before


@inlined
def _overlaps(lag: np.float32, widths: np.float32) -> tuple[np.float32, np.float32, np.float32]:
    """Say how far a window `lag` later counts as at the same time, just later and just earlier."""
    shift, step, one, none = (lag + lag) / widths, np.float32(_NEXT), np.float32(1), np.float32(0)
    return (
        max(one - abs(shift), none),
        max(one - abs(shift - step), none),
        max(one - abs(shift + step), none),
    )


@inlined
def _save(state: Visits, index: int) -> None:
    if not state.visits[index].changed:
        state.changed[0] += 1
        state.changed[state.changed[0]] = index
        state.saved[state.changed[0]] = state.visits[index]
        state.visits[index].changed = 1


@inner
def cost_change(town: Town, state: Visits, weights: Weights) -> float:
    """Give the change in the week's cost since the last `settle`, as a mean over the behaviours."""
    days, change = len(town.days), 0.0
    for entry in range(1, state.changed[0] + 1):
        index = np.uint32(state.changed[entry])
        row, zone = divmod(np.uint32(index // np.uint32(state.per_day)), np.uint32(state.zones))
        visit_terms(town, state.visits, state.changed[entry], int(zone), int(row % np.uint32(days)))
        now, before, day = state.visits[index].terms, state.saved[entry].terms, state.days[0, row]
        day.changed, sums = 1, day.sums
        for at in range(SUMMED):
            sums[at] += np.float64(now[at]) - np.float64(before[at])
    for number in range(state.days.shape[1]):
        day = state.days[0, number]
        if day.changed:
            day_features(town, day.sums, number % days, state.features[number])
            day.cost = _day_cost(town, weights, state.features[number], state.doubts)
            change += day.cost - state.days[1, number].cost
    return change * days / state.days.shape[1]


@inlined
def _day_cost(town: Town, weights: Weights, features: Floats, doubts: NDArray[np.float32]) -> float:
    """Cost one day as `regression.Surrogate.day_costs` does."""
    distance = overload = squares = 0.0
    for at in range(FEATURES):
        doubts[at] = 0
    for at in range(FEATURES):
        distance += features[at] * weights.distance[at]
        overload += features[at] * weights.overload[at]
        feature, row = np.float32(features[at]), weights.doubt[at]
        for other in range(len(row)):
            doubts[other] += feature * row[other]
        squares += doubts[at] * doubts[at]  # The matrix is triangular, so this one is complete.
    distance += math.sqrt(squares)
    sd = work_deviation(town, features[LOAD])
    last = len(weights.table) - 1
    place = max((overload / sd / TABLE_REACH + 1) * last / 2, 0.0)
    below = int(min(place, last - 1.0))
    step = weights.table[below + 1] - weights.table[below]
    return float(distance + sd * (weights.table[below] + step * (place - below)))


@inner
def settle(state: Visits, keep: bool) -> None:
    """Keep the changes, or undo them."""
    for entry in range(1, state.changed[0] + 1):
        if keep:
            state.visits[state.changed[entry]].changed = 0
        else:
            state.visits[state.changed[entry]] = state.saved[entry]
    state.changed[0] = 0
    for number in range(state.days.shape[1]):
        if state.days[0, number].changed:
            state.days[0, number].changed = 0
            state.days[int(keep), number] = state.days[1 - int(keep), number]

"""With `demand.split`, an order that fits no vehicle is served in parts."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle, islice

import numpy as np

from planner.io.orders.columns import MORE_SIZES, PICKUPS
from planner.io.orders.needs import needs_of
from planner.io.tables import Table
from planner.model.arrays import Floats, Ints
from planner.model.clock import TOLERANCE
from planner.model.fleet import MAX_CAPACITIES, NO_CAPACITY_LIMIT, Vehicle
from planner.model.routes import Needs

MOST_PARTS = 100


def shares(loads: Floats, skills: int, vehicles: Sequence[Vehicle]) -> list[float]:
    """Fill the largest vehicles first. An order that the whole fleet cannot carry stays whole."""
    able = [van for van in vehicles if not skills & ~van.skills]
    held = [float((_capacities(van)[: len(loads)] / np.maximum(loads, 1e-9)).min()) for van in able]
    turns = sorted(held, reverse=True)
    again = [most for most, van in zip(held, able, strict=True) if van.reload is not None]
    found: list[float] = []
    for most in (*turns, *islice(cycle(sorted(again, reverse=True)), MOST_PARTS)):
        if (left := 1 - sum(found)) <= most + 1e-12:
            return [*found, left]
        found += [most] * (most > TOLERANCE)
    return [1.0]


def parts_of(size: Floats, needs: Needs, vehicles: Sequence[Vehicle]) -> tuple[Ints, Floats]:
    """Give each part's order, and its share of that order."""
    loads = needs.pickups.copy()
    sizes = np.column_stack([np.nan_to_num(size), needs.more_sizes])
    loads[:, : sizes.shape[1]] = np.maximum(loads[:, : sizes.shape[1]], sizes)
    least = np.min([_capacities(van) for van in vehicles], axis=0) if vehicles else np.inf
    found = [[1.0]] * len(size)
    for order in np.flatnonzero((loads > least).any(axis=1)):
        found[order] = shares(loads[order], int(needs.skills[order]), vehicles)
    orders = np.repeat(np.arange(len(size)), [len(each) for each in found])
    return orders, np.array([share for each in found for share in each])


def split_history(table: Table, vehicles: Sequence[Vehicle]) -> Table:
    """The parts of a past order count as orders of their own."""
    if not vehicles:
        return table
    orders, share = parts_of(table.get("size", 0.0), needs_of(table), vehicles)
    table = table.take(orders)
    values = {n: table[n] * share for n in ("size", *MORE_SIZES, *PICKUPS) if n in table}
    if "order_id" in table:
        values["order_id"] = np.array(part_names(table["order_id"], orders), dtype=object)
    return replace(table, values={**table.values, **values})


def part_names(names: Sequence[str] | np.ndarray, orders: Ints) -> list[str]:
    """Name the parts of order BIG as BIG#1, BIG#2 and so on."""
    number, several = (
        np.arange(len(orders)) - np.searchsorted(orders, orders),
        np.bincount(orders) > 1,
    )
    parts = zip(names, number, several[orders], strict=True)
    return [f"{name}#{at + 1}" if split else name for name, at, split in parts]


def _capacities(van: Vehicle) -> Floats:
    unlimited = (NO_CAPACITY_LIMIT,) * MAX_CAPACITIES
    return np.array((van.capacity, *van.more_capacity, *unlimited)[:MAX_CAPACITIES])

"""Work out an order's size and service time from those on its item rows."""

import numpy as np
import pandas as pd

from planner.io.orders.cells import first_rows, with_column
from planner.io.orders.columns import MORE_SIZES, OWN, PICKUPS
from planner.io.orders.grouping import ITEM_WORDS
from planner.io.tables import Table
from planner.io.tables.headers import words_of
from planner.model.arrays import Bools, Floats, Ints

_SIZES = ("size", *MORE_SIZES, *PICKUPS)
_OF_ITEM = {*ITEM_WORDS, "unit", "units", "qty", "quantity"}
_TOTALS_SHARE = 0.9
"""Items are seldom all alike, so a figure that repeats in this share of orders is their total."""
_SPLIT_BY_CHANCE = 4
"""This many orders may happen to be split into equal parts."""


def merge_items(table: Table, order: Ints) -> tuple[Table, list[str]]:
    """Give each order's first row the whole order's amounts, and say how each was found."""
    merged, ways = table.take(first_rows(order)), []
    for name in (name for name in (*_SIZES, "service", "service_sd") if name in table):
        header, power = table.headers[name], 2 if name == "service_sd" else 1
        amounts, repeated = _amounts(table, name, table[name] ** power, order)
        bad = np.bincount(order, table.unreadable[name]) > 0
        amounts = np.where(bad, np.nan, amounts ** (1 / power))
        merged = with_column(merged, name, amounts, header, bad)
        if repeated:
            ways.append(
                f"{header!r} is the same on each row of an order, so it was counted once. "
                f"If it is each item's own, rename it to 'Item {header}'."
            )
        elif repeated is not None:
            ways.append(
                f"{header!r} was summed. If it is each order's total, rename it to "
                f"'Order {header}'."
                if name in _SIZES and not {"order", "total", *_OF_ITEM} & set(words_of(header))
                else f"{header!r} was summed."
            )
    for name, whole in (("skills", np.bitwise_or), ("ready", np.maximum)):
        if name in table:
            own = table.get(name, 0.0).astype(np.int64 if name == "skills" else float)
            whole.at(found := np.zeros(len(merged), dtype=own.dtype), order, own)
            merged = with_column(merged, name, found.astype(float), table.headers[name])
    for name in (name for name in ("priority", "penalty") if name in table):
        most = pd.Series(table[name]).groupby(order).max().to_numpy()
        merged = with_column(merged, name, most, table.headers[name])
    for name in (name for name in table.values if name.startswith(OWN)):
        cells: list[dict[str, None]] = [{} for _ in range(len(merged))]
        for number, cell in zip(order.tolist(), table[name], strict=True):
            cells[number][cell] = None
        joined = np.array(["; ".join(filter(None, each)) for each in cells], dtype=object)
        merged = with_column(merged, name, joined, table.headers[name])
    return merged, ways


def may_be_parts(table: Table, repeats: Bools) -> bool:
    """Tell whether the marked orders are too few to show that equal rows are not equal parts."""
    habit = "item" in table or repeats.all()
    return bool(repeats.sum() <= (1 if habit else _SPLIT_BY_CHANCE))


def _amounts(table: Table, name: str, values: Floats, order: Ints) -> tuple[Floats, bool | None]:
    """Return each order's amount, and whether rows repeat a total: None if none has two figures."""
    rows = pd.Series(values).groupby(order)
    # Rounded, so that the order of the rows plays no part in the last digit.
    total, most = rows.sum(min_count=1).round(9).to_numpy(), rows.max().to_numpy()
    several = rows.count().to_numpy() > 1
    if not several.any():
        return most, None
    alike = rows.min().to_numpy() == most
    words = set(words_of(table.headers[name]))
    if {"order", "total"} & words and not {"line", "lines", "lineitem"} & words:
        repeated = alike[several].mean() > 0.5
    else:
        repeated = not words & _OF_ITEM and alike[several].mean() >= _TOTALS_SHARE
        # The parts of a load add up, but they share one stop and its time.
        repeated = repeated and not (name in _SIZES and may_be_parts(table, alike & several))
    return np.where(~several | (alike & repeated), most, total), bool(repeated)

"""Work out what each row delivers in each capacity, and what it collects."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from planner.io.orders.cells import as_text, has, with_column
from planner.io.orders.columns import ITEM_SIZE, MORE_SIZES, PICKUPS
from planner.io.tables import Reading, Table
from planner.io.tables.cells import no_value
from planner.io.tables.headers import squash
from planner.io.tables.numbers import parse_numbers
from planner.model.errors import InputError
from planner.model.fleet import SIZE
from planner.model.listing import some

PICKUP_TYPES = ("pickup", "return", "returns", "collection", "collect")
_SIZES = (SIZE, *MORE_SIZES)


def with_compartments(table: Table, capacities: Sequence[str]) -> Table:
    """Count each item row's size towards the capacity that its compartment names."""
    if "compartment" not in table:
        return table
    header = table.headers["compartment"]
    if ITEM_SIZE not in table:
        raise InputError(
            f"{table.path}: {header!r} names compartments, but no column is read as the size. "
            "Name it in demand.columns.size."
        )
    index, cells = pd.factorize(table["compartment"])
    named, size = np.array([squash(cell) for cell in cells], dtype=object)[index], table[ITEM_SIZE]
    for row in np.flatnonzero(~np.isin(named, list(map(squash, capacities))) & (size > 0))[:1]:
        raise table.error(
            row,
            f"{header} is {table['compartment'][row]!r}, and the fleet's capacities are "
            f"{', '.join(capacities)}. Correct it, or add it to fleet.capacity.",
        )
    for name, capacity in zip(_SIZES, capacities, strict=False):
        if name not in table:
            own = np.where(named == squash(capacity), np.nan_to_num(size), 0.0)
            title = f"Item {table.headers[ITEM_SIZE]} ({capacity})"
            table = with_column(table, name, own, title, table.unreadable[ITEM_SIZE])
    if "item" not in table:
        table = with_column(table, "item", table["compartment"], header)
    gone = "compartment", ITEM_SIZE
    return replace(table, values={n: x for n, x in table.values.items() if n not in gone})


def with_pickups(table: Table, reading: Reading, notes: list[str], history: bool) -> Table:
    """Turn the pickup columns into numbers, and move there the size of a row that is a pickup."""
    for name in (name for name in PICKUPS if name in table):
        table = with_amounts(table, name, reading, notes, history)
    for size, pickup in zip(_SIZES, PICKUPS, strict=True):
        if size in table and pickup in table:
            empty = ~has(table, size) & (table.get(pickup, 0.0) > 0)
            table = replace(table, values={**table.values, size: np.where(empty, 0, table[size])})
    if "type" not in table:
        return table
    index, cells = pd.factorize(table["type"])
    collects = np.array([squash(cell) in PICKUP_TYPES for cell in cells], dtype=bool)[index]
    if collects.any():
        notes.append(
            f"{collects.sum():,} row(s) are pickups by their {table.headers['type']!r}. "
            "Those go to the depot: a pickup that is paired with a delivery is not supported."
        )
    for size, pickup in list(zip(_SIZES, PICKUPS, strict=True))[
        : collects.any() * len(reading.capacities)
    ]:
        own, header = table.get(size, np.nan), table.headers.get(size, size)
        taken = np.nan_to_num(own, nan=0.0 if has(table, pickup).any() else float(size == SIZE))
        table = with_column(table, pickup, table.get(pickup, 0.0) + collects * taken, header)
        table = with_column(
            table, size, np.where(collects, 0, own), header, table.unreadable.get(size)
        )
    return table


def with_amounts(
    table: Table, name: str, reading: Reading, notes: list[str], history: bool
) -> Table:
    """Read a column of text as numbers. One with no number in it is about something else."""
    text, header = as_text(table, name), table.headers[name]
    values = parse_numbers(text, reading.decimal)
    bad = ~(values >= 0) & ~no_value(text)
    if bad.any() and np.isnan(values).all():
        notes.append(f"{header!r} holds no numbers, and is not read as the {name}.")
        return replace(table, values={n: x for n, x in table.values.items() if n != name})
    if bad.any() and not history:
        row = int(bad.argmax())
        raise table.error(row, f"{header} is {table[name][row]!r}. Write a number, 0 or more.")
    if bad.any():
        rows = some(np.flatnonzero(bad), text=table.row_name)
        notes.append(f"{header!r} is no number of 0 or more, and counts as empty: row {rows}.")
    return with_column(table, name, np.where(bad, np.nan, values), header)

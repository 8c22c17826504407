"""Work out which rows belong to one order."""

import numpy as np
import pandas as pd

from planner.io.orders.cells import days_of, filled, has, split
from planner.io.orders.columns import METHOD
from planner.io.tables import Table
from planner.io.tables.headers import words_of
from planner.model.arrays import Bools, Ints

PLACE = ("lat", "lon", "x", "y", "zone")
ITEM_WORDS = {"item", "items", "line", "lines", "lineitem", "product"}


def owners(table: Table) -> tuple[Ints, Bools]:
    """Number each row by its order id or else its customer, and mark the rows that have either."""
    by_id, by_customer = has(table, "order_id"), has(table, "customer")
    owner = np.arange(len(table))
    if (by_customer & ~by_id).any():
        owner = np.where(by_customer, len(table) + pd.factorize(table["customer"])[0], owner)
    if by_id.any():
        owner = np.where(by_id, 2 * len(table) + pd.factorize(table["order_id"])[0], owner)
    known = (by_id | by_customer) & ~table.overlong
    owner = np.where(known, owner, np.arange(len(table)))
    # An ERP writes the order's cells, its id too, on the first of its rows only.
    bare = ~has(table, "order_id", "customer", "date", *PLACE) & ~table.overlong
    if "item" in table:
        bare &= has(table, "item")
    elif not bare[:-1].any():  # A lone last row may hold the file's totals.
        bare[:] = False
    above = np.maximum.accumulate(np.where(bare, 0, np.arange(len(table))))
    follows = bare & known[above] & (table.file_number[above] == table.file_number)
    return pd.factorize(np.where(follows, owner[above], owner))[0], known | follows


def group_rows(table: Table, owner: Ints, date_order: str | None) -> tuple[Table, Ints]:
    """Fill in the cells that item rows leave empty, and number the orders of each file.

    Rows of one owner that differ in their day, place or window are different visits.
    """
    order = split(owner, table.file_number) if len(table.files) > 1 else owner
    if order.max() + 1 == len(table):
        return table, order
    for name in (name for name in ("date", *PLACE, "earliest", "latest") if name in table):
        table = filled(table, name, order)
        order = split(order, days_of(table[name], date_order) if name == "date" else table[name])
    for name in ("order_id", "customer", "ordered", METHOD):
        table = filled(table, name, order)
    if not ITEM_WORDS & set(words_of(table.headers.get("status", ""))):
        table = filled(table, "status", order)
    return table, order

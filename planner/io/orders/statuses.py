"""An order's status or its method of delivery may say that it is not to be delivered."""

import re

import numpy as np
import pandas as pd

from planner.io.orders.cells import with_column
from planner.io.orders.columns import METHOD
from planner.io.tables import Table
from planner.io.tables.headers import squash
from planner.model.arrays import Bools, Ints
from planner.model.listing import some

USUALLY_SKIPPED = (
    *("cancelled", "cancel", "refunded", "failed", "voided", "void", "expired", "declined"),
    *("rejected", "deleted", "trash", "draft", "checkout draft", "quotation", "quotation sent"),
    *("storniert", "annulé", "annulée", "cancelado", "anulado", "annullato", "geannuleerd"),
)
_NOT_CANCELLED = {"", "no", "n", "false", "0", "00", "none", "null", "na", "nan", "nat"}
_COLLECTED = re.compile(
    r"(?!.*deliver).*(pickup|collect|instore|curbside|takeaway|abhol|retrait|recogida|(af|op)halen)"
)


def with_cancellations(table: Table) -> Table:
    """An order that is marked in `cancelled` has that status, though it may still show as paid."""
    if "cancelled" not in table:
        return table
    index, cells = pd.factorize(table["cancelled"])
    marked = np.array([squash(cell) not in _NOT_CANCELLED for cell in cells], dtype=bool)[index]
    status = np.where(marked, "cancelled", table.get("status", "")).astype(object)
    header = table.headers.get("status", table.headers["cancelled"])
    return with_column(table, "status", status, header)


def is_skipped(table: Table, skip: tuple[str, ...] | None) -> Bools:
    return _has_status(table, skip) | _is_not_driven(table, skip)


def skipped_notes(table: Table, order: Ints, skip: tuple[str, ...] | None) -> list[str]:
    """Say what is left out and why, and doubt the orders that a carrier may take."""
    by_status, by_method, notes = _has_status(table, skip), _is_not_driven(table, skip), []
    if by_status.any():
        left_out = _left_out(table, "status", by_status, order)
        notes.append(f"{left_out} demand.skip_status lists the statuses to leave out.")
    if (by_method := by_method & ~by_status).any():
        notes.append(
            f"{_left_out(table, METHOD, by_method, order)} Your vehicles do not deliver these. "
            "To keep every order, set demand.skip_status to none."
        )
    if METHOD in table:
        shipped = np.isin(table[METHOD], ["shipping", "Shipping"]) & ~by_status & ~by_method
        if shipped.any():
            notes.append(
                f"kept {len(np.unique(order[shipped])):,} order(s) whose {table.headers[METHOD]!r} "
                "is shipping. If a carrier takes them, list shipping in demand.skip_status, "
                "beside statuses such as cancelled."
            )
    return notes


def _is_not_driven(table: Table, skip: tuple[str, ...] | None) -> Bools:
    """Mark the orders that are collected in the shop, or whose method is listed to be skipped."""
    if METHOD not in table or skip == ():
        return np.zeros(len(table), dtype=bool)
    index, methods = pd.factorize(table[METHOD])
    names = {squash(name) for name in skip or ()} - {""}
    found = [method in names or _COLLECTED.match(method) for method in map(squash, methods)]
    return np.array(list(map(bool, found)), dtype=bool)[index]


def _has_status(table: Table, skip: tuple[str, ...] | None) -> Bools:
    if "status" not in table:
        return np.zeros(len(table), dtype=bool)
    index, statuses = pd.factorize(table["status"])
    names = {_plain(status) for status in (USUALLY_SKIPPED if skip is None else skip)} - {""}
    # As in "Cancelled by customer".
    start = ("cancelled",) if skip is None else ()
    skipped = [(name := _plain(status)) in names or name.startswith(start) for status in statuses]
    return np.array(skipped, dtype=bool)[index]


def _left_out(table: Table, name: str, skipped: Bools, order: Ints) -> str:
    """Say how many orders were left out whole, and how many rows of the others."""
    whole = skipped & (np.bincount(order, ~skipped)[order] == 0)
    parts = []
    if whole.any():
        _, first = np.unique(order[whole], return_index=True)
        counts = pd.Series(table[name][whole][first]).str.lower().value_counts().sort_index()
        kinds = some([f"{count:,} {status}" for status, count in counts.items()])
        parts.append(f"{len(first):,} order(s) ({kinds})")
    if lines := int((skipped & ~whole).sum()):
        parts.append(f"{lines:,} item row(s) of orders that are kept")
    return (
        f"left out {' and '.join(parts)} for their {table.headers[name]!r}: row "
        f"{some(np.flatnonzero(skipped), text=table.row_name)}."
    )


def _plain(status: str) -> str:
    """WooCommerce stores `cancelled` as `wc-cancelled`."""
    return squash(status.lower().removeprefix("wc-")).replace("canceled", "cancelled")

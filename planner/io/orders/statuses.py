"""An order's status may say that it is not to be delivered."""

import numpy as np
import pandas as pd

from planner.io.orders.cells import with_column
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
    if "status" not in table:
        return np.zeros(len(table), dtype=bool)
    index, statuses = pd.factorize(table["status"])
    names = {_plain(status) for status in (USUALLY_SKIPPED if skip is None else skip)} - {""}
    # As in "Cancelled by customer".
    start = ("cancelled",) if skip is None else ()
    skipped = [(name := _plain(status)) in names or name.startswith(start) for status in statuses]
    return np.array(skipped, dtype=bool)[index]


def status_note(table: Table, skipped: Bools, order: Ints) -> str:
    """Say how many orders were left out whole, and how many rows of the others."""
    whole = skipped & (np.bincount(order, ~skipped)[order] == 0)
    parts = []
    if whole.any():
        _, first = np.unique(order[whole], return_index=True)
        counts = pd.Series(table["status"][whole][first]).str.lower().value_counts().sort_index()
        kinds = some([f"{count:,} {status}" for status, count in counts.items()])
        parts.append(f"{len(first):,} order(s) ({kinds})")
    if lines := int((skipped & ~whole).sum()):
        parts.append(f"{lines:,} item row(s) of orders that are kept")
    return (
        f"left out {' and '.join(parts)} for their {table.headers['status']!r}: row "
        f"{some(np.flatnonzero(skipped), text=table.row_name)}. "
        "demand.skip_status lists the statuses to leave out."
    )


def _plain(status: str) -> str:
    """WooCommerce stores `cancelled` as `wc-cancelled`."""
    return squash(status.lower().removeprefix("wc-")).replace("canceled", "cancelled")

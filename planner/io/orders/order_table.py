"""Turn an export's rows into one row for each order, for a history and a day's orders alike."""

import logging
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from planner.io.orders.amounts import may_be_parts, merge_items
from planner.io.orders.cells import as_text, first_rows, has, split, with_column
from planner.io.orders.columns import (
    ITEM_SIZE,
    METHOD,
    MORE_SIZES,
    OWN,
    PICKUPS,
    WINDOW,
    order_columns,
)
from planner.io.orders.grouping import group_rows, owners
from planner.io.orders.needs import read_needs
from planner.io.orders.overlaps import across_files
from planner.io.orders.pickups import with_compartments, with_pickups
from planner.io.orders.statuses import is_skipped, skipped_notes, with_cancellations
from planner.io.orders.unread import unread_notes
from planner.io.orders.windows import check_times, read_windows, time_faults
from planner.io.tables import Column, Reading, Source, Table, read_table
from planner.io.tables.dates import DateOrderError, date_fault, parse_dates
from planner.io.tables.headers import is_usual
from planner.io.tables.local_time import local_dates
from planner.model.arrays import Ints
from planner.model.errors import InputError
from planner.model.fleet import SIZE
from planner.model.listing import some

log = logging.getLogger("planner")

_NOT_PLANNED = (
    *WINDOW,
    *MORE_SIZES,
    "skills",
    "ready",
    METHOD,
    *PICKUPS,
    "type",
    "priority",
    "penalty",
    ITEM_SIZE,
)


def order_table(source: Source, reading: Reading, *, history: bool, needs_zone: bool) -> Table:
    """Read one row for each order to be delivered. `notes` say what was merged and left out.

    A history's bad cells are marked as unreadable; a day's are errors. A day's `date` is text.
    """
    compartments = bool(reading.columns.get("compartment"))
    columns = order_columns(
        history=history,
        needs_zone=needs_zone,
        capacities=reading.capacities,
        compartments=compartments,
    )
    if compartments:
        named = {ITEM_SIZE if n == SIZE else n: header for n, header in reading.columns.items()}
        reading = replace(reading, columns=named)
    if len(reading.capacities) > 1 and SIZE not in reading.capacities:  # It could be any of them.
        reading = replace(reading, columns={n: h for n, h in reading.columns.items() if n != SIZE})
    table = read_table(source, columns, reading=reading, empty=not history, lenient=history)
    # `init` drafts demand.columns from these, so none may stand for a column that was derived.
    used = {name: header for name, header in table.headers.items() if name not in _NOT_PLANNED}
    if not history:
        table = _with_own_columns(table, source, columns, reading)
    table = with_compartments(table, reading.capacities)
    notes = unread_notes(table, reading)
    table = with_pickups(table, reading, notes, history)
    if history and has(table, *WINDOW).any():
        notes.append("the orders' own windows are for `route`. A plan chooses the zones' windows.")
    table = _with_ordered(_with_plain_zones(table), reading, history)
    table = read_needs(table, reading, notes, history)
    table = read_windows(table, reading, notes, history=history)
    if history and "date" not in table:
        raise InputError(
            f"{table.path}: there is no 'date' column, and its windows have no dates. "
            "Add the column, or name it in demand.columns.date."
        )
    if len(table):
        table = _one_row_each(with_cancellations(table), reading, notes, history)
    if not history:
        check_times(table)
    for index, fault in time_faults(table)[:1]:
        notes.append(f"kept row {table.row_name(index)} without its window: {fault}")
    notes = [f"{table.path.name}: {note}" for note in notes]
    for note in notes:
        log.warning(note)
    values = {
        n: cells for n, cells in table.values.items() if n not in ("slot", "item", "type", METHOD)
    }
    headers = used if history else table.headers
    return replace(table, values=values, headers=headers, notes=(*table.notes, *notes))


def _with_own_columns(
    table: Table, source: Source, columns: Sequence[Column], reading: Reading
) -> Table:
    """Read again, as plain text, the columns that tell a driver or a customer something."""
    told = (table.headers.get(name) for name in ("customer", "item", "type", "priority"))
    headers = dict.fromkeys(filter(None, (*table.unread, *told)))
    own = {f"{OWN}{number}": header for number, header in enumerate(headers)}
    if not own:
        return table
    more = [Column(name, required=False, minor=True, optional=True) for name in own]
    reading = replace(reading, columns={**reading.columns, **own})
    again = read_table(
        source, [*columns, *more], reading=reading, empty=True, lenient=True, quiet=True
    )
    for name in (name for name in own if name in again and len(again) == len(table)):
        table = with_column(table, name, again[name], own[name])
    return table


def _with_plain_zones(table: Table) -> Table:
    """Shopify keeps a postcode's zeros with an apostrophe."""
    if "zone" not in table:
        return table
    index, cells = pd.factorize(table["zone"])
    zones = np.array([re.sub(r"^'(?=\d)", "", cell) for cell in cells], dtype=object)
    return with_column(table, "zone", zones[index], table.headers["zone"])


def _with_ordered(table: Table, reading: Reading, history: bool) -> Table:
    """Parse `ordered` as dates, and use it as the `date` too where the file has no other."""
    if "ordered" not in table:
        if "date" not in table or "ordered" in reading.columns:
            return table
        if not is_usual(table.headers["date"], "ordered"):
            return table
        table = with_column(table, "ordered", table["date"], table.headers["date"])
        if history:
            return table
    text, header = as_text(table, "ordered"), table.headers["ordered"]
    stands_in = "date" not in table and reading.columns.get("date", header) is not None
    if stands_in and not history:
        table = with_column(table, "date", table["ordered"], header)
    try:
        dates = parse_dates(text, reading.date_order)
    except DateOrderError as doubt:
        if stands_in and history:
            cure = "Set demand.date_order to dmy (day first) or mdy (month first)."
            raise InputError(f"{table.path}, column {header!r}: {doubt}. {cure}") from None
        dates = np.full(len(table), "NaT", dtype="datetime64[s]")
    dates = local_dates(dates, text, reading.time_zone)
    bad = np.isnat(dates) & has(table, "ordered")
    if stands_in and history:
        for index in np.flatnonzero(bad & np.isnat(dates).all())[:1]:
            raise table.error(index, date_fault(header, table["ordered"][index]))
        table = with_column(table, "date", dates, header, bad)
    return with_column(table, "ordered", dates, header, bad)


def _one_row_each(table: Table, reading: Reading, notes: list[str], history: bool) -> Table:
    owner, known = owners(table)
    whole = history and _has_whole_orders(table, owner)
    table, order = group_rows(table, owner, reading.date_order)
    skipped = is_skipped(table, reading.skip_status)
    if len(table.files) > 1:
        same, again = across_files(table, owner, known, skipped, reading.date_order)
        if again.any():
            notes.append(
                f"{len(np.unique(same[again])):,} order(s) are in more than one file, and were "
                f"counted once, as the last file has them. Left out: row "
                f"{some(np.flatnonzero(again), text=table.row_name)}."
            )
        visit = [table[name] for name in ("earliest", "latest") if name in table]
        # Of two visits in one file, each stays one of its own.
        order = split(same, *visit, _visit_number(order, split(same, table.file_number, *visit)))
        table, order, skipped = table.take(~again), order[~again], skipped[~again]
    notes += (why := skipped_notes(table, order, reading.skip_status))
    if skipped.any():
        if history and skipped.all():
            raise InputError(f"{table.path}: no order is left. It {' It '.join(why)}")
        table, order = table.take(~skipped), order[~skipped]
    order = split(np.zeros(len(order), dtype=np.int64), order)
    if whole or not len(table) or order.max() + 1 == len(table):
        return table
    merged, ways = merge_items(table, order)
    key = f"{table.headers['order_id']!r}" if has(table, "order_id").any() else None
    key = key or f"date and {table.headers['customer']!r}"
    notes.append(
        " ".join([f"merged {len(table):,} rows into {len(merged):,} orders, by {key}.", *ways])
    )
    return merged


def _visit_number(order: Ints, group: Ints) -> Ints:
    """Count, for each row, the other orders of its group that come before its own."""
    groups = group[first_rows(order)]
    return np.asarray(pd.Series(groups).groupby(groups).cumcount())[order]


def _has_whole_orders(table: Table, owner: Ints) -> bool:
    """Tell whether each row is an order with its id and point, so that a second is a mere copy.

    Those are left for `usable_rows` to count among the rows that it skips.
    """
    if table.unread or "item" in table or "order_id" not in table:
        return False
    if owner.max() + 1 == len(table):
        return True
    shared = np.bincount(owner)[owner] > 1
    if not (has(table, "lat", "x") & has(table, "date"))[shared].all():
        return False
    rows = table.take(shared)
    visits = split(owner[shared], *(rows[name] for name in ("date", "lat", "x") if name in rows))
    if split(visits, *rows.values.values()).max() != visits.max():
        return False
    in_file = split(visits, rows.file_number)
    copied = np.bincount(owner[shared], np.bincount(in_file)[in_file] > 1, owner.max() + 1) > 0
    return not (copied.any() and has(rows, "size").any() and may_be_parts(table, copied))

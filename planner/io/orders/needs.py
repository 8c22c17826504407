"""Orders may ask a rich fleet for further sizes, skills, ready times and further windows."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from planner.io.orders.cells import as_text, has, with_column
from planner.io.orders.columns import MORE_SIZES, MORE_WINDOWS, PICKUPS, WINDOW
from planner.io.orders.night import night_window
from planner.io.orders.pickups import with_amounts
from planner.io.orders.windows import check_times, read_windows
from planner.io.tables import Reading, Table
from planner.io.tables.cells import no_value
from planner.io.tables.headers import squash
from planner.io.tables.numbers import parse_numbers
from planner.model.arrays import Floats
from planner.model.clock import hhmm
from planner.model.fleet import MAX_ORDER_WINDOWS, skill_bits, skill_names
from planner.model.listing import some
from planner.model.routes import Needs

_PRIORITIES = {
    word: float(level)
    for level, words in enumerate(
        (
            "low lowest",
            " normal standard regular medium default none no n false na",
            "high priority express rush important yes y true x",
            "vip urgent critical highest veryhigh top",
        ),
        start=-1,
    )
    for word in words.split(" ")
}


def read_needs(table: Table, reading: Reading, notes: list[str], history: bool) -> Table:
    """Turn skills into bits, and the times into minutes."""
    for name in (name for name in MORE_SIZES if name in table):
        if len(blank := np.flatnonzero(np.isnan(table[name]))) and "item" not in table:
            rows = some(blank, text=table.row_name)
            notes.append(
                f"{table.headers[name]!r} is empty or unreadable, and counts as 0: row {rows}."
            )
    if "skills" in table:
        table = _with_skills(table, reading.skills, notes)
    if "priority" in table:
        table = _with_priority(table, reading, notes)
    if "penalty" in table:
        table = with_amounts(table, "penalty", reading, notes, history)
    if "ready" in table:
        table = _with_ready(table, reading, notes, history)
    for ends in (ends for ends in MORE_WINDOWS if has(table, *ends).any()):
        if ends == MORE_WINDOWS[-1]:
            fault = f"an order may have {MAX_ORDER_WINDOWS} windows. Merge or remove the rest."
            raise table.error(int(has(table, *ends).argmax()), fault)
        times = _as_window(table, dict(zip(WINDOW, ends, strict=False)), reading, history)
        check_times(times)
        for name, end in zip(WINDOW, ends, strict=False):
            table = with_column(table, end, times.get(name, np.nan), table.headers.get(end, end))
    return table


def _as_window(table: Table, names: dict[str, str], reading: Reading, history: bool) -> Table:
    """Read the named columns as if they were the ends of a first window."""
    alone = replace(table, values={n: x for n, x in table.values.items() if n not in WINDOW})
    for name, own in names.items():
        if own in table:
            alone = with_column(alone, name, table[own], table.headers[own])
    return read_windows(alone, reading, [], history=history)


def _with_ready(table: Table, reading: Reading, notes: list[str], history: bool) -> Table:
    times, header = (
        _as_window(table, {"earliest": "ready"}, reading, history),
        table.headers["ready"],
    )
    bad, ready = times.unreadable["earliest"], times["earliest"]
    if bad.any() and (history or (bad | no_value(as_text(table, "ready"))).all()):
        rows = some(np.flatnonzero(bad), text=table.row_name)
        notes.append(f"{header!r} is no time of day, so the goods count as ready: row {rows}.")
    else:
        check_times(times)
    if (given := ready[ready > 0]).size and given.max() <= 24 and "ready" not in reading.columns:
        notes.append(f"{header!r} has only small numbers, and is not read. Write times as 09:00.")
        ready = ready * np.nan
    return with_column(table, "ready", np.where(bad, np.nan, ready), header)


def _with_skills(table: Table, known: tuple[str, ...], notes: list[str]) -> Table:
    index, cells = pd.factorize(table["skills"])
    needed, header = [skill_names(cell) for cell in cells], table.headers["skills"]
    if lacking := sorted({name for names in needed for name in names} - set(known)):
        fate = "Those orders go unserved" if known else "So any vehicle may serve any order"
        notes.append(
            f"no vehicle has the skill {some(lacking)}, which {header!r} asks for. {fate}. List "
            "it under fleet.skills or a type's skills, or set demand.columns.skills to none."
        )
    bits = np.array([skill_bits(names, known) * bool(known) for names in needed], dtype=float)
    return with_column(table, "skills", bits[index], header)


def _with_priority(table: Table, reading: Reading, notes: list[str]) -> Table:
    """A greater number comes first."""
    header, (index, cells) = table.headers["priority"], pd.factorize(table["priority"])
    words = np.array([_PRIORITIES.get(squash(cell), np.nan) for cell in cells])[index]
    numbers = parse_numbers(as_text(table, "priority"), reading.decimal)
    levels = np.where(np.isnan(numbers), words, numbers)
    if np.isnan(levels).any():
        unknown = some(sorted(set(table["priority"][np.isnan(levels)])), text=repr)
        notes.append(
            f"{header!r} has {unknown}, which counts as normal. Write a number, where the greater "
            "comes first, or one of low, normal, high and VIP."
        )
    return with_column(table, "priority", np.nan_to_num(levels), header)


def needs_of(table: Table) -> Needs:
    """Gather each row's needs, without the gaps between its windows."""
    sizes = np.array([table.get(name, 0.0) for name in MORE_SIZES if name in table])
    skills, ready = table.get("skills", 0.0).astype(np.int64), table.get("ready", 0.0)
    return Needs.none(
        len(table),
        more_sizes=sizes.reshape(len(sizes), len(table)).T,
        skills=skills,
        ready=ready,
        pickups=np.column_stack([table.get(name, 0.0) for name in PICKUPS]),
        priority=table.get("priority", 0.0),
        penalty=table.get("penalty", np.nan),
    )


def merged_windows(table: Table, opens: float, closes: float) -> tuple[Floats, Floats, Floats]:
    """Return each row's first start and last end, infinite if open, and its windows' gaps."""
    further = [ends for ends in MORE_WINDOWS if ends[0] in table and table[ends[0]].dtype != object]
    gaps = np.zeros((len(table), len(further), 2))
    pairs = [WINDOW[:2], *further]
    starts, ends = (np.array([table.get(p[side], np.nan) for p in pairs]).T for side in (0, 1))
    starts, ends = night_window(starts, ends, opens, closes)
    earliest = np.where(np.isnan(starts[:, 0]), -np.inf, starts[:, 0])
    latest = np.where(np.isnan(ends[:, 0]), np.inf, ends[:, 0])
    for row in np.flatnonzero(~np.isnan(np.fmin(starts, ends))[:, 1:].all(axis=1)):
        given = [
            (-math.inf if math.isnan(start) else start, math.inf if math.isnan(end) else end)
            for start, end in zip(starts[row], ends[row], strict=True)
            if not (math.isnan(start) and math.isnan(end))
        ]
        for start, end in (window for window in given if window[0] > window[1]):
            fault = f"the window {hhmm(start)}-{hhmm(end)} ends before it starts. Swap its ends."
            raise table.error(row, fault)
        (earliest[row], latest[row]), *later = sorted(given)
        for gap, (start, end) in zip(gaps[row], later, strict=False):
            gap[:] = (latest[row], start) if start > latest[row] else 0
            latest[row] = max(latest[row], end)
    return earliest, latest, gaps

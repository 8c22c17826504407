"""Pick the usable rows of an order history, and account for the others."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from planner.io.orders.needs import needs_of
from planner.io.orders.order_table import order_table
from planner.io.orders.places import read_points
from planner.io.postcodes.placing import PLACING_CURE, could_be_placed
from planner.io.tables import Reading, Source, Table
from planner.model.arrays import Bools, Floats, Ints, Records
from planner.model.errors import InputError
from planner.model.routes import Needs
from planner.solvers.demand.fitting.choices import LONGEST_WAIT
from planner.solvers.demand.neighbours import neighbours_zones
from planner.solvers.demand.strays import AT_ZERO, FAR_AWAY, NO_POINT, point_faults
from planner.solvers.demand.weeks import stray_dates, weekday
from planner.solvers.demand.zone_names import blank_missing, merge_note, merge_spellings, zone_order

_NAMED_ROWS = 10
_CROWD = 30
_LONG_SERVICE = 180
_CURES = {FAR_AWAY: " If they are real, set demand.radius."}


@dataclass(frozen=True, eq=False)
class UsableRows:
    """Each order has one entry. `zone` indexes `names`, which are in their natural order."""

    day: Ints
    zone: Ints
    point: Floats
    size: Floats
    service: Floats
    names: list[str]
    geographic: bool
    skipped: dict[str, int]
    notes: list[str]
    row: Ints
    """Each order has this index in the table."""
    ordered: Ints | None
    """Each order was placed on this weekday, or has -1. It is None if the file has no such date."""
    needs: Needs
    window: Floats | None


def history_table(source: Source, reading: Reading, *, needs_zone: bool = True) -> Table:
    return order_table(source, reading, history=True, needs_zone=needs_zone)


def usable_rows(
    table: Table,
    depot: tuple[float, float] | None,
    geographic: bool | None,
    radius: float | None,
    *,
    needs_zone: bool = True,
    placed: bool = False,
    lends: Bools | None = None,
) -> UsableRows:
    """Without `needs_zone`, the orders that have none are in a zone with an empty name.

    A table that is `placed` has already had all the places that its postcodes can give.
    The rows that `lends` marks give their zones to neighbours that have none.
    """
    points, geographic = read_points(table, geographic)
    zone, names, merged = zone_numbers(table.get("zone", ""))
    if not needs_zone:
        zone, names = zone + 1, ["", *names]
    day = table["date"].astype("datetime64[D]").astype(np.int64)
    tally = _Tally(table)
    tally.skip("more cells than the header", table.overlong)
    tally.skip("an unreadable date", table.unreadable["date"])
    tally.skip("no date", np.isnat(table["date"]))
    tally.skip("no zone", (zone < 0) & (np.isnan(points).any(axis=1) | (lends is None)))
    for name in ("lat", "lon") if geographic else ("x", "y"):
        tally.skip("unreadable coordinates", table.unreadable[name])
    faults = tally.spread(point_faults(points[tally.kept], geographic, depot, table.path, radius))
    for reason in sorted(set(faults) - {""}):
        tally.skip(reason, faults == reason)
    unplaced = ((faults == NO_POINT) | (faults == AT_ZERO)) & (geographic and not placed)
    if curable := int(could_be_placed(points[unplaced], table.get("zone", "")[unplaced]).sum()):
        tally.notes.append(f"{curable:,} row(s) have a zone but no place. {PLACING_CURE}")
    tally.skip("a date far from all the others", tally.spread(stray_dates(day[tally.kept])))
    if lends is not None:
        zone = _with_borrowed(tally, zone, points, geographic, lends)
    if not tally.kept.any():
        raise InputError(
            f"{table.path}: no row can be used: {' '.join(tally.notes)} Each order needs a date, "
            "a zone and a point. If a wrong column was read, set demand.columns."
        )
    size, service = (_amount(tally, name) for name in ("size", "service"))
    if "order_id" in table:
        _repeats(tally, [table["date"], zone, *points.T, size, service])
    kept = tally.kept
    ordered = _ordered(tally, day)[kept] if "ordered" in table else None
    if kept.mean() < 0.9:
        cure = f"set demand.scale to {1 / kept.mean():.2f}"
        if curable > (~kept).sum() / 2:
            cure = f"set demand.postcodes or, failing that, {cure}"
        tally.notes.append(
            f"{1 - kept.mean():.0%} of the rows were skipped. If they were real orders, {cure}, "
            "or the plan will expect too few."
        )
    notes = [*tally.notes, *filter(None, [merged]), *_crowds(points[kept], zone[kept])]
    entries = day[kept], zone[kept], points[kept], size[kept], service[kept]
    row = np.flatnonzero(kept)
    window = np.column_stack([table.get(end, np.nan)[row] for end in ("earliest", "latest")])
    own = None if np.isnan(window).all() else window
    return UsableRows(
        *entries,
        names,
        geographic,
        tally.skipped,
        notes,
        row,
        ordered,
        needs_of(table).only(row),
        own,
    )


class _Tally:
    """Track which rows are still kept. A skipped row counts once, under its first fault."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.kept = np.ones(len(table), dtype=bool)
        self.skipped: dict[str, int] = {}
        self.notes: list[str] = []

    def skip(self, reason: str, rows: Bools) -> None:
        rows = rows & self.kept
        if rows.any():
            self.kept = self.kept & ~rows
            self.skipped[reason] = self.skipped.get(reason, 0) + int(rows.sum())
            self.notes.append(f"skipped {self.named(rows, reason)}.{_CURES.get(reason, '')}")

    def named(self, rows: Bools, reason: str) -> str:
        """Describe the rows, as in "2 rows with no zone (rows 7, 12)"."""
        numbers = np.flatnonzero(rows)
        word = "row" if len(numbers) == 1 else "rows"
        shown = ", ".join(map(self.table.row_name, numbers[:_NAMED_ROWS]))
        shown += ", ..." * (len(numbers) > _NAMED_ROWS)
        return f"{len(numbers):,} {word} with {reason} ({word} {shown})"

    def spread(self, of_kept: Records) -> Records:
        """Place the kept rows' values among all rows, with "" or False for the others."""
        whole = np.full(len(self.kept), "" if of_kept.dtype == object else False, of_kept.dtype)
        whole[self.kept] = of_kept
        return whole


def zone_numbers(cells: Records) -> tuple[Ints, list[str], str | None]:
    """Return each row's zone or -1, the zones' names, and a note of what was merged."""
    index, spellings = pd.factorize(cells)
    spellings = blank_missing(spellings)
    merged = merge_spellings(dict(zip(spellings, np.bincount(index).tolist(), strict=True)))
    names = sorted(set(merged.values()) - {""}, key=zone_order)
    number = {name: place for place, name in enumerate(names)}
    zones = np.array([number.get(merged[spelling], -1) for spelling in spellings])
    return zones[index], names, merge_note(merged)


def _with_borrowed(
    tally: _Tally, zone: Ints, points: Floats, geographic: bool, lends: Bools
) -> Ints:
    """Give the kept rows that have no zone that of their neighbours, or else skip them."""
    lacking, lends = tally.kept & (zone < 0), lends & tally.kept & (zone >= 0)
    if not (lacking.any() and lends.any()):
        tally.skip("no zone", lacking)
        return zone
    zone = zone.copy()
    zone[lacking] = neighbours_zones(points[lacking], points[lends], zone[lends], geographic)
    rows = tally.named(lacking, "no zone")
    tally.notes.append(f"put {rows} in the zone of the nearest orders that have one.")
    return zone


def _amount(tally: _Tally, name: str) -> Floats:
    """Read sizes or service times. An order with a bad one is still an order."""
    table = tally.table
    if name in table and (bad := table.unreadable[name] & tally.kept).any():
        rows = tally.named(bad, f"an unreadable or negative {table.headers[name]!r}")
        tally.notes.append(f"took demand.{name} for {rows}.")
    values = table.get(name, np.nan)
    if name == "service" and (values > _LONG_SERVICE).sum() > (values <= _LONG_SERVICE).sum():
        tally.notes.append(
            f"most service times are over {_LONG_SERVICE} minutes. If they are seconds, "
            f"rename the column {table.headers[name]!r} to 'service (s)'."
        )
    return values


def _ordered(tally: _Tally, day: Ints) -> Ints:
    """Find the weekdays of ordering. An order with a bad one is still an order."""
    table, dates = tally.table, tally.table["ordered"].astype("datetime64[D]")
    wait = (day.astype("datetime64[D]") - dates) / np.timedelta64(1, "D")
    faults = {
        "an unreadable date of ordering": table.unreadable["ordered"],
        "a date of ordering after the delivery": wait < 0,
        "a date of ordering over a year before the delivery": wait > LONGEST_WAIT,
    }
    for reason, rows in faults.items():
        if (rows := rows & tally.kept).any():
            cure = " Check demand.columns.ordered and demand.date_order."
            cure *= bool(rows.sum() > tally.kept.sum() / 2)
            tally.notes.append(f"kept {tally.named(rows, reason)}, without that date.{cure}")
    return np.where((wait >= 0) & (wait <= LONGEST_WAIT), weekday(dates.astype(np.int64)), -1)


def _repeats(tally: _Tally, content: list[Records]) -> None:
    """Drop copies of a row. The same id on rows that differ may be a second visit, so it stays."""
    ids = tally.table["order_id"]
    number = pd.factorize(ids)[0]
    shared = tally.kept & (ids != "") & (np.bincount(number)[number] > 1)
    rows = pd.DataFrame(dict(enumerate(values[shared] for values in [number, *content])))
    copies, again = np.zeros((2, len(ids)), dtype=bool)
    copies[shared], again[shared] = rows.duplicated(), rows.duplicated([0])
    tally.skip("a repeated order id and the same content", copies)
    if (again & ~copies).any():
        named = tally.named(again & ~copies, "a repeated order id but other content")
        tally.notes.append(f"kept {named}.")


def _crowds(points: Floats, zone: Ints) -> list[str]:
    """Note points with so many orders that a geocoder has probably put its failures there."""
    index, places = pd.factorize(points[:, 0] + 1j * points[:, 1])
    counts = np.bincount(index)
    crowded = np.flatnonzero(counts >= max(_CROWD, 20 * np.median(counts)))
    notes = []
    for place in sorted(crowded, key=lambda p: (-counts[p], places[p].real, places[p].imag))[:3]:
        zones = len(np.unique(zone[index == place]))
        notes.append(
            f"{counts[place]:,} orders in {zones} zone(s) share the point {places[place].real}, "
            f"{places[place].imag}, which may be a geocoder's fallback. They were kept there: "
            "correct them if it is not a real address."
        )
    return notes

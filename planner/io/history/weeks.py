"""Split an order history into the weeks to learn from and the later weeks to replay."""

import datetime as dt
import logging
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from planner.io.history.rows import UsableRows, history_table, usable_rows
from planner.io.tables import (
    Reading,
    Source,
    Table,
    table_source,
)
from planner.model.arrays import Bools, Floats, Ints
from planner.model.calendar import DAY_MINUTES, WEEK_DAYS
from planner.model.demand import Orders
from planner.model.errors import InputError
from planner.model.limits import MAX_WEEKLY_ORDERS, MAX_ZONES, check_limit
from planner.solvers.demand.fitting.choices import Choices
from planner.solvers.demand.learning_weeks import learning_weeks, with_every_zone
from planner.solvers.demand.weeks import as_date, day_number, weekday_shares, whole_weeks

log = logging.getLogger("planner")

_FROM_CONFIG = Reading(key="demand")


@dataclass(frozen=True, eq=False)
class History:
    orders: Orders
    zones: tuple[str, ...]
    geographic: bool
    later: Orders | None
    """The whole weeks after `until` are kept here, with only the orders in `zones`."""
    later_all: Orders | None
    """The later weeks keep every order here: zone indices go on from `zones` into `later_zones`."""
    later_zones: tuple[str, ...]
    first: dt.date
    last: dt.date
    starts: Ints
    """The weeks of `orders` begin on these days, counted from 1970."""
    end: dt.date
    """Orders are known up to this day, which may lie in a part week after `last`."""
    used: int
    """This many rows from `since` to `until` are sound. Part weeks add zones, but not volume."""
    skipped: Mapping[str, int]
    """This many rows of the whole file were unsound, by reason."""
    weekday_shares: Floats
    headers: Mapping[str, str]
    notes: tuple[str, ...]
    """The notes, already logged, say all that was guessed, merged, skipped or doubted."""
    rows: Ints
    """The rows that are `used` have these indices in the table."""
    choices: Choices | None
    """The used rows give choices by the file's zones or districts, only if they have both dates."""
    estimated: int = 0
    """This many orders were placed by their postcode alone."""
    short_zones: tuple[str, ...] = ()
    """The zones that were given back their zeros are listed here as the file has them."""

    @property
    def weekly_mean(self) -> float:
        return len(self.orders.week) / self.orders.weeks


def read_history(path: Source | str, *, reading: Reading = _FROM_CONFIG, **options: Any) -> History:
    """Read a history that has its own places and zones. `options` go to `history_of`."""
    return history_of(history_table(table_source(path), reading), **options)


def history_of(
    table: Table,
    *,
    depot: tuple[float, float] | None = None,
    geographic: bool | None = None,
    since: dt.date | None = None,
    until: dt.date | None = None,
    radius: float | None = None,
    zoned: bool = True,
    placed: bool = False,
    borrow: bool = True,
) -> History:
    """Clean a history. The order of its rows plays no part in the result.

    Unless it is `zoned`, its zones are only postcodes for a design: any number, or none.
    It is `placed` if demand.postcodes has been applied to it. With `borrow`, an order that has
    no zone takes that of its neighbours.
    """
    path, dates = table.path, table["date"].astype("datetime64[D]")
    # Only the days that are learnt from lend zones, so that no later zone joins the plan.
    lends = (dates >= np.datetime64(since or dt.date.min)) & (
        dates <= np.datetime64(until or dt.date.max)
    )
    rows = usable_rows(
        table,
        depot,
        geographic,
        radius,
        needs_zone=zoned,
        placed=placed,
        lends=lends if borrow else None,
    )
    oldest, newest = int(rows.day.min()), int(rows.day.max())
    first = max(oldest, day_number(since)) if since else oldest
    last = min(newest, day_number(until)) if until else newest
    in_span = (rows.day >= first) & (rows.day <= last)
    if not in_span.any():
        raise InputError(
            f"{path}: no orders are left to learn from. They run from {as_date(oldest)} to "
            f"{as_date(newest)}. Change demand.since or demand.until to take some of them in."
        )
    known = np.unique(rows.zone[in_span])
    if zoned:
        cure = f"Is {table.headers['zone']!r} the zone? Set demand.zoning or demand.columns.zone."
        check_limit(path, "zones", len(known), MAX_ZONES, cure)

    shares = weekday_shares(rows.day)
    remarks: list[str] = []
    weeks = learning_weeks(rows.day, first, last, shares, remarks)
    week = with_every_zone(rows.day, rows.zone, weeks, in_span, remarks)
    after = whole_weeks(rows.day, last + 1, newest, shares)
    new = np.setdiff1d(rows.zone[after.week >= 0], known)
    number = np.full(len(rows.names), -1)
    number[np.concatenate([known, new])] = np.arange(len(known) + len(new))
    zone = number[rows.zone]
    for numbers in (week, after.week):
        busiest = np.bincount(numbers[numbers >= 0], minlength=1).max()
        check_limit(path, "orders in a week", busiest, MAX_WEEKLY_ORDERS, "Plan each depot apart.")
    later_all = _orders(rows, after.week, len(after.starts), zone) if len(after.starts) else None
    later = later_all
    if len(new):
        later = _orders(rows, np.where(zone < len(known), after.week, -1), len(after.starts), zone)

    warnings = [f"{path.name}: {note}" for note in rows.notes]
    remarks = [f"{path.name}: {remark}" for remark in remarks]
    for note in (*warnings, *remarks):
        log.warning(note)
    return History(
        orders=_orders(rows, week, len(weeks.starts), zone),
        zones=tuple(rows.names[z] for z in known),
        geographic=rows.geographic,
        later=later,
        later_all=later_all,
        later_zones=tuple(rows.names[z] for z in new),
        first=as_date(max(first, weeks.starts[0])),
        last=as_date(min(last, weeks.starts[-1] + WEEK_DAYS - 1)),
        starts=weeks.starts,
        end=as_date(last),
        used=int(in_span.sum()),
        skipped=rows.skipped,
        weekday_shares=shares,
        headers=table.headers,
        notes=(*table.notes, *warnings, *remarks),
        rows=rows.row[in_span],
        choices=_choices(table, rows, in_span),
    )


def _choices(table: Table, rows: UsableRows, used: Bools) -> Choices | None:
    if rows.ordered is None:
        return None
    row, date = rows.row[used], rows.day[used]
    ordered = table["ordered"][row].astype("datetime64[D]")
    wait = (date.astype("datetime64[D]") - ordered) / np.timedelta64(1, "D")
    start = table.get("earliest", np.nan)[row].round()
    start[~((start >= 0) & (start < DAY_MINUTES))] = np.nan
    if len({table.headers.get("date"), table.headers.get("ordered")} - {None}) < 2:
        # The date of ordering has stood in for that of delivery, unless a window gave one.
        wait[(wait == 0) & np.isnan(start)] = np.nan
        if not np.nan_to_num(wait).any():
            return None
    elif not wait.any():  # One column is a copy of the other.
        return None
    unnamed = np.array([not name for name in rows.names])
    zone = np.where(unnamed[rows.zone], -1, rows.zone)[used]
    return Choices(zone, rows.point[used], date, wait, start)


def _orders(rows: UsableRows, week: Ints, weeks: int, zone: Ints) -> Orders:
    """Gather the orders that have a week, sorted by content."""
    chosen = np.flatnonzero(week >= 0)
    keys = [week, zone, *rows.point.T, rows.size, rows.service]
    keys += [] if rows.ordered is None else [rows.ordered]
    needs = [rows.needs.more_sizes, rows.needs.skills, rows.needs.ready]
    keys += [key for each in needs if each.any() for key in np.atleast_2d(each.T)]
    asked = {"pickups": rows.needs.pickups, "priority": rows.needs.priority}
    asked = {name: each for name, each in asked.items() if each.any()}
    asked |= {} if np.isnan(rows.needs.penalty).all() else {"penalty": rows.needs.penalty}
    keys += [key for each in asked.values() for key in np.atleast_2d(each.T)]
    keys += [rows.day, *(() if rows.window is None else rows.window.T)]
    # Arrow looks at a later key only to break a tie, where numpy would sort on every one.
    content = pa.table({str(place): key[chosen] for place, key in enumerate(keys)})
    order = pc.sort_indices(content, [(name, "ascending") for name in content.column_names])
    pick = chosen[order.to_numpy()]
    amounts = rows.size[pick], rows.service[pick]
    ordered = None if rows.ordered is None else rows.ordered[pick]
    more_sizes, skills, ready = (each[pick] if each.any() else None for each in needs)
    return Orders(
        week[pick],
        weeks,
        zone[pick],
        rows.point[pick],
        *amounts,
        ordered,
        more_sizes,
        skills,
        ready,
        rows.day[pick],
        None if rows.window is None else rows.window[pick],
        **{name: each[pick] for name, each in asked.items()},
    )
